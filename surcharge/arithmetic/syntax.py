"""Reading one step's text into a tree.

From the loosest binding to the tightest:

    if A then B else C
    or;  and;  not
    <  <=  >  >=  =  !=
    +  -
    *  /
    -x,  2.5,  10%,  [250 mg/L],  a_name,  mean(bod),  max(a, b),  (a)
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias, cast

from lab import InputError
from lab.common.problems import did_you_mean
from surcharge.arithmetic.figures import WrittenFigure, read_figure

LONGEST = 1_000
"""Characters in one step."""
DEEPEST = 40
"""Operations or brackets inside one another."""

COMPARISONS = ("<", "<=", ">", ">=", "=", "!=")
ROUNDINGS = ("round", "round_up", "round_down")
KEYWORDS = ("if", "then", "else", "and", "or", "not")

_ONE_OR_TWO, _SEVERAL = range(1, 3), range(2, LONGEST)
_ARGUMENTS = dict.fromkeys(ROUNDINGS, _ONE_OR_TWO) | dict.fromkeys(
    ("min", "max", "sum_assessed"), _SEVERAL
)
_FUNCTIONS = (*_ARGUMENTS, "lookup", "mean", "assessed", "line")
_AS_TYPED = {"×": "*", "÷": "/", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "≠": "!=", "==": "="}

_TOKEN = re.compile(
    r"""\s*(?:
      (?P<keyed>(?:mean|assessed|line)\s*\(\s*[\w-]+\s*\))      # mean(bod)
    | (?P<number>(?:\d+(?:\.\d+)?|\.\d+)(?:,\d+)*(?:\s*%)?)      # 2.5 or 10%
    | (?P<figure>\[[^\]]*\])                                     # [250 mg/L]
    | (?P<choice>'[^']*'|"[^"]*")                                # 'industrial'
    | (?P<word>[A-Za-z_]\w*)                                     # bod_rate
    | (?P<sign><=|>=|==|!=|\S)
    )""",
    re.VERBOSE,
)

_DECIMALS = re.compile(r",\s*\d\s*\)$")
"""The end of `round(x, 2)`, which in a spreadsheet means two decimals."""

NameKind = Literal["name", "mean", "assessed", "line"]


@dataclass(frozen=True)
class Mention:
    """A figure, a fact or a step by its name; or what `mean`, `assessed` or `line` is asked."""

    text: str
    kind: NameKind
    key: str


@dataclass(frozen=True)
class IsChoice:
    """Whether a fact has one of its choices."""

    text: str
    fact: str
    choice: str


@dataclass(frozen=True)
class Operation:
    """An operator or a function, with what it works on. `lookup` names its `table`."""

    text: str
    operator: str
    operands: tuple["Node", ...]
    table: str = ""


Node: TypeAlias = WrittenFigure | Mention | IsChoice | Operation


def parse(text: str, analyte: Callable[[str], str] = str) -> Node:
    """The tree of a step. `analyte` gives what an analyte's key stands for, or refuses it.

    >>> tree = parse("2 × max(mean(bod) - normal, 0)")
    >>> tree.operator, [operand.text for operand in tree.operands]
    ('*', ['2', 'max(mean(bod) - normal, 0)'])
    """
    if len(text) > LONGEST:
        raise InputError(f"is longer than {LONGEST:,} characters; split it into several steps")
    tree = _Parser(" ".join(text.split()), analyte).whole()
    if _depth(tree) > DEEPEST:
        raise _too_deep()
    return tree


def nodes(tree: Node) -> Iterator[Node]:
    """Every node of a tree, from the left."""
    yield tree
    if isinstance(tree, Operation):
        for operand in tree.operands:
            yield from nodes(operand)


def _depth(tree: Node) -> int:
    depth, level = 0, [tree]
    while operations := [node for node in level if isinstance(node, Operation)]:
        depth += 1
        level = [operand for node in operations for operand in node.operands]
    return depth


def _too_deep() -> InputError:
    return InputError(f"goes more than {DEEPEST} operations deep; split it into several steps")


class _Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


def _tokens(text: str) -> Iterator[_Token]:
    for found in _TOKEN.finditer(text):
        kind = str(found.lastgroup)
        yield _Token(kind, _AS_TYPED.get(found[kind], found[kind]), *found.span(kind))
    yield _Token("end", "", len(text), len(text))


class _Parser:
    """Recursive descent, with a method for each level of binding."""

    def __init__(self, text: str, analyte: Callable[[str], str]) -> None:
        self._text = text
        self._analyte = analyte
        self._tokens = list(_tokens(text))
        self._at = 0
        self._depth = 0

    def whole(self) -> Node:
        tree = self._conditional()
        if self._next.kind != "end":
            raise self._unexpected("an operator such as + or *")
        return tree

    def _conditional(self) -> Node:
        start = self._next.start
        if not self._took("if"):
            return self._chain(("or",), self._conjunction)
        condition = self._inner(self._conditional)
        self._expect("then")
        if_so = self._inner(self._conditional)
        self._expect("else")
        return self._operation(start, "if", condition, if_so, self._inner(self._conditional))

    def _conjunction(self) -> Node:
        return self._chain(("and",), self._negation)

    def _negation(self) -> Node:
        start = self._next.start
        if self._took("not"):
            return self._operation(start, "not", self._inner(self._negation))
        return self._comparison()

    def _comparison(self) -> Node:
        start, left = self._next.start, self._sum()
        if not (operator := self._took(*COMPARISONS)):
            return left
        if self._next.kind == "choice" and operator in ("=", "!="):
            return self._choice(start, left, operator)
        comparison = self._operation(start, operator, left, self._sum())
        if self._next.text in COMPARISONS:
            raise self._unexpected('"and" between two comparisons')
        return comparison

    def _choice(self, start: int, fact: Node, operator: str) -> Node:
        if not (isinstance(fact, Mention) and fact.kind == "name"):
            raise InputError(f'only a fact can be compared with a choice, and not "{fact.text}"')
        choice = self._take().text[1:-1]
        test = IsChoice(self._since(start), fact.key, choice)
        return test if operator == "=" else self._operation(start, "not", test)

    def _sum(self) -> Node:
        return self._chain(("+", "-"), self._product)

    def _product(self) -> Node:
        return self._chain(("*", "/"), self._term)

    def _term(self) -> Node:
        token = self._next
        if self._took("-"):
            return self._operation(token.start, "negative", self._inner(self._term))
        if self._took("("):
            inside = self._inner(self._conditional)
            self._expect(")")
            return inside
        if token.kind == "number":
            return _number(self._take().text)
        if token.kind == "figure":
            return read_figure(self._take().text[1:-1])
        if token.kind == "keyed":
            return self._keyed(self._take().text)
        if token.kind != "word" or token.text in KEYWORDS:
            raise self._unexpected("a number, a name or a bracket")
        self._take()
        return self._call(token) if self._took("(") else Mention(token.text, "name", token.text)

    def _keyed(self, text: str) -> Mention:
        kind, key = map(str.strip, text.removesuffix(")").split("("))
        return Mention(text, cast(NameKind, kind), key if kind == "line" else self._analyte(key))

    def _call(self, function: _Token) -> Node:
        name = function.text
        if name not in _FUNCTIONS:
            hint = did_you_mean(name.lower(), _FUNCTIONS) or f" (expected {', '.join(_FUNCTIONS)})"
            if name.lower() == "if":
                hint = "; write: if a > b then c else d"
            raise InputError(f'"{name}" is not a function{hint}')
        arguments = [self._inner(self._conditional)]
        while self._took(","):
            arguments.append(self._inner(self._conditional))
        self._expect(")")
        text = self._since(function.start)
        if name == "lookup":
            return _lookup(text, arguments)
        if name not in _ARGUMENTS:
            raise InputError(f'"{text}" should hold one key, as in mean(bod) or line(consumption)')
        if name in ROUNDINGS and _DECIMALS.search(text):
            raise InputError(
                f'"{text}" ends in a step to round to, not a count of decimals. For two decimals '
                "write 0.01, or [0.01 $] for money; for a multiple of 2, write [2]"
            )
        if len(arguments) not in _ARGUMENTS[name]:
            count = "one or two figures" if name in ROUNDINGS else "two figures or more"
            raise InputError(f'"{text}" should hold {count}')
        return Operation(text, name, tuple(arguments))

    def _chain(self, operators: tuple[str, ...], operand: Callable[[], Node]) -> Node:
        """Such as `a - b + c`, which is `(a - b) + c`."""
        start, tree = self._next.start, operand()
        while operator := self._took(*operators):
            tree = self._operation(start, operator, tree, operand())
        return tree

    def _inner(self, level: Callable[[], Node]) -> Node:
        self._depth += 1
        if self._depth > DEEPEST:
            raise _too_deep()
        tree = level()
        self._depth -= 1
        return tree

    def _operation(self, start: int, operator: str, *operands: Node) -> Operation:
        return Operation(self._since(start), operator, operands)

    def _since(self, start: int) -> str:
        return self._text[start : self._tokens[self._at - 1].end]

    @property
    def _next(self) -> _Token:
        return self._tokens[self._at]

    def _take(self) -> _Token:
        self._at += 1
        return self._tokens[self._at - 1]

    def _took(self, *texts: str) -> str:
        """The next token if it is one of these, or else nothing."""
        return self._take().text if self._next.text in texts else ""

    def _expect(self, text: str) -> None:
        if not self._took(text):
            raise self._unexpected(f'"{text}"')

    def _unexpected(self, expected: str) -> InputError:
        token, before = self._next, self._tokens[self._at - 1]
        found = f'"{self._text[token.start : token.end]}"' if token.text else "nothing more"
        where = f'after "{self._text[: token.start].strip()[-40:]}"' if self._at else "at the start"
        hint = ""
        if before.kind == "number" and token.kind == "word" and token.text not in KEYWORDS:
            hint = "; a figure with a unit goes in square brackets, as in [250 mg/L]"
        elif token.text == "^":
            hint = "; there are no powers, so multiply, or look the figure up in a table"
        elif token.text == ",":
            hint = "; a condition is written: if a > b then c else d"
        return InputError(f"expected {expected} {where}, but found {found}{hint}")


def _number(text: str) -> WrittenFigure:
    if "," in text:
        raise InputError(
            f'"{text}" could be one number or two; write a number without commas, as in 1500.5, '
            "and put a space after a comma between two"
        )
    return read_figure(text)


def _lookup(text: str, arguments: list[Node]) -> Operation:
    table, *looked_up = arguments
    if not (isinstance(table, Mention) and table.kind == "name") or len(looked_up) != 1:
        raise InputError(f'"{text}" should hold a table and a figure, as in lookup(prices, load)')
    return Operation(text, "lookup", tuple(looked_up), table=table.key)
