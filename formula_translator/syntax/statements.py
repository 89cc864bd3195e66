"""Parses the statements that the triplex and quaternion languages share."""

from formula_translator.errors import FormulaError, quoted
from formula_translator.source import Source
from formula_translator.syntax import tree
from formula_translator.syntax.expressions import ExpressionParser
from formula_translator.syntax.lexer import Token


def parse_script(source: Source) -> tree.Script:
    parser = _StatementParser(source)
    setup: tree.Block = ()
    loop = parser.statements()
    if parser.token.kind == "directive":
        parser.begin_loop()
        setup, loop = loop, parser.statements()
    parser.finish()
    return tree.Script(setup, loop)


def parse_calculation(source: Source) -> tuple[tree.Block, tree.Expression | None]:
    """Statements, and the expression that may follow them."""
    parser = _StatementParser(source, calculator=True)
    block = parser.statements()
    result = None
    if parser.token.kind not in ("end", "directive", "}"):
        result = parser.expression()
        if parser.token.kind not in (";", "end"):
            raise parser.unexpected("an operator")
        while parser.accept(";"):
            pass
        if parser.token.kind != "end":
            raise FormulaError("only the last part may be a bare expression", result.span)
    parser.finish()
    return block, result


class _StatementParser(ExpressionParser):
    def __init__(self, source: Source, *, calculator: bool = False) -> None:
        super().__init__(source, apl=calculator)
        self.calculator = calculator

    def statements(self) -> tree.Block:
        block: list[tree.Statement] = []
        while self.token.kind not in ("end", "}", "directive"):
            if self.accept(";"):
                continue
            if self.token.kind in ("if", "else") and self.upcoming.kind == "=":
                message = f"{quoted(self.token.text)} is a keyword, and cannot name a variable"
                raise FormulaError(message, self.token.span)
            if self.token.kind == "if":
                block.append(self._if())
            elif self.token.kind == "name" and self.upcoming.kind == "=":
                block.append(self._assignment())
            elif self.calculator and self.depth == 0 and self.token.kind != "else":
                break
            else:
                raise self._not_a_statement()
        return tuple(block)

    def begin_loop(self) -> None:
        if not _begins_loop(self.token):
            raise self._misplaced_directive()
        self.advance()

    def finish(self) -> None:
        if self.token.kind == "directive":
            raise self._misplaced_directive()
        if self.token.kind == "}":
            raise FormulaError("this `}` closes nothing", self.token.span)

    def _assignment(self) -> tree.Assignment:
        target = self.advance()
        self.advance()
        if self.at_new_statement():
            raise FormulaError("a value is missing after this `=`", self.previous.span)
        value = self.expression()
        ends = self.token.kind in (";", "}", "end") or self.at_new_statement()
        if not (ends or (self.calculator and self.token.starts_line)):
            raise self.unexpected("`;` or an operator")
        return tree.Assignment(tree.Name(target.span, target.text), value)

    def _if(self) -> tree.If:
        branches = []
        while keyword := self.accept("if"):
            opener = self.accept("(")
            if not opener:
                advice = "Write `if (condition) { ... }`."
                raise FormulaError("the condition needs round brackets", self.token.span, advice)
            condition = self.expression()
            self.close(opener)
            branches.append(tree.Branch(condition, self._braced(keyword)))
            if not self.accept("else"):
                return tree.If(tuple(branches), ())
        return tree.If(tuple(branches), self._braced(self.previous))

    def _braced(self, keyword: Token) -> tree.Block:
        opener = self.accept("{")
        if not opener:
            raise FormulaError(
                f"braces are missing after `{keyword.kind}`",
                self.token.span,
                "Even a single statement needs them: `if (a < b) { a = b; }`.",
            )
        self.descend()
        block = self.statements()
        if self.token.kind == "directive":
            raise self._misplaced_directive()
        self.depth -= 1
        self.close(opener)
        return block

    def _not_a_statement(self) -> FormulaError:
        token, upcoming = self.token, self.upcoming
        if token.kind == "else":
            return FormulaError("this `else` does not follow the `}` of an `if`", token.span)
        if token.kind == "name" and upcoming.kind == "==":
            return FormulaError("`==` compares", upcoming.span, "To assign, write `=`.")
        advice = "A statement looks like `name = value;` or `if (condition) { ... }`."
        if token.text.lower() == "beginloop":
            advice = "Write `@beginloop;`."
        elif token.text.lower() in ("elseif", "elif"):
            advice = "Write `else if`."
        elif token.text.lower() in ("for", "while"):
            advice = "The only loop is the one that `@beginloop;` starts."
        elif token.kind == upcoming.kind == "name":
            advice = "Variables are not declared, and a name has no spaces."
        return FormulaError(f"expected a statement at {quoted(token.text)}", token.span, advice)

    def _misplaced_directive(self) -> FormulaError:
        token = self.token
        if not _begins_loop(token):
            message = f"unknown directive {quoted(token.text)}"
            return FormulaError(message, token.span, "The only one is `@beginloop;`.")
        if self.calculator:
            return FormulaError("the calculator has no loop", token.span)
        where = "inside braces" if self.depth else "twice"
        return FormulaError(f"`@beginloop` cannot stand {where}", token.span)


def _begins_loop(token: Token) -> bool:
    return token.text[1:].strip().lower() == "beginloop"
