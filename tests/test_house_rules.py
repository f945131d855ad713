"""What keeps the code easy to find one's way in, beyond the linters' reach."""

import ast
import re
import sys
import tomllib
from collections import defaultdict
from importlib.metadata import packages_distributions
from pathlib import Path

ROOT = Path(__file__).parent.parent
PRODUCT = ("lab", "limits", "surcharge", "overstrength", "dashboard", "sample_data")
TOOLING = ("tests", "benchmarks")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def modules(folders):
    paths = (path for folder in folders for path in (ROOT / folder).rglob("*.py"))
    return {path.relative_to(ROOT): ast.parse(path.read_text(encoding="utf-8")) for path in paths}


def normal(requirement):
    return re.match(r"[\w-]+", requirement)[0].lower().replace("_", "-")


def undeclared(folders, requirements):
    imported = set()
    for node in (node for tree in modules(folders).values() for node in ast.walk(tree)):
        if isinstance(node, ast.Import):
            imported |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            imported.add(node.module.partition(".")[0])
    declared, providers = set(map(normal, requirements)), packages_distributions()
    libraries = imported - sys.stdlib_module_names - {*PRODUCT, *TOOLING}
    return {n for n in libraries if declared.isdisjoint(map(normal, providers.get(n, [n])))}


def test_every_library_that_is_imported_is_declared():
    needed, extras = PROJECT["dependencies"], PROJECT["optional-dependencies"]
    assert undeclared(PRODUCT, needed + extras["postgres"]) == set()
    assert undeclared(TOOLING, needed + extras["test"]) == set()


def type_named(node):
    """The name of a class, or of an alias such as `Details = dict[str, Any]`."""
    if isinstance(node, ast.ClassDef):
        return node.name.lstrip("_")
    targets = [node.target] if isinstance(node, ast.AnnAssign) else getattr(node, "targets", [])
    names = (target.id.lstrip("_") for target in targets if isinstance(target, ast.Name))
    return next((name for name in names if name[:1].isupper() and not name.isupper()), None)


def test_each_types_name_means_one_thing():
    places = defaultdict(list)
    for path, tree in modules(PRODUCT).items():
        for name in filter(None, map(type_named, tree.body)):
            places[name].append(str(path))
    assert {name: paths for name, paths in places.items() if len(paths) > 1} == {}
