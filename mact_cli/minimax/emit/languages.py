"""How each language writes a function, as templates."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Language:
    """`types` gives each supported type's name and the form of its constants.

    `casts` are keyed by their kind, and by the type too where that matters. A cast's last line
    is its value. If that line ends in a semicolon, the lines have set the target themselves.
    """

    types: dict[str, tuple[str, str]]
    opening: str
    constant: str
    variable: str
    casts: dict[str, str]
    table: tuple[str, str]  # what stands before its numbers, and after them
    integer: str = "int"
    choice: str = "{condition} ? {then} : {otherwise}"
    masks_integers: bool = False  # a choice between integers is written with & and |
    entry: str = "table[{index}]"
    whole_division: str = "/"
    unused: str = ""
    result: str = "return {};"
    end: str = ";"
    comment: str = "//"
    closing: str = "}"


_C_COPY = "memcpy(&{target}, &{operand}, sizeof {target});"

LANGUAGES = {
    "c": Language(
        {"float32": ("float", "{}f"), "float64": ("double", "{}")},
        opening="{type} {name}({type} x)\n{{",
        constant="const {type} {name}",
        variable="{type} {name}",
        casts={
            "word float32": f"int32_t {{target}};\n{_C_COPY}",
            "from_word float32": f"float {{target}};\n{_C_COPY}",
            "word float64": "int64_t {operand}_all;\n"
            "memcpy(&{operand}_all, &{operand}, sizeof {operand});\n(int32_t)({operand}_all >> 32)",
            "from_word float64": "const uint64_t {target}_all = (uint64_t){operand} << 32{low};\n"
            "double {target};\nmemcpy(&{target}, &{target}_all, sizeof {target});",
            "low": " | (uint32_t){}_all",
            "truncate": "(int32_t){operand}",
            "real": "({type}){operand}",
        },
        table=("static const {type} table[{size}] = {{", "};"),
        integer="int32_t",
        # GCC turns ?: into branches, and then will not vectorise the arithmetic that follows.
        masks_integers=True,
        unused="(void)x;",
    ),
    "python": Language(
        {"float32": ("np.float32", "np.float32({})"), "float64": ("np.float64", "{}")},
        opening="def {name}(x):",
        constant="{name}",
        variable="{name}",
        casts={
            "word float32": "{operand}.view(np.int32)",
            "from_word float32": "np.int32({operand}).view(np.float32)",
            "word float64": "np.int32({operand}.view(np.int64) >> 32)",
            "from_word float64": "(np.int64({operand}) << 32{low}).view(np.float64)",
            "low": " | {}.view(np.int64) & 0xffffffff",
            "truncate": "np.int32({operand})",
            "real": "{type}({operand})",
        },
        table=("_{name}_table = np.array([", "], {type})"),
        choice="np.where({condition}, {then}, {otherwise})",
        entry="_{name}_table[{index}]",
        whole_division="//",
        unused="p = p + 0 * x",  # so that an array gives an array
        result="return {}",
        end="",
        comment="#",
        closing="",
    ),
    "rust": Language(
        {"float32": ("f32", "{}"), "float64": ("f64", "{}")},
        opening="#[inline]\npub fn {name}(x: {type}) -> {type} {{",
        constant="let {name}: {type}",
        variable="let mut {name}: {type}",
        casts={
            "word float32": "{operand}.to_bits() as i32",
            "from_word float32": "f32::from_bits({operand} as u32)",
            "word float64": "({operand}.to_bits() >> 32) as i32",
            "from_word float64": "f64::from_bits(({operand} as u64) << 32{low})",
            "low": " | {}.to_bits() & 0xffffffff",
            "truncate": "{operand} as i32",
            "real": "{operand} as {type}",
        },
        table=("let table: &[{type}; {size}] = &[", "];"),
        integer="i32",
        choice="if {condition} {{ {then} }} else {{ {otherwise} }}",
        entry="table[{variable} as usize{offset}]",
        unused="let _ = x;",
        result="{}",
    ),
    "glsl": Language(
        {"float32": ("float", "{}"), "float64": ("double", "{}lf")},
        opening="{type} {name}({type} x)\n{{",
        constant="{type} {name}",
        variable="{type} {name}",
        casts={
            "word float32": "floatBitsToInt({operand})",
            "from_word float32": "intBitsToFloat({operand})",
            "word float64": "int(unpackDouble2x32({operand}).y)",
            "from_word float64": "packDouble2x32(uvec2(0u{low}, uint({operand})))",
            "low": " | unpackDouble2x32({}).x",
            "truncate": "int({operand})",
            "real": "{type}({operand})",
        },
        table=("const {type} table[{size}] = {type}[{size}](", ");"),
        integer="highp int",  # a fragment shader's default may have only 16 bits
    ),
    "wgsl": Language(
        {"float32": ("f32", "{}f")},
        opening="fn {name}(x: {type}) -> {type} {{",
        constant="let {name}",
        variable="var {name}",
        casts={
            "word float32": "bitcast<i32>({operand})",
            "from_word float32": "bitcast<f32>({operand})",
            "truncate": "i32({operand})",
            "real": "f32({operand})",
        },
        table=("const table = array<f32, {size}>(", ");"),
        choice="select({otherwise}, {then}, {condition})",
    ),
}
