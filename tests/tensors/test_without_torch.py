import subprocess
import sys


def python(program):
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)


def test_mact_itself_imports_no_tensor_library():
    outcome = python(
        "import sys, mact_cli as mact, mact_cli.cli;"
        "mact.delta_e(mact.convert([1.0, 0, 0]), [50, 0, 0]);"
        "print({'torch', 'cupy', 'cuda'} & set(sys.modules))"
    )
    assert outcome.stdout == "set()\n"


def test_the_error_gives_the_install_command():
    outcome = python("import sys; sys.modules['torch'] = None; from mact_cli import torch")
    assert 'pip install ".[torch]"' in outcome.stderr.splitlines()[-1]
