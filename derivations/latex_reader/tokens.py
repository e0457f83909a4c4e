"""From text to nested tokens. Whatever only changes the look of a formula is dropped here."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from lawsmith.derivations.latex_reader import languages
from lawsmith.derivations.latex_reader.errors import TooLarge, Unreadable
from lawsmith.derivations.numerics.functions import BY_COMMAND

#: Far beyond any printed formula. The depth also keeps the parser within Python's limit on recursion.
LONGEST_TEXT = 20_000
DEEPEST = 40

ROW, GAP, ARRAY = "\\\\", r"\quad", r"\begin{array}"
CASES, APPROX = r"\begin{cases}", r"\approx"
RELATIONS = ("<", ">", r"\le", r"\ge", r"\ne", r"\in")
#: What `prose` writes for a description in words.
EULER, RISING, FALLING = r"\eulergamma", r"\risingfactorial", r"\fallingfactorial"
KEYWORDS = frozenset({"where", "with", "and", "or", "for", "if", "when", "otherwise"})
#: Functions that may lack their backslash: the first kind even inside a run of letters, as in `nlog`.
_GLUED_FUNCTIONS = ("log", "Log", "exp", "Exp", "ln")
#: Names that are never taken for a product of letters.
_WHOLE_NAMES = ("Var", "var", "Pr", "Ei", "Li")
_NAMED_FUNCTIONS = {*BY_COMMAND, "ln", "sqrt"}


@dataclass(frozen=True)
class Token:
    """A letter, word, number, command or sign; or a pair of brackets, named by the first, with `items`."""

    text: str
    start: int
    end: int
    items: tuple[Token, ...] | None = None
    #: Whether it was set in roman type, as in `\mathrm{d}`.
    upright: bool = False
    #: For a word or function that was typed as bare letters, those letters.
    letters: str = ""
    #: Whether it is a minus that starts a row after one that ended the row before.
    repeated: bool = False

    @property
    def is_number(self) -> bool:
        return self.text[-1].isdigit() and self.text[0] in "0123456789."

    @property
    def is_bracket(self) -> bool:
        """Whether it is a pair of brackets that shows in print."""
        return self.text in ("(", "[", r"\{")


Tokens = Sequence[Token]

CLOSERS = {
    "(": ")",
    "[": "]",
    "{": "}",
    r"\{": r"\}",
    r"\lvert": r"\rvert",
    r"\lfloor": r"\rfloor",
    r"\lceil": r"\rceil",
    CASES: r"\end{cases}",
    ARRAY: r"\end{array}",
    r"\begin{pmatrix}": r"\end{pmatrix}",
}
_SYNONYMS = {
    synonym: meaning
    for meaning, synonyms in {
        r"\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
        r"\binom": r"\dbinom \tbinom",
        r"\bar": r"\overline \widebar",
        r"\hat": r"\widehat",
        r"\tilde": r"\widetilde",
        r"\mathbf": r"\boldsymbol \bm \pmb \bold \symbf",
        r"\mathbb": r"\mathbbm \mathds \Bbb",
        APPROX: r"\simeq \cong \doteq \approxeq \thickapprox ≈ ≃ ≅",
        CASES: r"\begin{dcases} \begin{cases*} \begin{dcases*}",
        r"\end{cases}": r"\end{dcases} \end{cases*} \end{dcases*}",
        "Pr": r"\Pr",
        "Var": r"\Var",
        r"\cdot": r"\times \centerdot \bullet × · ⋅",
        r"\dots": r"\ldots \cdots \dotsc \dotsb \dotsm \dotso ... … ⋯",
        r"\le": r"\leq \leqslant <= ≤",
        r"\ge": r"\geq \geqslant >= ≥",
        r"\ne": r"\neq ≠",
        r"\to": r"\rightarrow \longrightarrow →",
        r"\infty": "∞",
        r"\sum": r"∑ \dsum \tsum",
        r"\prod": r"∏ \dprod \tprod",
        r"\int": r"∫ \dint \tint",
        r"\partial": "∂",
        r"\in": "∈",
        r"\epsilon": r"\varepsilon",
        r"\log": r"\ln",
        r"\{": r"\lbrace",
        r"\}": r"\rbrace",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "|": r"\vert \mid",
        "<": r"\lt",
        ">": r"\gt",
        "=": r":= \coloneqq \equiv \triangleq",
        "-": "− –",
        "*": r"\ast \star ∗",
        "'": r"\prime ′",
        "/": r"\div",
        "and": r"\wedge \land",
        "for": r"\forall",
        ARRAY: r"\begin{matrix}",
        r"\end{array}": r"\end{matrix}",
        "or": r"\vee \lor",
        ROW: r"\cr \newline",
    }.items()
    for synonym in synonyms.split()
}
#: Other words for the keywords.
_WORDS = {
    **dict.fromkeys(("elsewhere", "else", "ow"), "otherwise"),
    **dict.fromkeys(("provided", "whenever", "assuming"), "if"),
}
_LAYOUTS = (
    r"(?:equation|align|aligned|alignat|flalign|split|gather|gathered|multline|multlined|eqnarray|displaymath"
    r"|dmath|math|subequations)"
)
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_LENGTH = r"(?P<length>-?[0-9]*\.?[0-9]+)\.?\s*(?P<unit>pt|ex|em|mm|cm|in|mu|pc|bp)"
#: Points in each unit of length; and the narrowest space that sets something apart, a little under a quad.
_POINTS = {"pt": 1, "bp": 1, "ex": 4.3, "em": 10, "mm": 2.85, "cm": 28.5, "in": 72, "mu": 0.56, "pc": 12}
_NARROWEST_GAP = 8
_LEXEME = re.compile(
    r"(?P<gap>(?:(?:~|\\[,;: ])\s*){3,}|&\s*&|\\(?:q?quad|hfill?|dotfill|hrulefill)(?![A-Za-z]))"
    rf"|(?P<space>\\hspace\*?\s*{_GROUP}|\\(?:hskip|mskip|m?kern)\s*-?[0-9.]+\s*[a-z]{{2}})"
    r"|(?P<blank>\\kern\s*-?\\nulldelimiterspace|[^\S\f\v]+|~|\$|(?<![0-9])%[^\n]*|\\[,;:!> \n\[\]()]"
    rf"|\\begin\{{align(?:ed)?at\*?\}}\{{\d\}}|\\end\{{alignedat\}}|\\(?:begin|end)\{{{_LAYOUTS}\*?\}}"
    r"|\\begin\{IEEEeqnarray\*?\}\{\w*\}|\\end\{IEEEeqnarray\*?\}"
    rf"|\\(?:label|tag\*?|vspace\*?|[hv]?phantom|(?:text)?color|(?:eq)?ref|cite[pt]?)\s*{_GROUP}"
    rf"|\\(?:stackrel|overset)\s*{_GROUP}(?=\s*\{{?\s*=)"
    rf"|\\l?eqno\s*(?:{_GROUP}|\([^()]*\)|[0-9.]+)|\\l?eqno(?=\s*\\)"
    r"|\\(?:(?:display|text|script|scriptscript)style|(?:no)?limits|nonumber|notag|mathop|rm(?!\s+[A-Za-z]{3,}\s*\})|it|bf|boldmath"
    r"|(?:neg)?(?:thin|med|thick|en)space|allowbreak|displaybreak|boxed|Aboxed|fbox|ensuremath|smash|lefteqn"
    r"|(?:math)?strut|small|[lL]arge|footnotesize|normalsize|qed(?:here)?|(?:black)?square|Box)(?![A-Za-z]))"
    r"|(?:\\(?:operatorname|math(?:rm|tt)|text(?:tt)?)\s*(?P<braced>\{)|\\)?(?P<coded>log1p|expm1)(?(braced)\})"
    r"|(?P<sized>\\(?P<size>left|right|middle|[bB]igg?[lrm]?)(?![A-Za-z])\s*(?P<fence>\.|\||\\vert(?![A-Za-z]))?)"
    rf"|\\(?:text(?:rm|it|bf|up|normal)?|[mh]box|emph|(?P<between>(?:short)?intertext))\s*(?P<text>{_GROUP})"
    r"|(?P<roman>\\(?:text(?:rm|it|normal)?|math(?:rm|it)|operatorname\*?|mbox|(?:lim)?func)(?![A-Za-z])"
    r"(?:\s*\{(?P<words>(?:[A-Za-z\s,.;~]|\\[ ,;])*)\})?)"
    r"|\\rm\s+(?P<name>[A-Za-z]+)"
    r"|(?P<array>\\begin\{array\}(?:\[[tbc]\])?\{(?:[lcr*| ]|@?\{[\w\\,; ]*\})*\})"
    r"|(?P<ell>\\ell\s*(?:n|og)(?![A-Za-z]))"
    r"|(?P<row>\\\\(?:\[-?[0-9.]+\s*(?:pt|ex|em|mm|cm)\])?)"
    r"|(?P<letters>[A-Za-z]+)"
    r"|(?P<other>\\(?:begin|end)\{\w+\*?\}|\\[A-Za-z]+|\\.|\.\.\.|[0-9]*\.[0-9]+|[0-9]+|[<>:]=|.)",
    re.DOTALL,
)
#: Brackets that do not show. They are kept until cases and evaluation bars are found.
_OPEN_START, _OPEN_END = r"\left.", r"\right."
#: Words that add nothing to the keyword before them.
_IDLE = re.compile(r"for (all|any|each|every)|if that")


def tokenize(text: str, words: Collection[str] = ()) -> tuple[Token, ...]:
    """The tokens of `text`, with brackets paired. `words` are the declared names of several letters."""
    require_short(text)
    flat: list[Token] = []
    for token in _flat(text, words, 0, len(text)):
        if not (flat and token.upright and _IDLE.fullmatch(f"{flat[-1].text} {token.text}")):
            flat.append(token)
    return _nested(_with_cases(_with_bars(flat)))


def require_short(text: str) -> None:
    if len(text) > LONGEST_TEXT:
        raise TooLarge(f"a formula may have {LONGEST_TEXT:,} characters", LONGEST_TEXT, LONGEST_TEXT + 1)


def _flat(text: str, words: Collection[str], first: int, last: int, prose: bool = False) -> Iterator[Token]:
    r"""`prose` is true inside `\text`, where letters make words except between dollar signs."""
    end = first
    while found := _LEXEME.search(text, end, last):
        start, end = found.span()
        upright = prose and text.count("$", first, start) % 2 == 0
        if found["gap"] or (found["space"] and _is_wide(found["space"])):
            yield Token(GAP, start, end)
        elif found["sized"]:
            if found["fence"] not in (None, "."):
                side = {"left": r"\lvert", "right": r"\rvert"}.get(found["size"], "|")
                yield Token(side, start, end)
            elif found["fence"] and found["size"] in ("left", "right"):
                yield Token(_OPEN_END if found["size"] == "right" else _OPEN_START, start, end)
        elif found["coded"]:
            yield Token(f"\\{found['coded']}", start, end)
        elif found["text"] and languages.is_conjunction(text, start, *found.span("text")):
            yield Token("and", start, end, upright=True)
        elif found["text"]:
            rows = [Token(ROW, start, end)] if found["between"] else []
            yield from (*rows, *_flat(text, words, found.start("text") + 1, end - 1, prose=True), *rows)
        elif found["roman"]:
            yield from _flat(text, words, *found.span("words"), prose=True) if found["words"] else ()
        elif found["name"]:
            yield from _flat(text, words, *found.span("name"), prose=True)
        elif found["array"]:
            yield Token(ARRAY, start, end)
        elif found["ell"]:
            yield Token(r"\log", start, end)
        elif found["row"]:
            yield Token(ROW, start, end)
        elif found["letters"] and upright:
            word, end = languages.keyword_at(text, start, last, words) or (_word(found[0], words, True), end)
            yield Token(word, start, end, upright=True)
        elif found["letters"]:
            yield from _run(found[0], start, words)
        elif found["other"]:
            yield Token(
                "'" if upright and found[0] == "’" else _sign(found[0], start), start, end, upright=upright
            )


def _is_wide(space: str) -> bool:
    r"""A space that has no plain length, such as `\hspace{\fill}`, is wide."""
    found = re.search(_LENGTH, space)
    return found is None or float(found["length"]) * _POINTS[found["unit"]] >= _NARROWEST_GAP


def _word(word: str, declared: Collection[str], upright: bool = False) -> str:
    plain = word.lower()
    if word in declared:
        return word
    if plain in _NAMED_FUNCTIONS:
        return _SYNONYMS.get(f"\\{plain}", f"\\{plain}")
    if plain in _WORDS and (upright or len(plain) > 2):
        return _WORDS[plain]
    return plain if plain in KEYWORDS else word


def _run(run: str, start: int, words: Collection[str]) -> Iterator[Token]:
    """A run of letters is a product of single letters, but for the words that it holds."""
    if (whole := _word(run, words)) in KEYWORDS or (len(run) > 2 and whole != run):
        yield Token(whole, start, start + len(run), letters=run)
        return
    if run in _WHOLE_NAMES and run not in words:
        yield Token(whole, start, start + len(run), letters=run)
        return
    known = sorted({*words, *_GLUED_FUNCTIONS}, key=lambda word: (-len(word), word))
    for piece in re.finditer("|".join([*map(re.escape, known), "."]), run):
        letters = piece[0] if len(piece[0]) > 1 else ""
        yield Token(_word(piece[0], words), start + piece.start(), start + piece.end(), letters=letters)


def _sign(text: str, start: int) -> str:
    if text in _SYNONYMS or (text.isascii() and text.isprintable()):
        return _SYNONYMS.get(text, text)
    if text in "\a\b\f\v":
        raise Unreadable(
            "a control character; in Python, write LaTeX as a raw string, r'...'", start, start + 1
        )
    name = unicodedata.name(unicodedata.normalize("NFKC", text)[0], "")
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (FINAL )?(\w+)", name):
        letter = ("var" if greek[2] else "") + greek[3].lower().replace("lamda", "lambda")
        return "\\" + (letter if greek[1] == "SMALL" else letter.title())
    if len(text) == 1 and unicodedata.category(text) in ("Ll", "Lu"):
        return text
    raise Unreadable(f"the character {text!a} has no meaning here", start, start + len(text))


def _with_bars(flat: Tokens) -> list[Token]:
    r"""`\left. F \right|_a^b` as `[F]_a^b`."""
    tokens, opened = list(flat), list[int]()
    for place, token in enumerate(tokens):
        if token.text in (_OPEN_START, r"\lvert"):
            opened.append(place)
        elif token.text == r"\rvert" and opened:
            start = opened.pop()
            if tokens[start].text == _OPEN_START and spelling(tokens[place + 1 : place + 2]) in ("_", "^"):
                tokens[start], tokens[place] = replace(tokens[start], text="["), replace(token, text="]")
    for place in opened:
        # The bar of a condition, typed as `\left| X > t \right.`.
        closers = [token.text for token in tokens[place:] if token.text in (_OPEN_END, r"\rvert")]
        if tokens[place].text == r"\lvert" and closers and r"\rvert" not in closers:
            tokens[place] = replace(tokens[place], text="|")
    return [token for token in tokens if token.text != _OPEN_START]


def _with_cases(flat: Tokens) -> list[Token]:
    r"""A `\left\{` that only a `\right.` closes starts cases. One that a later row closes is a bracket."""
    tokens, opened = list(flat), list[int]()
    for place, token in enumerate(tokens):
        if token.text == r"\{":
            opened.append(place)
        elif token.text == r"\}" and opened:
            opened.pop()
    for start in reversed(opened):
        depth = 0
        for place in range(start + 1, len(tokens)):
            depth += (tokens[place].text in CLOSERS) - (tokens[place].text in CLOSERS.values())
            if tokens[place].text == _OPEN_END and not depth:
                tokens[start] = replace(tokens[start], text=CASES)
                tokens[place] = replace(tokens[place], text=CLOSERS[CASES])
                break
    return [token for token in tokens if token.text != _OPEN_END]


def _nested(flat: Tokens) -> tuple[Token, ...]:
    levels: list[list[Token]] = [[]]
    opened: list[Token] = []
    for token in flat:
        if token.text in CLOSERS:
            if len(opened) == DEEPEST:
                raise TooLarge(f"brackets may nest {DEEPEST} deep", token.start, token.end)
            opened.append(token)
            levels.append([])
        elif token.text in CLOSERS.values():
            if not opened:
                raise Unreadable(f"this {token.text} closes no bracket", token.start, token.end)
            opener, items = opened.pop(), levels.pop()
            interval = bool(levels[-1]) and levels[-1][-1].text == r"\in" and opener.text in "(["
            # As in the subscript of an indicator, I_{[0,1)}(x).
            below = len(levels) > 1 and not levels[-1] and [t.text for t in levels[-2][-1:]] == ["_"]
            half_open = below and opener.text + token.text in ("[)", "(]")
            if (interval and token.text in ")]") or half_open:
                opener = replace(opener, text=opener.text + token.text)
            elif token.text != CLOSERS[opener.text]:
                cause = f"this {token.text} does not match the {opener.text} at character {opener.start + 1}"
                raise Unreadable(cause, token.start, token.end)
            levels[-1].append(Token(opener.text, opener.start, token.end, tuple(items), opener.upright))
        elif token.text != "&" or (opened and opened[-1].text.startswith(r"\begin")):
            levels[-1].append(token)
    if opened:
        raise Unreadable(f"this {opened[-1].text} is never closed", opened[-1].start, opened[-1].end)
    return tuple(levels[0])


def spelling(tokens: Tokens) -> str:
    """The tokens as text, without the braces and spaces that do not show."""

    def spelt(token: Token) -> str:
        if token.items is None:
            return token.letters or token.text + (" " if token.text[0] == "\\" else "")
        inside = "".join(map(spelt, token.items))
        return inside if token.text == "{" else token.text + inside + CLOSERS.get(token.text, "")

    return re.sub(r" (?![A-Za-z])", "", "".join(map(spelt, tokens)))


def split(tokens: Tokens, *separators: str) -> list[list[Token]]:
    """The stretches between separators, outside all brackets."""
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.text in separators:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def unbraced(tokens: Tokens) -> Tokens:
    """The tokens without any braces around them all."""
    while len(tokens) == 1 and tokens[0].text == "{":
        tokens = tokens[0].items or ()
    return tokens


def walk(tokens: Tokens) -> Iterator[Tokens]:
    """The tokens, and the items of each bracket within them."""
    yield tokens
    for token in tokens:
        if token.items:
            yield from walk(token.items)


def texts_in(tokens: Tokens) -> set[str]:
    return {token.text for level in walk(tokens) for token in level}


def refusal(cause: str, at: Token | Tokens, kind: type[Unreadable] = Unreadable) -> Unreadable:
    first, last = (at, at) if isinstance(at, Token) else (at[0], at[-1])
    return kind(cause, first.start, last.end)


class Cursor:
    """A place in a list of tokens. `around` is what to point at when the list is empty."""

    def __init__(self, tokens: Tokens, around: Token) -> None:
        self.tokens = list(tokens)
        self.place = 0
        self.around = around

    def __bool__(self) -> bool:
        return self.place < len(self.tokens)

    def peek(self, ahead: int = 0) -> Token | None:
        place = self.place + ahead
        return self.tokens[place] if place < len(self.tokens) else None

    def at(self, *texts: str) -> bool:
        return bool(self) and self.tokens[self.place].text in texts

    @property
    def last(self) -> Token:
        return self.tokens[self.place - 1] if self.place else self.around

    @property
    def rest(self) -> list[Token]:
        return self.tokens[self.place :]

    def take(self) -> Token:
        if not self:
            cause = "something must follow this" if self.place else "this is empty"
            raise refusal(cause, self.last)
        self.place += 1
        return self.last

    def skip(self, *texts: str) -> Token | None:
        return self.take() if self.at(*texts) else None

    def argument(self) -> Token:
        """What TeX would take as an argument, a group or one token, as a group."""
        owner, token = self.last, self.take()
        if token.text == "{":
            return token
        if token.is_number and owner.text not in "^_" and token.text.isdigit() and len(token.text) > 1:
            self.tokens.insert(self.place, Token(token.text[1:], token.start + 1, token.end))
            token = self.tokens[self.place - 1] = Token(token.text[0], token.start, token.start + 1)
        if token.text in (r"\frac", r"\sqrt", r"\bar") and owner.text == "^":
            groups = [self.take() for _ in range(2 if token.text == r"\frac" else 1)]
            if all(group.text == "{" for group in groups):
                return Token("{", token.start, self.last.end, (token, *groups))
        elif (
            token.text == "+"
            and owner.text in "^_"
            and (self.place < 3 or self.tokens[self.place - 3].is_bracket)
        ):
            # The positive part, (z)_+. After a power sign it must end the term, lest it be x^+2.
            if owner.text == "_" or not self or self.at("+", "-", ",", ".", "="):
                return Token("{", token.start, token.end, (token,))
        elif not (token.items is not None or token.letters or token.text in "+-^_") and not (
            token.is_number and len(token.text) > 1
        ):
            return Token("{", token.start, token.end, (token,))
        raise refusal(f"put braces around what follows {owner.text}", token)
