"""The formulas of a table profile's elements. A grid's inputs are positions among its nodes."""

from mact_cli.graph import functions as f
from mact_cli.graph.nodes import Value

Values = tuple[Value, ...]


def table_curve(value: Value, *, factor: Value, shift: Value) -> Value:
    return f.between_nodes("linear", 1, value * factor + shift)[0]


def cube_grid(x: Value, y: Value, z: Value) -> Values:
    """For a grid over RGB or XYZ, whose greys run along the diagonal that the tetrahedra share."""
    return f.between_nodes("tetrahedral", 3, x, y, z)


def cube_grid_to_inks(x: Value, y: Value, z: Value) -> Values:
    return f.between_nodes("tetrahedral", 4, x, y, z)


def lab_grid(light: Value, a: Value, b: Value) -> Values:
    """Lab's greys are not on that diagonal, so Little CMS uses no tetrahedra there."""
    return f.between_nodes("trilinear", 3, light, a, b)


def lab_grid_to_inks(light: Value, a: Value, b: Value) -> Values:
    return f.between_nodes("trilinear", 4, light, a, b)


def ink_grid(cyan: Value, magenta: Value, yellow: Value, black: Value) -> Values:
    """Little CMS goes straight along cyan, and by tetrahedra among the other inks."""
    return f.between_nodes("tetrahedral_linear", 3, magenta, yellow, black, cyan)


def ink_grid_to_inks(cyan: Value, magenta: Value, yellow: Value, black: Value) -> Values:
    return f.between_nodes("tetrahedral_linear", 4, magenta, yellow, black, cyan)


def note_lone_black(cyan: Value, magenta: Value, yellow: Value, black: Value) -> Values:
    """Adds a fifth value: the black ink of a pixel that has no other, and else −1. Nothing is
    rounded here, so no error can change which of the two a pixel is."""
    is_alone = (cyan <= 0) & (magenta <= 0) & (yellow <= 0)
    return cyan, magenta, yellow, black, f.where(is_alone, f.maximum(black, 0), -1)


def restore_lone_black(
    cyan: Value, magenta: Value, yellow: Value, black: Value, lone: Value, *, factor: Value
) -> Values:
    """`lone` is from `note_lone_black`. The nodes hold the black ink that it becomes."""
    is_mixed = lone < 0
    (kept,) = f.between_nodes("linear", 1, lone * factor)
    colored = (f.where(is_mixed, ink, 0) for ink in (cyan, magenta, yellow))
    return (*colored, f.where(is_mixed, black, kept))


FORMULAS = (
    table_curve,
    cube_grid,
    cube_grid_to_inks,
    lab_grid,
    lab_grid_to_inks,
    ink_grid,
    ink_grid_to_inks,
    note_lone_black,
    restore_lone_black,
)
