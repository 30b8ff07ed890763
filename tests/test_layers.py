import ast
import re
from pathlib import Path

import pytest

import exactqp

PACKAGE = Path(exactqp.__file__).parent
LAYERS = [["base"], ["algebra"], ["model"], ["certificates"], ["paper", "search"], ["formats", "reports"]]
LAYERS += [["gallery"], ["api"], ["cli"]]
HEIGHT = {name: height for height, names in enumerate(LAYERS) for name in names}
MODULES = sorted(PACKAGE.glob("*/*.py"))


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_point_downwards():
    for path in MODULES:
        layer = path.parent.name
        for name in imports(path):
            package, other, *_ = [*name.split("."), ""]
            if package == "exactqp" and other not in (layer, "__version__"):
                assert HEIGHT[other] < HEIGHT[layer], f"{path.name} imports {name}"


def test_float_libraries_stay_in_modules_named_for_them():
    for path in MODULES:
        if path.parent.name != "reports" and not path.name.startswith("float_"):
            assert not [name for name in imports(path) if re.match("numpy|scipy|highspy", name)], path.name


@pytest.mark.parametrize("layer", ["paper", "certificates"])
def test_no_float_is_written(layer):
    for path in (PACKAGE / layer).glob("*.py"):
        for node in nodes(path):
            assert getattr(node, "id", None) != "float", path.name
            assert not isinstance(getattr(node, "value", None), float), path.name


def test_no_text_is_evaluated():
    for path in MODULES:
        used = {getattr(node, "id", None) or getattr(node, "attr", None) for node in nodes(path)}
        assert used.isdisjoint({"eval", "exec", "sympify", "parse_expr"}), path.name


def test_every_public_name_loads_and_is_in_the_manual():
    manual = "".join(
        path.read_text(encoding="utf-8") for path in (Path(__file__).parents[1] / "docs").glob("*.md")
    )
    for name in exactqp.__all__:
        assert getattr(exactqp, name).__name__ == name
        assert re.search(rf"\b{name}\b", manual), name
    with pytest.raises(AttributeError):
        exactqp.slove  # noqa: B018
