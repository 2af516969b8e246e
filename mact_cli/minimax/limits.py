"""The degrees, pieces, number types and time that a fit may have."""

from mact_cli.errors import MactError

MAX_POLYNOMIAL = 24
MAX_RATIONAL = 12
MAX_PIECES = 1024
TYPES = ("float32", "float64")
PROOF_SECONDS = 55


class ProofClock:
    """The time that is left to all the proofs of one request."""

    def __init__(self) -> None:
        self.left = float(PROOF_SECONDS)


def check_degree(n: int, m: int) -> None:
    if m == 0 and not 0 <= n <= MAX_POLYNOMIAL:
        raise MactError(f"a polynomial's degree must be 0 to {MAX_POLYNOMIAL}, not {n}")
    if m != 0 and not (0 <= n <= MAX_RATIONAL and 0 <= m <= MAX_RATIONAL):
        raise MactError(f"a rational's degrees must each be 0 to {MAX_RATIONAL}, not ({n},{m})")
