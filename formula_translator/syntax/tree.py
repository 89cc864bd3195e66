"""The syntax tree that all three languages are parsed into."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from formula_translator.ir.graph import Number
from formula_translator.source import Span


class Literal(NamedTuple):
    span: Span
    components: tuple[Number, ...]  # `4j` has three


class Name(NamedTuple):
    span: Span
    name: str


class Iterate(NamedTuple):
    """libquat's `q_(n-4)`."""

    span: Span
    name: str
    age: int


class Negation(NamedTuple):
    span: Span
    operand: Expression


class Binary(NamedTuple):
    span: Span  # of the operator
    operator: str
    left: Expression
    right: Expression


class Conditional(NamedTuple):
    span: Span
    condition: Expression
    if_true: Expression
    if_false: Expression


class Call(NamedTuple):
    span: Span
    function: Name
    arguments: tuple[Expression, ...]


class Components(NamedTuple):
    """`(1, 2, 3)`, or `[1 2]` if square."""

    span: Span
    items: tuple[Expression, ...]
    square: bool


class Assignment(NamedTuple):
    target: Name
    value: Expression


class Branch(NamedTuple):
    condition: Expression
    body: Block


class If(NamedTuple):
    branches: tuple[Branch, ...]  # the `if`, then each `else if`
    otherwise: Block


Expression: TypeAlias = (
    Literal | Name | Iterate | Negation | Binary | Conditional | Call | Components
)
Statement: TypeAlias = Assignment | If
Block: TypeAlias = tuple[Statement, ...]


class Script(NamedTuple):
    setup: Block  # before @beginloop
    loop: Block


def walk(roots: Iterable[Expression | Statement]) -> Iterator[Expression | Statement]:
    """Every statement and expression, each before its parts. Assigned names are left out."""
    pending = list(roots)[::-1]
    while pending:
        node = pending.pop()
        yield node
        pending += _parts(node)[::-1]


def assigned_names(block: Block) -> dict[str, Span]:
    """Each name that the statements assign to, with the first place where they do."""
    names: dict[str, Span] = {}
    for statement in block:
        if isinstance(statement, Assignment):
            names.setdefault(statement.target.name, statement.target.span)
        else:
            for body in (*(branch.body for branch in statement.branches), statement.otherwise):
                for name, span in assigned_names(body).items():
                    names.setdefault(name, span)
    return names


def _parts(node: Expression | Statement) -> tuple[Expression | Statement, ...]:
    if isinstance(node, Binary):
        return node.left, node.right
    if isinstance(node, Name | Literal | Iterate):
        return ()
    if isinstance(node, Assignment):
        return (node.value,)
    if isinstance(node, Call):
        return node.arguments
    if isinstance(node, Negation):
        return (node.operand,)
    if isinstance(node, Conditional):
        return node.condition, node.if_true, node.if_false
    if isinstance(node, Components):
        return node.items
    parts = [part for branch in node.branches for part in (branch.condition, *branch.body)]
    return (*parts, *node.otherwise)
