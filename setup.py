"""What pyproject.toml cannot say: how to compile the C core's files side by side."""

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

# GCC then orders a kernel's operations so that fewer registers spill. Clang does by itself.
GCC_SCHEDULING = ["-fschedule-insns", "-fsched-pressure"]


class BuildCore(build_ext):
    def build_extension(self, extension):
        compile_files = self.compiler.compile

        def compile_side_by_side(sources, **options):
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                built = pool.map(lambda source: compile_files([source], **options), sources)
                return [path for objects in built for path in objects]

        if self.accepts(GCC_SCHEDULING):
            extension.extra_compile_args = [*extension.extra_compile_args, *GCC_SCHEDULING]
        # Threads that make the same folder at once would fail.
        for source in extension.sources:
            Path(self.build_temp, source).parent.mkdir(parents=True, exist_ok=True)
        extension.depends = [str(header) for header in Path("kernels").rglob("*.h")]
        self.compiler.compile = compile_side_by_side
        try:
            super().build_extension(extension)
        finally:
            self.compiler.compile = compile_files

    def accepts(self, flags):
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "empty.c")
            source.write_text("int unused;\n")
            try:
                self.compiler.compile([str(source)], folder, extra_postargs=flags)
            except CompileError:
                return False
        return True


setup(cmdclass={"build_ext": BuildCore})
