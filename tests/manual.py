"""Runs the examples of a page of the manual, and holds the output that it shows to the real one."""

import re
import shlex
from contextlib import redirect_stdout
from decimal import Decimal
from io import StringIO
from pathlib import Path

import pytest

from mact_cli.engine.backends.isa import current_isa

ROOT = Path(__file__).parent.parent
NUMBER = re.compile(r"(?<![\w#.])(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)")
SHOWN_ISA = "avx2"  # the pages show its bounds, and other code paths have others


def _blocks(text):
    return re.findall(r"(?ms)^```(console|python|text)\n(.*?)^```", text)


def _is_near(shown, real):
    """Another processor or JPEG decoder may change a last digit, or a count by a few pixels."""
    shown, real = (Decimal(number.replace(",", "")) for number in (shown, real))
    exponent = shown.as_tuple().exponent
    return abs(shown - real) <= max(abs(shown) / 500, Decimal(10) ** exponent * (exponent < 0))


def matches(shown, real):
    """Whether a line of a page is this line of output. It may end early, with " ..."."""
    if current_isa() != SHOWN_ISA:
        shown, real = (re.sub(r"at most [\d.e-]+", "at most", line) for line in (shown, real))
    start = shown.removesuffix(" ...")
    ours, theirs = (NUMBER.split(" ".join(line.split())) for line in (start, real))
    if start != shown and len(theirs) >= len(ours):
        theirs[len(ours) - 1 :] = [theirs[len(ours) - 1][: len(ours[-1])]]
    return ours[::2] == theirs[::2] and all(map(_is_near, ours[1::2], theirs[1::2]))


def _check_shown(shown, real):
    """The page may leave lines out, but keeps the order of the rest."""
    rest = iter(real.splitlines())
    for line in shown:
        assert any(matches(line, each) for each in rest), f"the page shows\n{line}\nnot in\n{real}"


def _run_command(mact, command, shown, check_output):
    arguments = shlex.split(command)
    if arguments[0] == "bench":  # to wait for steady times would take seconds
        arguments += ["--repeat", "1"]
    outcome = mact(*arguments)
    is_above_limit = any("above the limit" in line for line in shown)
    assert outcome.status == is_above_limit and outcome.out, (command, outcome.err)
    if check_output:
        errors = [line for line in shown if line.startswith(("note: ", "mact: "))]
        _check_shown(errors, outcome.err)
        _check_shown([line for line in shown if line not in errors], outcome.out)
    return outcome


def run_examples(mact, text, check_output=False):
    """Returns each command's outcome, and for each block of Python, its variables.

    A block of text straight after one of Python shows what that prints.
    """
    results, printed = [], None
    for language, block in _blocks(text):
        if language == "text" and printed is not None and check_output:
            _check_shown(block.splitlines(), printed)
        printed = None
        if language == "python":
            if "import torch" in block:
                pytest.importorskip("torch")
            results.append(variables := {})
            with redirect_stdout(StringIO()) as stream:
                exec(block, variables)
            printed = stream.getvalue()
        elif language == "console":
            for command, shown in re.findall(r"(?m)^\$ mact (.*)\n((?:(?!\$ ).*\n)*)", block):
                results.append(_run_command(mact, command, shown.splitlines(), check_output))
    return results
