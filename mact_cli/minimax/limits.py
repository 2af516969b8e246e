"""The degrees and number types that a fit may have."""

from mact_cli.errors import MactError

MAX_POLYNOMIAL = 24
MAX_RATIONAL = 12
TYPES = ("float32", "float64")


def check_degree(n: int, m: int) -> None:
    if m == 0 and not 0 <= n <= MAX_POLYNOMIAL:
        raise MactError(f"a polynomial's degree must be 0 to {MAX_POLYNOMIAL}, not {n}")
    if m != 0 and not (0 <= n <= MAX_RATIONAL and 0 <= m <= MAX_RATIONAL):
        raise MactError(f"a rational's degrees must each be 0 to {MAX_RATIONAL}, not ({n},{m})")
