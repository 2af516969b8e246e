"""A condition on a colour, such as L<85. It needs no NumPy, since the table of options reads it."""

from typing import NamedTuple

# The space in which each can be read, and its channel there.
QUANTITIES = {"L": ("lab", 0), "a": ("lab", 1), "b": ("lab", 2), "C": ("lch", 1), "h": ("lch", 2)}


class ColorCondition(NamedTuple):
    quantity: str
    sign: str  # < or >
    limit: float

    def __str__(self) -> str:
        return f"{self.quantity}{self.sign}{self.limit:.12g}"
