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


FORMULAS = (
    table_curve,
    cube_grid,
    cube_grid_to_inks,
    lab_grid,
    lab_grid_to_inks,
    ink_grid,
)
