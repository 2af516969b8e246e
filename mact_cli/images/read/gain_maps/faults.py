"""Words a fault in a gain map, so that it is not taken for one in the picture."""

from collections.abc import Iterator
from contextlib import contextmanager

from mact_cli.images.failures import PathLike, Refusal, reading
from mact_cli.options import opt


@contextmanager
def reading_gain_map(path: PathLike, is_base_hdr: bool = False) -> Iterator[None]:
    """As `reading`."""
    with reading(path):
        try:
            yield
        except Refusal as error:
            joint = ", or" if "; " in str(error) else ";"  # which sets off a remedy
            remedy = f"give {opt.HEADROOM('full' if is_base_hdr else 0)} to do without it"
            raise Refusal(f"its gain map cannot be applied: {error}{joint} {remedy}") from None


def missing_map() -> Refusal:
    return Refusal("the file names one but does not hold it")
