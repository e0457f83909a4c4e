"""The letters of a likelihood under a scheme: which part each plays, as the formula's own shape shows."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from lawsmith.derivations.latex_reader.names import Identifier, as_name, names_in, take_scripts
from lawsmith.derivations.latex_reader.tokens import Cursor, Token, Tokens, spelling, split, unbraced, walk
from lawsmith.derivations.laws import schemes
from lawsmith.derivations.laws.schemes import Scheme
from lawsmith.derivations.laws.symbols import last_failure, x

#: Stands for `\min(x_{r:n}, T)`. No letter is spelt so.
END = "end"
_OBSERVED, _REMOVED, _EVENTS = "xXtTyYzZ", "RrSs", (r"\delta", "d")
_LIMITS = ("T", r"\tau", "t", "y", "Y", "R", "u", "U", "v", "V", "c", "C", "b")
_COUNT = re.compile(r"[mrdDkKRJMN](\^\{\*\})?(_\{\w\})?|n(\^\{\*\}|_\{\w\})")
_TIME = re.compile(r"(T|\\tau|[tbcCUuLw]|\\omega|\\eta|\\xi)(\^\{\*\})?(_\{[0-9a-z]\})?|[xXyY]_\{[0cT]\}")


@dataclass(frozen=True)
class SchemeLetters:
    """Each field holds all the letters that seem to play one part. A formula that can be read has one."""

    #: The number of failures, and of units.
    counts: frozenset[str] = frozenset()
    size: str = "n"
    #: The letters of x_i, of R_i and of T_i.
    observed: frozenset[str] = frozenset()
    removals: frozenset[str] = frozenset()
    limits: frozenset[str] = frozenset()
    times: frozenset[str] = frozenset()
    #: Whether it holds the last failure, an event indicator, and n less the number of failures.
    has_last: bool = False
    has_event: bool = False
    has_survivors: bool = False
    #: Whether its time is defined as the earlier of two.
    has_end: bool = False

    @property
    def shown(self) -> list[Scheme]:
        """The schemes whose likelihood has just these letters."""
        if self.removals:
            return [schemes.PROGRESSIVE] * (not (self.times or self.limits))
        if not (self.counts or self.has_event):
            is_one = bool(self.times) != bool(self.limits)
            return [schemes.TRUNCATED if self.times else schemes.TRUNCATED_EACH] * is_one
        if self.has_end:
            return [schemes.HYBRID]
        if self.times:
            return [schemes.TYPE1, schemes.HYBRID] * (not self.has_last)
        return [schemes.TYPE2] * self.has_last

    def suit(self, scheme: Scheme) -> bool:
        """Whether none of them is foreign to the scheme."""
        if not scheme.is_censoring:
            is_other = self.times if scheme is schemes.TRUNCATED_EACH else self.limits
            return not (is_other or self.counts or self.has_event or self.has_end)
        if self.limits or (self.removals and scheme is not schemes.PROGRESSIVE):
            return False
        has_time = bool(self.times or self.has_end)
        return not (
            (has_time and scheme.time in (x, last_failure)) or (self.has_last and scheme is not schemes.TYPE2)
        )

    @property
    def is_plain(self) -> bool:
        return not (self.counts or self.removals or self.limits or self.times or self.has_end)

    @property
    def clash(self) -> str:
        """Why no one scheme can be read with them."""
        parts = {
            "numbers of failures": self.counts,
            "times": self.times,
            "series of removals": self.removals,
            "series of observations": {letter.lower() for letter in self.observed},
            "series of truncation times": self.limits,
        }
        said = (f"it has several {what} ({', '.join(sorted(f))})" for what, f in parts.items() if len(f) > 1)
        return next(said, "")


def place_in_sample(sub: Token) -> Tokens:
    """The `i` of `(i)`, `i:n`, `i:m:n` or `i,m,n`."""
    items = unbraced([sub])
    if len(items) == 1 and items[0].text in ("(", "["):
        items = items[0].items or ()
    first, *sizes = split(items, ":", ",", ";")
    is_ordered = len(sizes) in (1, 2) and spelling(sizes[-1]) in ("n", "N") and all(map(as_name, sizes))
    return first if is_ordered else items


def is_earlier_of_two(tokens: Tokens) -> bool:
    r"""Whether they spell `\min(x_{r:n}, T)`."""
    if len(tokens) != 2 or tokens[0].text != r"\min":
        return False
    inner = unbraced(tokens[1:])
    items = inner[0].items or () if len(inner) == 1 else inner
    names = [name for name in map(as_name, split(items, ",")) if name and not name.power]
    failures = [name for name in names if name.stem in _OBSERVED and name.sub and _is_at_count(name.sub)]
    return len(names) == len(split(items, ",")) == 2 and len(failures) == 1


def _is_at_count(sub: Token) -> bool:
    return bool((name := as_name(place_in_sample(sub))) and _COUNT.fullmatch(name.key))


def with_end_named(tokens: Tokens) -> list[Token]:
    found: list[Token] = []
    for token in tokens:
        if is_earlier_of_two([*found[-1:], token]):
            found[-1] = Token(END, found[-1].start, token.end)
        else:
            found.append(
                token if token.items is None else replace(token, items=tuple(with_end_named(token.items)))
            )
    return found


def _loops(tokens: Tokens) -> Iterator[tuple[str, str]]:
    """The index of each sum and product, and the letter that it runs up to from 1, if there is one."""
    for level in walk(tokens):
        for place in (place for place, token in enumerate(level) if token.text in (r"\sum", r"\prod")):
            _, below, above = take_scripts(Cursor(level[place + 1 :], level[place]))
            index, *start = map(spelling, split(unbraced([below]), "=")) if below else ["i"]
            end = as_name(split(unbraced([above]), "-")[0]) if above and start == ["1"] else None
            yield index, end.key if end else ""


def _differences(tokens: Tokens) -> Iterator[tuple[str, str]]:
    """The letters of each `n - r` that stands alone in brackets or in a power."""
    for level in walk(tokens):
        first, *rest = (as_name(part) for part in split(level, "-", "+"))
        if first and first.key in ("n", "N") and rest and rest[0] and level[1].text == "-":
            yield first.key, rest[0].key


def letters_of(
    formulas: Iterable[Tokens],
    is_parameter: Callable[[Identifier], bool],
    is_defined: Callable[[Identifier], bool],
    counts: Sequence[str] = (),
) -> SchemeLetters:
    """The letters of some formulas and of their definitions. `counts` serve where no sum shows the count."""
    tokens = [Token("(", 0, 0, tuple(with_end_named(formula))) for formula in formulas]
    loops, differences = list(_loops(tokens)), set(_differences(tokens))
    indices = {index for index, _ in loops}
    names = [name for name in names_in(tokens) if name.key not in indices and not is_parameter(name)]
    keys, free = {name.key for name in names}, {name.key for name in names if not is_defined(name)}
    size = "N" if ("N", "n") in differences or ("N" in keys and "n" not in keys) else "n"
    ends = {end for _, end in loops} | {second for _, second in differences}
    found = {key for key in (ends & keys) - {size} if _COUNT.fullmatch(key) or key == "n"}
    found = found or free.intersection(counts) - {size}

    places = [(name, spelling(place_in_sample(name.sub))) for name in names if name.sub and not name.marks]
    columns = {name.key: name.stem for name, place in places if place in indices and name.key in free}
    indexed = {*columns.values()}
    first = next((stem for stem in "xXtyYTzZ" if stem in indexed), "")
    limits = set() if found else (indexed - {first}).intersection(_LIMITS)
    spelt = {re.sub("[{}]", "", key) for key in found}
    lasts = {
        name.key: name.stem for name, at in places if at in spelt and name.stem not in (*_REMOVED, *"Cc")
    }
    indexed |= {stem for key, stem in lasts.items() if key in free and stem in _OBSERVED}
    return SchemeLetters(
        counts=frozenset(found),
        size=size,
        observed=frozenset((indexed - limits).intersection(_OBSERVED)),
        removals=frozenset(indexed.intersection(_REMOVED if found else ())),
        limits=frozenset(limits),
        times=frozenset(filter(_TIME.fullmatch, free - found - lasts.keys() - columns.keys())),
        has_last=bool(lasts),
        has_event=bool(indexed.intersection(_EVENTS)),
        has_survivors=any(second in found for _, second in differences),
        has_end=END in keys,
    )
