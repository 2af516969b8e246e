"""Functions known by name, each with its expression and default interval."""

from typing import NamedTuple


class Named(NamedTuple):
    expression: str
    interval: tuple[str, str]


NAMED = {
    "cbrt": Named("cbrt(x)", ("0.008856", "1")),
    "hsi-atan": Named("atan(sqrt(3)*x)", ("0", "1")),
    "sct-asin": Named("2*asin(x/sqrt(2))", ("0", "1/sqrt(2)")),
    "sct-acos": Named("acos(x)", ("0", "0.5")),
    "sct-atan-f": Named("atan(x)", ("0", "254/255")),
    "sct-atan-g": Named("pi/2-atan(x)", ("1/255", "1")),
    "srgb-decode": Named("where(x-0.04045, ((x+0.055)/1.055)^2.4, x/12.92)", ("0", "1")),
    "srgb-encode": Named("where(x-0.0031308, 1.055*x^(1/2.4)-0.055, 12.92*x)", ("0", "1")),
    "rsqrt": Named("1/sqrt(x)", ("1", "4")),
    "sigmoid": Named("1/(1+exp(-x))", ("-4", "4")),
    **{
        name: Named(f"{name}(x)", interval)
        for names, interval in [
            ("sqrt atan exp exp2 exp10 log1p", ("0", "1")),
            ("abs sinh cosh tanh asinh erf expm1", ("-1", "1")),
            ("asin acos atanh", ("-0.5", "0.5")),
            ("sin cos tan", ("-pi/4", "pi/4")),
            ("log ln log2 log10 gamma lgamma", ("1", "2")),
            ("acosh", ("2", "4")),
            ("erfc", ("0", "2")),
        ]
        for name in names.split()
    },
}
