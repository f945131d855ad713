"""The examples beside the reader's heuristics and patterns are true."""

import ast
import doctest
import inspect
import pkgutil
from importlib import import_module

import pytest

import lab
from lab.reading.layouts.headings import Headings

MODULES = [import_module(found.name) for found in pkgutil.walk_packages(lab.__path__, "lab.")]


def examples_in(module):
    """Those in any docstring, a constant's too. `headings` reads headings with no profile."""
    names = vars(module) | {"headings": Headings(lab.Profile())}
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        if is_text and ">>> " in node.value:
            yield doctest.DocTestParser().get_doctest(
                node.value, names, module.__name__, module.__file__, node.lineno - 1
            )


EXAMPLES = [example for module in MODULES for example in examples_in(module)]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: f"{each.name}:{each.lineno + 1}")
def test_examples_in_docstrings(example):
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert not outcome.failed, "".join(report)
