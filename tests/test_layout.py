import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import qddsym

PACKAGE = Path(qddsym.__file__).parent
LAYERS = [
    "version", "support", "pauli", "arithmetic", "sequences", "quantities",
    "coefficients", "checker", "pulse_checker", "existence_checker", "certify", "circuits", "formats", "lemmas",
    "numerics", "averaging", "bounds", "refinement", "solving", "designs", "sweeps", "report", "api", "testing",
    "transpiler", "cli", "__init__", "__main__",
]  # fmt: skip


def test_imports_follow_the_layers():
    against = []
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                module = resolve_name("." * node.level + (node.module or ""), ".".join(["qddsym", *parts[:-1]]))
                layers = [f"{module}.{name.name}".split(".")[1] for name in node.names]
                against += [(path.name, each) for each in layers if LAYERS.index(each) > LAYERS.index(parts[0])]
    assert against == []


def test_no_module_hides_a_public_function():
    assert {path.stem for path in PACKAGE.iterdir()}.isdisjoint(qddsym.__all__)


def test_formats_prove_nothing():
    assert [path.name for path in (PACKAGE / "formats").rglob("*.py") if "certify" in path.read_text()] == []


def test_no_imports_go_in_a_circle():
    """Imports inside functions, and those for type checkers alone, count too."""
    graph = {}
    for path in PACKAGE.rglob("*.py"):
        parts = ["qddsym", *path.relative_to(PACKAGE).with_suffix("").parts]
        imports = (node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom))
        graph[".".join(parts)] = needed = set()
        for node in imports:
            module = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
            needed |= {module, *(f"{module}.{name.name}" for name in node.names)}
    assert set(TopologicalSorter(graph).static_order()) >= set(graph)
