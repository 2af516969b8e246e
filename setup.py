"""What pyproject.toml cannot say: the flags for each kind of compiler, and a parallel build."""

import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

# These replace pyproject.toml's flags, which are for GCC and Clang.
MSVC_FLAGS = ["/std:c11", "/fp:precise"]
# GCC then orders a kernel's operations so that fewer registers spill. Clang does that by itself.
GCC_SCHEDULING = ["-fschedule-insns", "-fsched-pressure"]
# MinGW's GCC needs these for AVX; kernels/compiler.h says why.
MINGW_UNALIGNED_MOVES = ["-Wa,-muse-unaligned-vector-move", "-DMACT_UNALIGNED_MOVES"]
MINGW_LINKING = ["-static-libgcc"]
IS_MSVC_PYTHON = "MSC" in sys.version  # as every Python for Windows is, but MSYS2's
PLAIN_C = ("MACT_PLAIN_C", None)


class BuildCore(build_ext):
    def finalize_options(self):
        super().finalize_options()
        self.force = True  # what is left in build/ may be from another compiler
        if IS_MSVC_PYTHON and os.environ.get("CC") and not self.compiler:
            self.compiler = "mingw32"  # otherwise setuptools ignores CC, and looks for MSVC

    def get_libraries(self, extension):
        # Windows has no libm, and for MinGW setuptools would add a DLL that later Pythons lack.
        return [] if IS_MSVC_PYTHON else super().get_libraries(extension)

    def build_extension(self, extension):
        self.choose_flags(extension)
        try:
            self.build_in_parallel(extension)
        except CompileError:
            if extension is not self.extensions[0]:
                raise
            self.warn("the vector core did not compile, so mact tries its plain C core")
            for each in self.extensions:  # the modules must have the same cores
                each.define_macros = [*each.define_macros, PLAIN_C]
            self.build_in_parallel(extension)

    def choose_flags(self, extension):
        if self.compiler.compiler_type == "msvc":
            extension.extra_compile_args = MSVC_FLAGS
            return
        flags = extension.extra_compile_args
        if not self.accepts(flags):  # it is neither GCC nor Clang
            flags = [flag for flag in flags if self.accepts([flag])]
        if self.accepts(GCC_SCHEDULING):
            flags = [*flags, *GCC_SCHEDULING]
        if self.compiler.compiler_type == "mingw32":
            extension.extra_link_args = MINGW_LINKING
            if IS_MSVC_PYTHON:
                extension.extra_objects = [str(Path(sys.base_prefix, "python3.dll"))]
            if self.accepts(MINGW_UNALIGNED_MOVES):
                flags = [*flags, *MINGW_UNALIGNED_MOVES]
        extension.extra_compile_args = flags

    def accepts(self, flags):
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "empty.c")
            source.write_text("int unused;\n")
            try:
                self.compiler.compile([str(source)], folder, extra_postargs=flags)
            except CompileError:
                return False
        return True

    def build_in_parallel(self, extension):
        compile_files = self.compiler.compile

        def compile_in_threads(sources, **options):
            compile_one = partial(compile_files, **options)
            # MSVC is looked for at its first use, which two threads must not share. The last file
            # is a quick one.
            objects = compile_one(sources[-1:])
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                built = pool.map(compile_one, [[source] for source in sources[:-1]])
                return [path for paths in built for path in paths] + objects

        # Threads that make the same folder at once would fail.
        for source in extension.sources:
            Path(self.build_temp, source).parent.mkdir(parents=True, exist_ok=True)
        self.compiler.compile = compile_in_threads
        try:
            super().build_extension(extension)
        finally:
            self.compiler.compile = compile_files


if __name__ == "__main__":  # scripts/check_kernels.py reads the flags above
    setup(cmdclass={"build_ext": BuildCore})
