"""The examples beside the library's heuristics and patterns are true."""

import ast
import doctest
import inspect
import json
import pkgutil
import re
from importlib import import_module
from importlib.resources import files

import pytest

import lab
import limits
import surcharge
from lab.common.text import folded, words
from lab.reading.layouts.headings import Headings
from lab.vocabulary import any_of

MODULES = [
    import_module(found.name)
    for package in (lab, limits, surcharge)
    for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
]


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


def patterns_in(name):
    """Each pattern of a data file, with its table and key, and the comment on its line."""
    table = key = ""
    for line in (files("lab") / "data" / f"{name}.toml").read_text("utf-8").splitlines():
        code, _, example = line.partition("  # ")
        if line.startswith("["):
            table = line.strip("[]")
        elif assigned := re.match(r"(\w+) = ", line):
            key = assigned[1]
        if table == "headings":  # They are written out, and never matched.
            continue
        if not line.startswith("#") and key not in ("label", "answers", "reason", "columns"):
            for quoted in re.findall(r'"[^"]*"', code):
                pattern = json.loads(quoted)
                if not re.fullmatch(r"[a-z0-9 ]+", pattern):
                    yield table, key, pattern, example


def test_each_spelling_of_a_heading_has_an_example_that_gets_its_role():
    headings = Headings(lab.Profile())
    spellings = list(patterns_in("headings"))
    assert spellings
    for table, _, pattern, example in spellings:
        squeezed = (words(example) or example).replace(" ", "")
        assert example and re.fullmatch(pattern, squeezed), pattern
        assert f"roles.{headings.role(example)}" == table, example


@pytest.mark.parametrize("name", ["certificates", "phrases", "skips"])
def test_each_phrase_has_an_example_that_it_matches(name):
    phrases = list(patterns_in(name))
    assert phrases
    for _, key, pattern, example in phrases:
        sees_punctuation = key in ("other_times", "composite_hours")
        text = folded(example) if sees_punctuation else words(example)
        assert any_of([pattern]).search(text), pattern
