"""Split an expression into tokens, and point at a spot in it."""

import re
from typing import NamedTuple

from ...._errors import WclfError

MAX_LENGTH = 64_000
NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"(?P<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)|(?P<name>{NAME})"
    r"|(?P<mark>\*\*|<=|>=|[-+*/^(),<>])|(?P<other>\S)"
)
_TYPESET = str.maketrans("−–×·", "--**")


class Token(NamedTuple):
    """`kind` is `number`, `name`, `mark` or `end`."""

    kind: str
    text: str
    column: int


class Tokens:
    """A cursor over the tokens of the expression that the parameter `label` holds."""

    def __init__(self, label: str, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise WclfError(f"{label} is longer than the limit of {MAX_LENGTH:,} characters")
        self._label = label
        self._text = re.sub(r"\s", " ", text)
        matches = _TOKEN.finditer(text.translate(_TYPESET))
        tokens = [Token(match.lastgroup or "", match[0], match.start()) for match in matches]
        for token in tokens:
            if token.kind == "other":
                raise self.error(token, f"{token.text!r} has no meaning in an expression")
        self._ahead = [Token("end", "", len(text)), *reversed(tokens)]

    def peek(self) -> Token:
        """Return the next token."""
        return self._ahead[-1]

    def take(self) -> Token:
        """Return the next token and move past it."""
        return self._ahead.pop() if len(self._ahead) > 1 else self._ahead[0]

    def accept(self, *marks: str) -> Token | None:
        """Take the next token if it is one of `marks`."""
        return self.take() if self.peek().text in marks else None

    def expect(self, mark: str) -> None:
        """Take `mark`, or the end if it is empty."""
        token = self.take()
        if token.text != mark:
            missing = token.kind in ("name", "number") or token.text == "("
            wanted = "an operator such as *" if missing else repr(mark) if mark else "the end"
            raise self.error(token, f"expected {wanted}")

    def error(self, token: Token, message: str) -> WclfError:
        """Return an error that shows the text, with a caret under `token`."""
        start = max(0, token.column - 50)
        excerpt = self._text[start : start + 90]
        caret = " " * (token.column - start) + "^"
        return WclfError(
            f"{self._label}, column {token.column + 1}: {message}\n    {excerpt}\n    {caret}"
        )
