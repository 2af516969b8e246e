"""Names that an emitted function cannot take, by language."""

import keyword
import re

_C = """alignas alignof asm auto bool break case char const constexpr continue default do double
else enum extern false float for goto if inline int long main nullptr register restrict return
short signed sizeof static static_assert struct switch thread_local true typedef typeof union
unsigned void volatile while linux unix abs labs exit abort free malloc calloc printf puts index"""

# With or without the suffix f or l, these would replace the C library's own.
_C_MATHS = """acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp10
exp2 expm1 fabs fdim finite floor fma fmax fmin fmod frexp gamma hypot isinf isnan j0 j1 jn ldexp
lgamma log log10 log1p log2 logb modf nan pow remainder rint round signbit sin sincos sinh sqrt
tan tanh tgamma trunc y0 y1 yn"""

# A header is also compiled as C++, and includes math.h and string.h.
_HEADER = """and and_eq bitand bitor catch char16_t char32_t char8_t class co_await co_return
co_yield compl concept const_cast consteval constinit decltype delete dynamic_cast explicit export
friend mutable namespace new noexcept not not_eq operator or or_eq private protected public
reinterpret_cast requires static_cast std template this throw try typeid typename using virtual
wchar_t xor xor_eq basename bcmp bcopy bzero ffs rindex drem fpclassify ilogb isfinite isnormal
llrint llround lrint lround nearbyint nextafter nexttoward remquo scalb scalbln scalbn signgam
significand div rand random system lerp HUGE_VAL INFINITY NAN NULL"""
_HEADER_FAMILIES = re.compile(
    r"mem(chr|cmp|cpy|move|set)|strn?(cat|cmp|cpy|dup|len)|str(r?chr|coll|error|sep|spn|str|tok)"
    r"|\w+_t|(M|FP|U?INT\d*)_[A-Z\d_]+"
)

_RUST = """abstract as async await become box break const continue crate do dyn else enum extern
false final fn for gen if impl in let loop macro main match mod move mut override priv pub ref
return self Self static struct super trait true try type typeof unsafe unsized use virtual where
while yield"""

_SHADERS = """abs acos acosh active asin asinh asm atan atanh attribute bool break case cast ceil
clamp class coherent common const continue cos cosh cross default degrees discard distance do dot
else enum exp exp2 extern external false filter floor fma for fract goto highp if inline interface
layout length log log2 lowp main max mediump min mix mod namespace noinline noperspective
normalize partition patch pow precise precision public radians resource restrict return round
shared sign sin sinh sizeof smooth smoothstep sqrt static step struct subroutine switch tan tanh
template this true trunc typedef union using varying volatile while"""

_GLSL = """buffer centroid double fixed flat float half in inout input int inversesqrt invariant
long out output readonly sample sampler short superp texture uint uniform unsigned void writeonly"""

_WGSL = """alias array as async atomic auto await become catch compile concept const_assert
constexpr continuing crate debugger delete demote diagnostic enable explicit export extends f16
f32 f64 fallthrough final finally fn friend from get i32 impl implements import instanceof let
loop macro match meta module move mut mutable new nil noexcept null nullptr of operator override
package pass priv protected ptr pub readonly ref register require requires self Self set std super
target throw trait try type typeof u32 unless unsafe unsized use var virtual wgsl where with
yield"""

_WORDS = {
    "c": {*_C.split(), *(name + end for name in _C_MATHS.split() for end in ("", "f", "l"))},
    "python": {*keyword.kwlist, "np"},
    "rust": set(_RUST.split()),
    "glsl": {*_SHADERS.split(), *_GLSL.split()},
    "wgsl": {*_SHADERS.split(), *_WGSL.split()},
}
_SHADER_FAMILIES = re.compile(r"(gl|GL)_.*|.*__.*|[bdiu]?(vec|mat)[234](x[234])?[fhiu]?")


def is_reserved(name: str, language: str) -> bool:
    """`language` may also be "c++", for C that C++ must accept too."""
    if language == "c++":
        in_header = bool(_HEADER_FAMILIES.fullmatch(name)) or name in _HEADER.split()
        return in_header or is_reserved(name, "c")
    in_family = language in ("glsl", "wgsl") and _SHADER_FAMILIES.fullmatch(name)
    return bool(in_family) or name in _WORDS[language] or name == "_" or name.startswith("__")
