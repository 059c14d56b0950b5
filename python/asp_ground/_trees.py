"""Turns the syntax trees of a `ProgramBuilder` into text for our parser."""

from collections.abc import Callable

from clingo import ast

from ._spelling import Speller

# A made-up location must not cost more padding than this.
_MOST_PADDING = 1 << 20

Reader = Callable[[str, list[str], str, bytes], None]
"""Takes a part, its parameters, the name of a file, and text."""


class _Page:
    """Statements at the lines and columns that they came from, so that messages point there."""

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self._line = 1

    def put(self, text: str, start: ast.Position) -> None:
        ahead = start.line - self._line
        if (0 < ahead < _MOST_PADDING or not self.pieces) and ahead + start.column < _MOST_PADDING:
            text = "\n" * ahead + " " * (start.column - 1) + text
        self.pieces.append(text + " ")
        self._line += text.count("\n")


class Trees:
    """The statements that the engine has not read yet."""

    def __init__(self) -> None:
        self._part: tuple[str, list[str]] = ("base", [])
        self._pages: dict[str, _Page] = {}
        self.speller = Speller()

    def add(self, statement: ast.AST, read: Reader) -> None:
        kind = statement.ast_type
        if kind == ast.ASTType.Program:
            self.flush(read)
            self._part = (statement.name, [parameter.name for parameter in statement.parameters])
            return
        text = f"{statement}\n" if kind == ast.ASTType.Comment else self.speller.spell(statement)
        # Of comments, only `%@ method` means something.
        if kind == ast.ASTType.Comment and not text.startswith("%@"):
            return
        start = statement.location.begin
        if start.filename not in self._pages:
            self._pages[start.filename] = _Page()
        self._pages[start.filename].put(text, start)

    def flush(self, read: Reader) -> None:
        while self._pages:
            file = next(iter(self._pages))
            read(*self._part, file, "".join(self._pages.pop(file).pieces).encode())

    def return_to_base(self) -> None:
        self._part = ("base", [])
