"""What the contracts in .importlinter cannot say."""

import ast
import sys
from pathlib import Path

import medtest

PACKAGE = Path(medtest.__file__).parent


def libraries(folder):
    found = set()
    for path in (PACKAGE / folder).glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                found.add(node.module.split(".")[0])
    return found - sys.stdlib_module_names


def test_the_paper_and_the_regressions_need_only_numpy_and_scipy():
    assert libraries("_core") == libraries("_regression") == {"medtest", "numpy", "scipy"}
    assert "pandas" in libraries("_analysis")
