"""Tells from a formula's text which language it is in."""

from itertools import pairwise

from formula_translator.errors import FormulaError
from formula_translator.ir.formula import Language
from formula_translator.library import BUILTINS
from formula_translator.source import Source
from formula_translator.syntax import tree
from formula_translator.syntax.lexer import tokenize
from formula_translator.syntax.statements import parse_script


def detect_language(text: str) -> Language:
    """Never fails: for a wrong formula it picks the language that explains the fault best."""
    try:
        tokens = tokenize(Source(text))
    except FormulaError:
        return "triplex"
    assigned = {token.text for token, following in pairwise(tokens) if following.kind == "="}
    read = {token.text.lower() for token in tokens if token.text not in assigned}
    statements = assigned or any(token.kind in ("if", "directive") for token in tokens)
    planar = "z" in assigned and not assigned & {"f", "q", "test"}  # as in `z = z^2 + c`
    if (planar or not statements) and not read & {"tp", "qp"} and len(tokens) > 1:
        return "libquat"
    if "test" not in assigned and ("f" in assigned) != ("q" in assigned):
        return "triplex" if "f" in assigned else "quaternion"
    if ("tp" in read) != ("qp" in read):
        return "triplex" if "tp" in read else "quaternion"
    mains: Language = "quaternion" if "q" in assigned and "f" not in assigned else "triplex"
    return _by_vocabulary(text) or mains


def _by_vocabulary(text: str) -> Language | None:
    try:
        script = parse_script(Source(text))
    except FormulaError:
        return None
    for node in tree.walk(script.setup + script.loop):
        if isinstance(node, tree.Components) and len(node.items) in (3, 4):
            return "triplex" if len(node.items) == 3 else "quaternion"
        if isinstance(node, tree.Literal) and len(node.components) > 1:
            return "quaternion"
        if isinstance(node, tree.Call):
            name = node.function.name.lower()
            if (name in BUILTINS["triplex"]) != (name in BUILTINS["quaternion"]):
                return "triplex" if name in BUILTINS["triplex"] else "quaternion"
    return None
