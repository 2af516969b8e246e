"""One word has one meaning."""

import ast
from collections import defaultdict
from pathlib import Path

import mact_cli


def test_no_two_classes_share_a_name():
    root, homes = Path(mact_cli.__file__).parent, defaultdict(list)
    for path in root.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ClassDef):
                homes[node.name].append(str(path.relative_to(root)))
    assert "MactError" in homes
    assert not {name: paths for name, paths in homes.items() if len(paths) > 1}
