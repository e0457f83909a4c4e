"""The LaTeX that sympy prints, as boxes.

A user can name a symbol anything, so only known mathematics gets through: any other command is printed as
its own spelling, and stray braces are balanced.
"""

from __future__ import annotations

import re
from dataclasses import replace

from lawsmith.reports.latex.boxes import GAP, Array, Box, Command, Fence, Glyph, Kind, Row, Scripted
from lawsmith.reports.latex.escaping import SIGNS, Tex, escaped, is_escaped, text_width

#: Text in braces, deep enough for a letter with two accents.
_BRACED = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_TOKEN = re.compile(
    rf"\\(?:begin|end)\{{\w+\}}|\\text(?:rm|it)?{_BRACED}|\\[A-Za-z]+(?:\\limits)?|\\.|\s+|.", re.DOTALL
)
_GREEK = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu xi pi"
    " varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega ell partial"
)
_FUNCTIONS = "log ln exp sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan arg det min max gcd"
#: Commands without arguments, by their class and width.
_COMMANDS: tuple[tuple[str, Kind, float], ...] = (
    (_GREEK, "plain", 0.6),
    ("Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega Re Im nabla surd neg", "plain", 0.76),
    ("infty dots ldots cdots", "plain", 1.2),
    ("prime { } | _ % # & $ langle rangle lfloor rfloor lceil rceil lvert rvert emptyset", "plain", 0.5),
    ("cdot", "binary", 0.28),
    ("pm mp times div wedge vee land lor cup cap setminus ast star circ", "binary", 0.75),
    ("leq geq le ge neq ne approx sim equiv propto in notin subset mid", "relation", 0.78),
    ("to rightarrow leftarrow mapsto Rightarrow Leftrightarrow uparrow downarrow", "relation", 1.0),
    ("bmod", "function", 2.4),
    ("sum prod int iint iiint lim", "operator", 1.45),
    (", : ; !", "space", 0.22),
    ("quad", "space", 1.0),
    ("qquad", "space", 2.0),
    *((name, "function", 0.48 * len(name)) for name in _FUNCTIONS.split()),
)
_GLYPHS = {
    f"\\{name}": Glyph(f"\\{name}", size, kind) for names, kind, size in _COMMANDS for name in names.split()
}
_GLYPHS |= {f"{name}\\limits": atom for name, atom in _GLYPHS.items() if atom.kind == "operator"}
_CHARACTERS: tuple[tuple[str, Kind, float], ...] = (
    ("abcdefghknopqrsuvxyz", "plain", 0.53),
    ("ijlt()[]", "plain", 0.39),
    ("mwABCDEFGHIJKLNOPQRSTUVXYZ", "plain", 0.83),
    ("MW", "plain", 1.08),
    ("0123456789/?@*", "plain", 0.5),
    (".!|", "plain", 0.28),
    ("+-", "binary", 0.78),
    ("=<>:", "relation", 0.78),
    (",;", "comma", 0.28),
)
_GLYPHS |= {letter: Glyph(letter, size, kind) for letters, kind, size in _CHARACTERS for letter in letters}
_GLYPHS["\\ "] = Glyph("\\ ", 0.33, "space")
_ONE_ARGUMENT = (
    "operatorname sqrt bar overline hat widehat tilde widetilde dot ddot vec check breve"
    " mathrm mathbf mathit mathcal mathsf mathtt mathbb mathfrak boldsymbol"
)
_ARITY = {f"\\{name}": 1 for name in _ONE_ARGUMENT.split()}
_ARITY |= {f"\\{name}": 2 for name in ("frac", "dfrac", "tfrac", "binom")}
_ARRAYS = {rf"\begin{{{name}}}": rf"\end{{{name}}}" for name in ("cases", "matrix")}
_BRACKETS = {*"()[]|./", r"\{", r"\}", r"\|"}
_BRACKETS |= {f"\\{side}{name}" for side in "lr" for name in ("angle", "floor", "ceil")}
_SIZES = re.compile(r"\\([bB]igg?[lr]?|middle|allowbreak|displaystyle|limits|nolimits)")
_PRIME = _GLYPHS[r"\prime"]


def parsed(source: str) -> Row:
    return _BoxParser(source).row(())


def _as_text(text: str) -> Glyph:
    return Glyph(rf"\text{{{escaped(text)}}}", text_width(escaped(text)))


class _BoxParser:
    def __init__(self, source: str) -> None:
        self._tokens = _TOKEN.findall(source)[::-1]

    def _next(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self) -> str:
        while self._next().isspace():
            self._tokens.pop()
        return self._tokens.pop() if self._tokens else ""

    def row(self, ends: tuple[str, ...]) -> Row:
        """The boxes up to one of `ends`, which is left unread."""
        boxes: list[Box] = []
        while self._tokens and self._next() not in ends:
            token = self._tokens.pop()
            if token.isspace():
                boxes += [GAP] if boxes and boxes[-1] is not GAP else []
            elif token in ("^", "_", "'"):
                while boxes and boxes[-1] is GAP:
                    boxes.pop()
                base = boxes.pop() if boxes else Command("", ((),))
                boxes.append(_scripted(base, token, (_PRIME,) if token == "'" else self._argument()))
            elif not _SIZES.fullmatch(token):
                boxes.append(self._box(token, ends))
        return tuple(boxes[:-1] if boxes and boxes[-1] is GAP else boxes)

    def _until(self, end: str) -> Row:
        row = self.row((end,))
        self._take()
        return row

    def _argument(self) -> Row:
        token = self._take()
        return self._until("}") if token == "{" else (self._box(token, ()),) if token else ()

    def _box(self, token: str, ends: tuple[str, ...]) -> Box:
        if token in _GLYPHS or SIGNS.get(token) in _GLYPHS:
            return _GLYPHS[SIGNS.get(token, token)]
        if token == "{":
            return Command("", (self._until("}"),))
        if token == r"\left":
            left, row = self._bracket(), self.row((r"\right", *({"}"} & {*ends})))
            return Fence(left, row, self._bracket() if self._next() == r"\right" and self._take() else ".")
        if token in _ARITY:
            index = (self._until("]"),) if token == r"\sqrt" and self._next() == "[" and self._take() else ()
            return Command(token, (*index, *(self._argument() for _ in range(_ARITY[token]))))
        if token in _ARRAYS:
            return self._array(token, _ARRAYS[token])
        if token == r"\substack" and self._next() == "{":
            return self._array(token + self._take(), "}")
        if words := re.fullmatch(r"\\text(?:rm|it)?\{(.*)\}", token, re.DOTALL):
            # A formula may be parsed again once it is broken into lines.
            return _as_text(Tex(words[1]) if is_escaped(words[1]) else words[1].replace(r"\_", "_"))
        return _as_text(token)

    def _bracket(self) -> str:
        return self._take() if self._next() in _BRACKETS else "."

    def _array(self, opening: str, closing: str) -> Array:
        lines: list[list[Row]] = [[]]
        columns = 1 if closing == "}" else 2 if "cases" in closing else 10
        while True:
            last = len(lines[-1]) + 1 >= columns
            lines[-1].append(self.row((r"\\", closing) if last else (r"\\", closing, "&")))
            if (mark := self._take()) in (closing, ""):
                return Array(opening, tuple(map(tuple, lines)), closing)
            lines += [] if mark == "&" else [[]]


def _scripted(base: Box, mark: str, script: Row) -> Scripted:
    side = "below" if mark == "_" else "above"
    if not isinstance(base, Scripted):
        base = Scripted(base)
    elif getattr(base, side) and getattr(base, side)[-1] is not _PRIME:
        base = Scripted(Command("", ((base,),)))
    return replace(base, below=script) if mark == "_" else replace(base, above=base.above + script)
