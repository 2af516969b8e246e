"""An apostrophe keeps a spreadsheet from running a text as a formula, and from changing it."""

import re

_FORMULA = re.compile(r"\s*[-=+@＝＋－＠]")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:t|ch|il|e|y)?"
# Texts that a spreadsheet takes for a number or a date, and then shows as something else.
_CHANGED = re.compile(
    r"\d{12,}"  # it shows 11 digits, and keeps 15
    r"|0\d+|\d+\.\d*0|\d+(?:\.\d+)?e[-+]?\d+"
    rf"|\d{{1,4}}(?:[-/:]\d{{1,4}}){{1,2}}|{_MONTH}[- ]?\d{{1,4}}|\d\d?[- ]?{_MONTH}",
    re.IGNORECASE | re.ASCII,
)


def guarded(text: str, for_sheet: bool = True) -> str:
    """What goes to a pipe is guarded only against being run."""
    is_at_risk = _FORMULA.match(text) or (for_sheet and _CHANGED.fullmatch(text))
    return f"'{text}" if is_at_risk else text


def unguarded(text: str) -> str:
    return text[1:] if guarded(text[1:]) == text else text
