"""What a conversion's code needs of a language, beyond what `mact fit` knows of it."""

from typing import NamedTuple

from mact_cli.minimax.emit.languages import LANGUAGES, Language


class Dialect(NamedTuple):
    language: str  # its key in LANGUAGES
    words: str  # whose reserved words to avoid
    function: str  # the opening of a function of numbers
    argument: str
    unset: str  # declares a variable with no value yet
    truth: str  # the type of a condition
    # A function of a whole colour, which it calls c: its opening, its last lines, and a call of it.
    of_color: str
    result: str
    call: str
    # The function that users call: until c holds the input, and from when it holds the result.
    entry: str
    exit: str
    functions: dict[str, str]  # those of the language, by operation

    @property
    def syntax(self) -> Language:
        return LANGUAGES[self.language]

    @property
    def is_shader(self) -> bool:
        return self.language != "c"


_SAME_NAME = ("sqrt", "exp2", "log2", "sin", "cos")
_IN_SHADERS = {name: name for name in (*_SAME_NAME, "abs")}
_IN_SHADERS |= {"minimum": "min", "maximum": "max", "nearest_whole": "round"}
_IN_C = {name: name for name in (*_SAME_NAME, "cbrt", "asin", "acos", "atan", "atan2")}
_IN_C |= {"abs": "fabs", "power": "pow", "nearest_whole": "rint"}

# By the file's ending.
DIALECTS = {
    ".h": Dialect(
        "c",
        "c++",
        function="static inline {type} {name}({arguments})\n{{",
        argument="{type} {name}",
        unset="{type} {name};",
        truth="int",
        of_color="static inline void {name}({type} c[3])\n{{",
        result="c[0] = {};\nc[1] = {};\nc[2] = {};",
        call="{name}(c);",
        entry="static inline void {name}(const float in[3], float out[3])\n{{\n"
        "    {type} c[3] = {{in[0], in[1], in[2]}};",
        exit="out[0] = {cast}c[0];\nout[1] = {cast}c[1];\nout[2] = {cast}c[2];",
        functions=_IN_C,
    ),
    ".glsl": Dialect(
        "glsl",
        "glsl",
        function="{type} {name}({arguments})\n{{",
        argument="{type} {name}",
        unset="{type} {name};",
        truth="bool",
        of_color="vec3 {name}(vec3 c)\n{{",
        result="return vec3({}, {}, {});",
        call="c = {name}(c);",
        entry="vec3 {name}(vec3 c)\n{{",
        exit="return c;",
        functions=_IN_SHADERS,
    ),
    ".wgsl": Dialect(
        "wgsl",
        "wgsl",
        function="fn {name}({arguments}) -> {type} {{",
        argument="{name}: {type}",
        unset="var {name}: {type};",
        truth="bool",
        of_color="fn {name}(c: vec3<f32>) -> vec3<f32> {{",
        result="return vec3<f32>({}, {}, {});",
        call="c = {name}(c);",
        entry="fn {name}(color: vec3<f32>) -> vec3<f32> {{\n    var c = color;",
        exit="return c;",
        functions=_IN_SHADERS,
    ),
}
