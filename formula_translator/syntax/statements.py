"""Parses the statements that the triplex and quaternion languages share."""

from functools import lru_cache
from itertools import accumulate, pairwise

from formula_translator.errors import Fix, FormulaError, quoted
from formula_translator.ir.formula import Language
from formula_translator.source import Source
from formula_translator.syntax import tree
from formula_translator.syntax.expressions import ExpressionParser
from formula_translator.syntax.lexer import ASSIGNMENTS, Token

_ITERATES = ("f", "q", "z", "w", "v", "x")  # the likeliest first
_STATEMENT_SIGNS = (*ASSIGNMENTS, "{", "if", "directive")
_LANGUAGES: dict[str, Language] = {"triplex": "triplex", "quaternion": "quaternion"}
_SPELLINGS = {"beginloop": "@beginloop", "elif": "else if", "elseif": "else if"}
_TYPES = ("float", "double", "int", "vec3", "vec4", "const", "let", "var", *_LANGUAGES)
_FOR = "Write `for (k = 0; k < 3; k += 1) { ... }`."
_FUNCTION = "Write `function name(a, b) { return a + b; }`."


@lru_cache(maxsize=8)  # a text is translated with its parameters both free and baked in
def parse_script(source: Source) -> tree.Script:
    parser = _StatementParser(source)
    if step := parser.bare_step():
        return tree.Script((), (step,), {})
    setup: tree.Block = ()
    loop = parser.statements()
    if parser.token.kind == "directive":
        parser.begin_loop()
        setup, loop = loop, parser.statements()
    parser.finish()
    return tree.Script(setup, loop, parser.functions)


def parse_calculation(source: Source) -> tuple[tree.Script, tree.Expression | None]:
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
    return tree.Script(block, (), parser.functions), result


def is_bare_condition(tokens: list[Token]) -> bool:
    """Whether the whole text is an inequality, such as `mag(tp) < 1`."""
    depths = accumulate((token.kind in ("(", "[")) - (token.kind in (")", "]")) for token in tokens)
    outermost = {token.kind for token, depth in zip(tokens, depths, strict=True) if not depth}
    return bool(outermost & {"<", ">", "<=", ">="}) and not outermost & {"?", *_STATEMENT_SIGNS}


def bare_iterate(tokens: list[Token]) -> Token | None:
    """In a text with no statement, the name that is most likely the iterate."""
    if any(token.kind in ("==", *_STATEMENT_SIGNS) for token in tokens):
        return None
    if is_bare_condition(tokens):
        return None
    pairs = pairwise([tokens[-1], *tokens])
    names = [token for before, token in pairs if before.kind != "." and token.is_word(*_ITERATES)]
    return min(names, key=lambda token: _ITERATES.index(token.text.lower()), default=None)


class _StatementParser(ExpressionParser):
    def __init__(self, source: Source, *, calculator: bool = False) -> None:
        super().__init__(source, apl=calculator)
        self.calculator = calculator
        self.functions: dict[str, tree.Function] = {}
        self.in_function = False

    def bare_step(self) -> tree.Assignment | None:
        """`f^8 + tp`, which stands for `f = f^8 + tp`."""
        iterate = bare_iterate(self.tokens)
        if iterate is None:
            return None
        value = self.expression()
        self.accept(";")
        if self.token.kind != "end":
            raise self.unexpected("an operator")
        return tree.Assignment(tree.Name(iterate.span, iterate.text), value)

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
            elif self.at_assignment():
                block.append(self._assignment())
                self._end_statement()
            elif self._at_for():
                block += self._for()
            elif self._at_function():
                self._function()
            elif self.in_function and self.token.is_word("return"):
                block.append(self._return())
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

    def _at_for(self) -> bool:
        return self.token.is_word("for") and self.upcoming.kind == "("

    def _at_function(self) -> bool:
        skip = self.token.is_word(*_LANGUAGES)
        return self.ahead(skip).is_word("function") and self.ahead(skip + 1).kind == "name"

    def _end_statement(self) -> None:
        keyword = self._at_for() or self._at_function() or self.token.is_word("return")
        next_line = self.token.starts_line and (keyword or self.calculator)
        if not (self.token.kind in (";", "}", "end") or self.at_new_statement() or next_line):
            raise self.unexpected("`;` or an operator")

    def _assignment(self) -> tree.Assignment:
        target = tree.Name(self.token.span, self.advance().text)
        part = self.swizzle(target) if self.token.kind == "." else None
        if part and len(set(part.indices)) < len(part.indices):
            raise FormulaError("this assigns to one component twice", part.span)
        operator = self.advance()
        value: tree.Expression
        if operator.kind in ("+", "-"):
            value = tree.Literal(self.advance().span, (1,))
        elif self.at_new_statement():
            raise FormulaError(f"a value is missing after this `{operator.kind}`", operator.span)
        else:
            value = self.expression()
        if part and isinstance(value, tree.Components) and len(value.items) == len(part.indices):
            value = value._replace(fitted=True)
        if operator.kind != "=":
            value = tree.Binary(operator.span, operator.kind[0], part or target, value)
        return tree.Assignment(target, value, part)

    def _for(self) -> tuple[tree.Assignment, tree.For]:
        keyword, opener = self.advance(), self.advance()
        start = self._for_assignment()
        self._for_semicolon()
        condition = self.expression()
        self._for_semicolon()
        step = self._for_assignment()
        span = keyword.span.through(self.close(opener))
        return start, tree.For(span, condition, (*self._braced(keyword), step))

    def _for_assignment(self) -> tree.Assignment:
        if self.at_assignment():
            return self._assignment()
        if self.token.is_word(*_TYPES):
            raise self._not_a_statement()
        raise FormulaError("expected an assignment to the counter", self.token.span, _FOR)

    def _for_semicolon(self) -> None:
        if not self.accept(";"):
            raise FormulaError("a `for` has three parts, with `;` between", self.token.span, _FOR)

    def _function(self) -> None:
        first = self.advance()
        language = _LANGUAGES.get(first.text.lower())
        keyword = self.advance() if language else first
        name = tree.Name(self.token.span, self.advance().text)
        if self.depth:
            advice = "Move it to the top of the formula."
            raise FormulaError("a function cannot be defined inside braces", name.span, advice)
        if other := self.functions.get(name.name.lower()):
            related = ("it was first defined here", other.name.span)
            raise FormulaError(f"{quoted(name.name)} is defined twice", name.span, related=related)
        parameters = self._parameters()
        self.in_function, self.deepest = True, 0
        body = self._braced(keyword)
        self.in_function = False
        if not tree.always_returns(body):
            message = f"{quoted(name.name)} can reach its end without a `return`"
            raise FormulaError(message, self.previous.span, "End it with `return` and a value.")
        span = first.span.through(self.previous.span)
        variables = frozenset((*parameters, *tree.assigned_names(body)))
        self.functions[name.name.lower()] = tree.Function(
            span, name, parameters, body, language, variables, self.deepest
        )

    def _parameters(self) -> tuple[str, ...]:
        opener = self.accept("(")
        if not opener:
            raise FormulaError("the arguments need round brackets", self.token.span, _FUNCTION)
        names: dict[str, None] = {}
        while self.accept(",") if names else self.token.kind != ")":
            token = self.advance()
            if token.kind != "name" or self.token.kind in ("name", "=", ":"):
                message = "an argument is just a name, with no type or value"
                raise FormulaError(message, token.span, _FUNCTION)
            if token.text in names:
                raise FormulaError(f"two arguments are named {quoted(token.text)}", token.span)
            names[token.text] = None
        self.close(opener)
        return tuple(names)

    def _return(self) -> tree.Return:
        self.advance()
        value = self.expression()
        self._end_statement()
        return tree.Return(value)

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
                f"braces are missing after `{keyword.text.lower()}`",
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
        if token.is_word("return"):
            return FormulaError("`return` stands only inside a function", token.span)
        if token.kind == "name" and upcoming.kind == "==":
            return FormulaError("`==` compares", upcoming.span, "To assign, write `=`.", fix="=")
        if upcoming.kind == "[":
            self.advance()
            if error := self.indexed(token):
                return error
        if is_bare_condition(self.tokens):
            edit = Fix(token.span._replace(end=token.span.start), "test = ")
            advice = "To draw the points where it holds, put `test = ` before it."
            return FormulaError("a condition alone draws nothing", token.span, advice, fix=edit)
        advice = "A statement looks like `name = value;` or `if (condition) { ... }`."
        if fix := _SPELLINGS.get(token.text.lower()):
            advice = f"Write `{fix}`."
        elif token.is_word("break", "continue"):
            advice = "To let the point escape, write `test = 0;`. To skip statements, use `if`."
        elif token.is_word("for", "while", "do"):
            advice = f"A loop runs a fixed number of times. {_FOR}"
        elif token.is_word("function") or (upcoming.kind, self.ahead(2).kind) == ("name", "("):
            advice = _FUNCTION
        elif token.kind == "name" and upcoming.kind == "(":
            advice = "A call changes nothing by itself: assign its result."
        elif token.kind == upcoming.kind == "name":
            advice = "Variables are not declared, and a name has no spaces."
            fix = "" if token.is_word(*_TYPES) else None
        elif self.in_function:
            advice += " A function's result needs `return` before it."
        message = f"expected a statement at {quoted(token.text)}"
        return FormulaError(message, token.span, advice, fix=fix)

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
