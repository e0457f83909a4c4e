"""Words in a display: asides such as "(by parts)", and descriptions such as "r is a positive integer".

Words are dropped only where they cannot change what the formula says. All others stay, and are refused.
"""

from __future__ import annotations

import re
from dataclasses import replace

from lawsmith.derivations.latex_reader.names import as_name
from lawsmith.derivations.latex_reader.tokens import (
    EULER,
    FALLING,
    GAP,
    KEYWORDS,
    RELATIONS,
    RISING,
    ROW,
    Token,
    Tokens,
    spelling,
    split,
)

_OPENERS = re.compile(
    r"let|letting|put|putting|set|setting|substitut\w+|taking|by|using|use|from|via|after|applying|since"
    r"|because|as|see|cf|say|note|recall|integrat\w+|expanding|simplif\w+|eq|eqn|equation|lemma"
    r"|theorem|definition|according",
    re.IGNORECASE,
)
#: An aside with one of these may change what is claimed, as "taking the limit" or "by dropping constants" do.
_WEIGHTY = re.compile(
    r"\\to|integers?|whole|even|odd|large|small|approx\w*|asymptot\w*|limit|tends?|constants?|ignor\w+"
    r"|neglect\w*|dropping|omitting|truncat\w+|case|equal|is|be|up|only|not|valid|un\w+",
    re.IGNORECASE,
)
_CONNECTIVES = re.compile(r"then|thus|hence|therefore|so", re.IGNORECASE)
_VERBS = ("is", "are", "denotes", "denote", "represents", "being")
_BREAKS = (",", ";", ROW, GAP, *KEYWORDS)
_FILLERS = re.compile(r"\b(the|an?|any|usual|well known|so called|respectively|s)\b")
#: How each letter is read. A work that describes it otherwise, as some do, must not be read our way.
_FUNCTIONS = {
    r"\Gamma()": r"(complete |euler )?gamma function",
    r"\Gamma(,)": r"(upper|complementary) incomplete gamma function",
    r"\gamma(,)": r"lower incomplete gamma function",
    "B(,)": r"(complete |euler )?beta function",
    r"\beta(,)": r"(complete |euler )?beta function",
    "B(;,)": r"incomplete beta function",
    r"\psi()": r"(di|tri|poly)gamma function|psi function",
    r"\Psi()": r"(di|tri|poly)gamma function|psi function",
    r"\Phi()": r"(cdf of )?standard normal( cdf| distribution( function)?)?",
    r"\phi()": r"(pdf|density) of standard normal( distribution)?|standard normal (pdf|density)",
    r"\zeta()": r"(riemann )?zeta function",
    "W()": r"(principal branch of )?lambert( w)? function",
    "W_{-1}()": r"((negative|lower) branch of )?lambert( w)? function",
    "E_{1}()": r"exponential integral( function)?",
    "G()": r"(baseline|parent) (cdf|distribution function)|cdf of (baseline|parent)( distribution)?",
    "g()": r"(baseline|parent) (pdf|density)|(pdf|density) of (baseline|parent)( distribution)?",
}
#: Descriptions of a symbol, each with the condition that it states.
_SYMBOLS = {
    r"((shape|scale|rate|location|tilt|additional|extra|model|and) )*parameters?": "",
    r"real( numbers?)?": "",
    r"positive( (real|shape|scale|rate|and|parameters?|numbers?|constants?))*": "> 0",
    r"positive integers?|natural numbers?": r"\in N",
    r"integers?|whole numbers?": r"\in Z",
}
_EULER = re.compile(r"euler( mascheroni)? constant")
_HYPERGEOMETRIC = re.compile(r"(gauss\w* |confluent |generali[sz]ed )?hypergeometric function")
_FACTORIALS = {
    r"pochhammer symbol|(rising|ascending) factorial": RISING,
    r"(falling|descending) factorial": FALLING,
}


def _is_word(token: Token) -> bool:
    return token.upright and token.text.isalpha() and len(token.text) > 1


def _opens(token: Token) -> bool:
    return _is_word(token) and bool(_OPENERS.fullmatch(token.text))


def _is_aside(tokens: Tokens) -> bool:
    return _opens(tokens[0]) and not any(_WEIGHTY.fullmatch(token.text) for token in tokens)


def _is_caption(group: Token) -> bool:
    """Whether brackets in text hold several words and no more, as "(the Lindley density)" does."""
    items = group.items or ()
    plain = all(item.upright and not _WEIGHTY.fullmatch(item.text) for item in items)
    words = all(item.text.isalnum() or item.text in ",.'" for item in items)
    return group.upright and plain and words and len(items) > 1 and _is_word(items[0])


def without_asides(tokens: Tokens) -> tuple[list[Token], list[list[Token]]]:
    """The tokens less their asides; and the relations in those, such as the z = 2x of "let z = 2x"."""
    kept: list[Token] = []
    remarks: list[Token] = []
    clauses: list[Token] = []
    place = 0
    while place < len(tokens):
        token, items = tokens[place], tokens[place].items or ()
        comma = Token(",", token.start, token.start)
        place += 1
        if token.text in "([" and items and (items[0].text in KEYWORDS or _is_condition(kept, items)):
            clauses += [comma, *items]
        elif token.text in "([" and items and (_is_aside(items) or _is_caption(token)):
            remarks += [comma, *items]
        elif _opens(token) and _is_aside(tokens[place - 1 : (end := _end_of_aside(tokens, place))]):
            remarks += [comma, *tokens[place:end]]
            place = end
        elif not (_is_word(token) and _CONNECTIVES.fullmatch(token.text)):
            kept.append(token)
            continue
        while kept and kept[-1].text in (",", ";", GAP):
            kept.pop()
        if kept and place < len(tokens) and kept[-1].text == tokens[place].text == "=":
            kept.pop()
        if not kept and place < len(tokens) and tokens[place].text == ",":
            place += 1
    cut = [replace(token, text=",") if _is_word(token) else token for token in remarks]
    stated = [part for part in split(cut, *_BREAKS) if any(t.text in ("=", *RELATIONS) for t in part)]
    return kept + clauses, stated


def _is_condition(before: Tokens, items: Tokens) -> bool:
    """Whether brackets hold a condition, as in `(x > 0)`, and not the event of `P(X > x)` or `I(x > 0)`."""
    if not (before and any(token.text in RELATIONS for token in items)):
        return False
    return before[-1].text in (",", ";", GAP, ROW)


def _end_of_aside(tokens: Tokens, start: int) -> int:
    """An aside without brackets runs to the end of its row, to a "where", or to an = that follows a word."""
    for place in range(start, len(tokens)):
        text = tokens[place].text
        if text in (ROW, "where") or (text == "=" and tokens[place - 1].upright):
            return place
    return len(tokens)


def without_descriptions(tokens: Tokens) -> list[Token]:
    """Each "NAME is ..." that we understand gives way to the condition or definition that it states."""
    kept: list[Token] = []
    place = 0
    while place < len(tokens):
        verb = tokens[place]
        place += 1
        if not (verb.upright and verb.text in _VERBS):
            kept.append(verb)
            continue
        end = place
        while end < len(tokens) and tokens[end].upright:
            end += 1
        while end > place and tokens[end - 1].text in (".", *_BREAKS):
            end -= 1
        words = " ".join(token.text.lower() for token in tokens[place:end] if token.text.isalpha())
        words = " ".join(_FILLERS.sub("", words).split())
        start = _start_of_subject(kept, several=verb.text == "are")
        stated = _stated(kept[start:], words, verb) if 0 < start < len(kept) else None
        if stated is None:
            kept.append(verb)
        else:
            kept[start:], place = stated or [replace(verb, text=",")], end
    return kept


def _start_of_subject(tokens: Tokens, several: bool) -> int:
    start = len(tokens) - len(split(tokens, *_BREAKS)[-1])
    while several and start and tokens[start - 1].text in (",", "and"):
        earlier = split(tokens[: start - 1], *_BREAKS)[-1]
        if not as_name(earlier) or len(earlier) == start - 1:
            break
        start -= len(earlier) + 1
    return start


def _stated(subject: Tokens, words: str, at: Token) -> list[Token] | None:
    """What the description says in symbols, which may be nothing; None if it is not understood."""

    def made(text: str) -> list[Token]:
        return [Token(part, at.start, at.end) for part in text.split()]

    named = split(subject, "=", r"\approx")[0]
    if _EULER.fullmatch(words) and as_name(named):
        return [*named, *made(f"= {EULER}")]
    for pattern, condition in _SYMBOLS.items():
        if re.fullmatch(pattern, words):
            related = any(token.text in ("=", *RELATIONS) for token in subject)
            if related:
                return None if condition else list(subject)
            return [*subject, *made(condition)] if condition else []
    if subject[0].text == "(":
        return next((made(kind) for text, kind in _FACTORIALS.items() if re.fullmatch(text, words)), None)
    if _HYPERGEOMETRIC.fullmatch(words):
        return [] if re.match(r"_\dF_\d", spelling(subject)) else None
    called = subject[-1].text == "("
    if (name := as_name(subject[:-1] if called else subject)) is None:
        return None
    signs = "".join(token.text for token in subject[-1].items or () if token.text in (",", ";"))
    stem = name.key if name.stem in ("W", "E") else name.stem
    keys = [f"{stem}({signs})"] if called else [f"{stem}()", "B(,)" if stem == "B" else ""]
    return [] if any(key in _FUNCTIONS and re.fullmatch(_FUNCTIONS[key], words) for key in keys) else None
