"""What becomes of a command whose stdout is full, closed, not UTF-8, or Windows'."""

import errno
import io
import os
import subprocess
import sys
from contextlib import suppress
from types import SimpleNamespace

import pytest

from mact_cli import cli

pytestmark = pytest.mark.usefixtures("folder")
HELP = ["", "--help", *(f"{name} --help" for name in cli.SUMMARIES)]
COMMANDS = [
    *HELP,
    "--version",
    "convert chart.tif",
    "convert chart.tif --json",
    "compare chart.tif proof.tif --fail-above 0",
    "compare chart.tif --exact",
    "stats chart.tif --grid 2x2 --against #fff",
    "fit exp --poly 1",
    "fit exp --poly 1 --emit c",
    "bench --dataset chart.tif --space xyz --exact",
]


def full_disk():
    if not os.path.exists("/dev/full"):
        pytest.skip("this system has no /dev/full")
    return os.open("/dev/full", os.O_WRONLY)


def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    return writer


def check(sink, status, errors):
    if sink is closed_pipe:
        assert (status, errors) == (141, "")
    else:
        (line,) = errors.splitlines()
        assert status == 2 and "No space left on device" in line


@pytest.mark.parametrize("sink", [full_disk, closed_pipe])
@pytest.mark.parametrize("command", COMMANDS)
def test_a_stdout_that_fails(mact, monkeypatch, command, sink):
    with suppress(OSError), open(sink(), "w") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        outcome = mact(*command.split())
    check(sink, outcome.status, outcome.err)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
@pytest.mark.parametrize("command", [*COMMANDS, "convert ΔE.tif"])
def test_a_narrow_encoding(mact, monkeypatch, command, encoding):
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding) for _ in range(2))
    monkeypatch.setattr(sys, "stdout", out)
    monkeypatch.setattr(sys, "stderr", err)
    status = mact(*command.split()).status
    text = (out.buffer.getvalue() + err.buffer.getvalue()).decode(encoding)
    assert status == (1 if "--fail-above" in command else 2 if not command or "Δ" in command else 0)
    assert text and ("\\u" in text or "\\x" in text) == ("Δ" in command)


def test_windows_reports_a_closed_pipe_as_an_invalid_argument(mact, monkeypatch):
    class Pipe(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Pipe())
        patch.setattr(sys, "platform", "win32")
        outcome = mact("--help")
    assert (outcome.status, outcome.err) == (141, "")


def test_an_old_windows_console_gets_no_colour_codes(mact, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    for name, value in (("FORCE_COLOR", "1"), ("TERM", "xterm")):
        monkeypatch.setenv(name, value)
    monkeypatch.setattr("rich.console.detect_legacy_windows", lambda: False)
    assert "\x1b" in mact("stats", "chart.tif").out
    monkeypatch.setattr("rich.console.detect_legacy_windows", lambda: True)
    assert "\x1b" not in mact("stats", "chart.tif").out


def test_on_windows_an_argument_is_not_taken_for_a_pattern(monkeypatch, capsys):
    open("xx", "w").close()
    monkeypatch.setattr("click.core.os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(
        sys, "argv", ["mact", "fit", "x*x", "--interval", "0", "1", "--poly", "1", "--json"]
    )
    assert cli.run() == 0 and '"x*x"' in capsys.readouterr().out


def process(*words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **variables):
    environment = os.environ | {"PYTHONUNBUFFERED": ""} | variables
    command = [sys.executable, *words]
    done = subprocess.run(command, stdout=stdout, stderr=stderr, env=environment, text=True)
    for descriptor in {stdout, stderr} - {subprocess.PIPE}:
        os.close(descriptor)
    return done


@pytest.mark.parametrize("sink", [full_disk, closed_pipe])
def test_the_status_survives_the_end_of_the_process(sink):
    for done in (
        process("-m", "mact_cli", "--help", stdout=sink()),
        process("-u", "-m", "mact_cli", "compare", "chart.tif", "--exact", stdout=sink()),
        process("-m", "mact_cli", stdout=sink(), _MACT_COMPLETE="fish_source"),
    ):
        check(sink, done.returncode, done.stderr)


@pytest.mark.parametrize("sink", [full_disk, closed_pipe])
def test_a_stderr_that_fails_changes_no_status(sink):
    assert process("-m", "mact_cli", "nonsense", stderr=sink()).returncode == 2


@pytest.mark.parametrize("command", ["convert chart.tif", "compare chart.tif proof.tif"])
@pytest.mark.parametrize("wanted", ["", "1"])
def test_a_fault_of_macts_own_is_called_a_bug(folder, monkeypatch, command, wanted):
    monkeypatch.setenv("MACT_TRACEBACK", wanted)
    script = (
        "from mact_cli import cli; from mact_cli.engine.backends.pipeline import Pipeline;"
        "Pipeline.__call__ = lambda *_: 1 / 0; cli.main()"
    )
    done = process("-c", script, *command.split())
    *traceback, line = done.stderr.splitlines()
    assert done.returncode == 2 and "a bug in mact (ZeroDivisionError" in line
    assert bool(traceback) == bool(wanted) != ("MACT_TRACEBACK=1" in line)
