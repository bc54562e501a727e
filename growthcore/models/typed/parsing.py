"""Reads the arithmetic of an equation into a tree. A mistake is refused, with its place."""

import difflib
import re
from typing import NamedTuple, NoReturn

import numpy as np

from growthcore.errors import DataError
from growthcore.models.typed.tree import (
    CONSTANTS,
    FUNCTIONS,
    NEGATIVE,
    TIME,
    Node,
    Number,
    Operation,
    Symbol,
    symbols_in,
    value_of,
)
from growthcore.text import Text, listed, paragraph, say, say_plural

TIME_NAMES = (TIME, "x", "age", "day")
NAME = r"[A-Za-zΑ-Ωα-ω][A-Za-zΑ-Ωα-ω0-9_∞]*"
NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"

_TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<name>{NAME})|(?P<sign>\*\*|\S)")
# What a word processor or a paper writes for our signs.
_SAME_AS = {"**": "^", "−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "÷": "/", "π": "pi"}
_CLOSER_OF = {"(": ")", "[": "]", "{": "}"}
# No growth curve nests this deeply, and Python's own stack is far deeper.
_DEEPEST = 40
# This many characters are shown on either side of a mistake.
_CONTEXT = 15


class _Token(NamedTuple):
    kind: str
    """'number', 'name', 'sign' or 'end'."""
    text: str
    start: int


def parse(text: str, start: int = 0) -> Node:
    """The tree of the arithmetic that runs from `start` to the end of the text."""
    return _Parser(text, start).whole()


def plain_name(name: str) -> str:
    """A symbol's name as code writes it: 'Linf' for 'L∞', and 't' for any name of the time."""
    return TIME if name in TIME_NAMES else name.replace("∞", "inf")


def refuse_at(text: str, position: int, cause: Text) -> NoReturn:
    """Refuse an equation, and show where in its text the mistake is."""
    before = text[max(position - _CONTEXT, 0) : position]
    after = text[position : position + _CONTEXT]
    excerpt = "".join(c if c.isprintable() else " " for c in f"{before}▸{after}").strip()
    place = say("See character {n}: {excerpt}", n=position + 1, excerpt=excerpt)
    raise DataError(paragraph(cause, place))


class _Parser:
    """A method for each level of precedence, from sums down to single symbols."""

    def __init__(self, text: str, start: int) -> None:
        self.text = text
        self.tokens = [
            _Token(match.lastgroup or "", _SAME_AS.get(match[0], match[0]), match.start())
            for match in _TOKEN.finditer(text, start)
        ]
        self.tokens.append(_Token("end", "", len(text.rstrip())))
        self.position = 0
        self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.position]

    def take(self) -> _Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def refuse(self, token: _Token, cause: Text) -> NoReturn:
        refuse_at(self.text, token.start, cause)

    def whole(self) -> Node:
        node = self.sum()
        if self.next.kind != "end":
            self.refuse_what_follows()
        return node

    def sum(self) -> Node:
        node = self.product()
        while self.next.text in ("+", "-"):
            node = self.operation(self.take(), node, self.product())
        return node

    def product(self) -> Node:
        node = self.signed()
        while self.next.text in ("*", "/"):
            node = self.operation(self.take(), node, self.signed())
        return node

    def signed(self) -> Node:
        """A power with any sign before it. As in mathematics, -t^2 is -(t^2)."""
        self.depth += 1
        if self.depth > _DEEPEST:
            self.refuse(self.next, say("The equation has too many brackets, signs or powers."))
        if self.next.text in ("+", "-"):
            is_negative = self.take().text == "-"
            node = Operation(NEGATIVE, (self.signed(),)) if is_negative else self.signed()
        else:
            node = self.single()
            if self.next.text == "^":
                node = self.operation(self.take(), node, self.signed())
        self.depth -= 1
        return node

    def single(self) -> Node:
        token = self.take()
        if token.kind == "number":
            return self.checked(token, Number(float(token.text), token.text))
        if token.kind == "name":
            return self.named(token)
        if token.text in _CLOSER_OF:
            node = self.sum()
            self.close(token)
            return node
        if token.kind == "end" or token.text in ("*", "/", "^", ",", *_CLOSER_OF.values()):
            self.refuse(token, say("A number or a name is missing."))
        return self.refuse_sign(token)

    def named(self, token: _Token) -> Node:
        name = token.text
        if name.lower() in FUNCTIONS:
            return self.call(token)
        if name.lower() == "log":
            self.refuse(token, say("The function log can mean two things. Write ln or log10."))
        if name == "PI":
            name = "pi"
        if name == "pi" and [t.text for t in self.tokens[self.position :][:2]] == ["(", ")"]:
            self.position += 2  # A spreadsheet writes PI().
        if self.next.text in _CLOSER_OF:
            self.refuse(token, _not_a_function(name))
        return Number(CONSTANTS[name], name) if name in CONSTANTS else Symbol(plain_name(name))

    def call(self, token: _Token) -> Node:
        name = token.text.lower()
        if self.next.text not in _CLOSER_OF:
            self.refuse(token, say("The function {name} needs brackets after it.", name=name))
        opener = self.take()
        arguments = [self.sum()]
        while self.next.text == "," and FUNCTIONS[name] > 1:
            self.take()
            arguments.append(self.sum())
        self.close(opener)
        if len(arguments) != FUNCTIONS[name]:
            cause = say_plural(
                "The function {name} takes {n} value.",
                "The function {name} takes {n} values, with a comma between them.",
                FUNCTIONS[name],
                name=name,
            )
            self.refuse(token, cause)
        return self.checked(token, Operation(name, tuple(arguments)))

    def close(self, opener: _Token) -> None:
        if self.next.text == _CLOSER_OF[opener.text]:
            self.take()
        elif self.next.kind == "end" or self.next.text in _CLOSER_OF.values():
            self.refuse(opener, say("A bracket is opened, and never closed."))
        else:
            self.refuse_what_follows()

    def operation(self, sign: _Token, left: Node, right: Node) -> Node:
        if sign.text == "^" and left == Number(np.e, "e"):
            return self.checked(sign, Operation("exp", (right,)))
        if sign.text == "/" and isinstance(right, Number) and right.value == 0:
            self.refuse(sign, say("The equation divides by 0."))
        return self.checked(sign, Operation(sign.text, (left, right)))

    @np.errstate(all="ignore")
    def checked(self, token: _Token, node: Node) -> Node:
        """Refuse arithmetic on numbers alone that has no value, such as 9^9^9 or ln(0)."""
        if not symbols_in(node) and not np.isfinite(value_of(node, {})):
            self.refuse(token, say("A part of the equation is too large, or has no value."))
        return node

    def refuse_what_follows(self) -> NoReturn:
        """Explain a token that stands where an operator or the end belongs."""
        token = self.next
        if token.text in _CLOSER_OF.values():
            self.refuse(token, say("A bracket is closed that was never opened."))
        if token.text == ",":
            self.refuse(token, say("A comma cannot stand here. Write decimals with a point: 0.5."))
        if token.kind == "sign" and token.text not in _CLOSER_OF:
            self.refuse_sign(token)
        mended = f"{self.tokens[self.position - 1].text}*{token.text}"
        self.refuse(token, say("A sign is missing. To multiply, write {mended}.", mended=mended))

    def refuse_sign(self, token: _Token) -> NoReturn:
        if token.text == "=":
            cause = say("Only a name for the size may stand before =, as in y = a*t.")
        else:
            cause = say("A character cannot be used. The signs are + - * / and ^ for a power.")
        self.refuse(token, cause)


def _not_a_function(name: str) -> Text:
    similar = difflib.get_close_matches(name.lower(), FUNCTIONS, n=1, cutoff=0.7)
    return paragraph(
        say("There is no function called {name}.", name=name),
        say("Did you mean {name}?", name=similar[0]) if similar else None,
        say("To multiply, write {mended}.", mended=f"{name}*(…)"),
        say("The functions are {names}.", names=listed(FUNCTIONS)),
    )
