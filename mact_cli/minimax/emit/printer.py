"""Prints a listing as a function in one language."""

import textwrap

from mact_cli.minimax.emit.languages import LANGUAGES
from mact_cli.minimax.number_format import FORMATS
from mact_cli.minimax.program import (
    Cast,
    Choice,
    Instruction,
    Listing,
    Operand,
    Statement,
    TableEntry,
    reads,
)

_WIDTH = 100
_LEAST_IN_HEX = 1 << 19  # such an integer is a pattern of bits
# Pairs of operators that every language applies from left to right.
_IN_ORDER = {(first, then) for first in "+-*" for then in "+-"} | {("*", "*"), ("*", "//")}


def digits(value: float, type: str) -> str:
    """A decimal that any compiler reads back as exactly this value."""
    short = float(f"{value:.9g}") if type == "float32" else value
    return repr(short if abs(short) <= FORMATS[type].largest else value)


class FunctionPrinter:
    def __init__(self, listing: Listing, language: str, name: str) -> None:
        self.listing, self.language, self.name = listing, language, name
        self.syntax = LANGUAGES[language]
        self.type, self.form = self.syntax.types[listing.type]
        self.integers = listing.integers()

    def lines(self) -> list[str]:
        syntax, name = self.syntax, self.name
        before: list[str] = []
        body, table = self.body(), self.table()
        has_casts = any(isinstance(each, Cast) for each in self.listing.instructions)
        if self.language == "python" and (has_casts or self.listing.type == "float32"):
            before = ["import numpy as np", "", *table, *[""] * (1 + bool(table))]
            before += ['@np.errstate(all="ignore")'] * has_casts
            body, table = [f"x = {self.type}(x)", *body], []
        if self.language == "c" and has_casts:
            before = ["#include <stdint.h>", "#include <string.h>", ""]
        if self.language == "rust" and (name != name.lower() or "__" in name):
            before = ["#[allow(non_snake_case)]"]
        opening = syntax.opening.format(type=self.type, name=name)
        return [*before, opening, *(f"    {line}" for line in [*table, *body]), syntax.closing]

    def table(self) -> list[str]:
        listing = self.listing
        if not listing.table:
            return []
        form = "{}" if self.language == "python" else self.form
        cells = [form.format(digits(number, listing.type)) + "," for number in listing.table]
        cells[-1] = cells[-1].removesuffix(",")  # GLSL allows no last comma
        rows = [" ".join(cells[k : k + listing.row]) for k in range(0, len(cells), listing.row)]
        lines = [f"    {line}" for row in rows for line in textwrap.wrap(row, _WIDTH - 8)]
        opening, closing = self.syntax.table
        opening = opening.format(type=self.type, size=len(cells), name=self.name)
        return [opening, *lines, closing.replace("{type}", self.type)]

    def body(self) -> list[str]:
        syntax, instructions = self.syntax, list(self.listing.instructions)
        uses_x = reads(instructions, "x")
        *assignments, last = instructions if uses_x else [*instructions, Statement("p", "p")]
        targets = [each.target for each in assignments]
        lines = []
        for index, each in enumerate(assignments):
            *first, value = self.value(each).split("\n")
            left = each.target
            if left not in targets[:index]:
                declaration = syntax.variable if targets.count(left) > 1 else syntax.constant
                type = syntax.integer if left in self.integers else self.type
                left = declaration.format(type=type, name=left)
            lines += [*first, value if value.endswith(";") else f"{left} = {value}{syntax.end}"]
        if not uses_x and syntax.unused:
            lines.append(syntax.unused)
        return [*lines, syntax.result.format(self.value(last))]

    def value(self, instruction: Instruction) -> str:
        syntax = self.syntax
        if isinstance(instruction, Cast):
            target, kind, variable, low = instruction
            template = syntax.casts.get(kind) or syntax.casts[f"{kind} {self.listing.type}"]
            low = syntax.casts.get("low", "").format(low) if low else ""
            return template.format(target=target, operand=variable, low=low, type=self.type)
        if isinstance(instruction, TableEntry):
            variable, offset = (
                instruction.start,
                f" + {instruction.offset}" * bool(instruction.offset),
            )
            index = variable + offset
            return syntax.entry.format(
                name=self.name, index=index, variable=variable, offset=offset
            )
        if isinstance(instruction, Choice):
            target, *parts = instruction
            left, comparison, right, then, otherwise = map(self.text, parts)
            condition = f"{left} {comparison} {right}"
            if syntax.masks_integers and target in self.integers:
                masks = (then, f"-({condition})"), (otherwise, f"-!({condition})")
                return (
                    " | ".join(f"({each} & {mask})" for each, mask in masks if each != "0") or "0"
                )
            return syntax.choice.format(condition=condition, then=then, otherwise=otherwise)
        written, previous = self.text(instruction.first), ""
        for symbol, operand in instruction.rest:
            if previous and (previous, symbol) not in _IN_ORDER:
                written = f"({written})"
            written += (
                f" {syntax.whole_division if symbol == '//' else symbol} {self.text(operand)}"
            )
            previous = symbol
        return written

    def text(self, operand: Operand) -> str:
        if isinstance(operand, str):
            return operand
        if isinstance(operand, int):
            return hex(operand) if abs(operand) >= _LEAST_IN_HEX else str(operand)
        return self.form.format(digits(operand, self.listing.type))
