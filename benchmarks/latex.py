"""How many displayed formulas of the five works the LaTeX reader reads, and whether it reads them right.

    python benchmarks/latex.py [FOLDER] [--list]

FOLDER holds KEY/source.txt and KEY/claims.tsv for each work. A display is left out if it is a matrix, or
damaged by the rule of `latex_sources.is_damaged`, which knows nothing of the reader.

Each display is read as it stands, for the model of the claim that points at it. Where it uses a name that
the model lacks, the work's nearest definition of that name is appended as a "where" clause; failing that,
the name is declared as an opaque symbol or function. What is read with nothing opaque is compared with
the claim's transcription.
"""

from __future__ import annotations

import argparse
import re
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import latex_sources
import sympy as sp
from latex_sources import Display, Snippet
from latex_values import NoValue, same

from lawsmith.derivations import catalogue
from lawsmith.derivations.claims import Statement
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.latex_reader import Reading, Unreadable, interpret
from lawsmith.derivations.latex_reader.errors import Ambiguous, UnknownSymbol
from lawsmith.derivations.latex_reader.layout import as_head
from lawsmith.derivations.latex_reader.reading import symbols_of
from lawsmith.derivations.latex_reader.tokens import split, tokenize
from lawsmith.derivations.laws.symbols import Expr, Param, u, x

#: Notation that a work fixes in words.
NOTATION = {
    "ogunde": {
        r"\varsigma": r"\varsigma = \zeta",
        r"\bar{\varsigma}": r"\bar{\varsigma} = 1 - \zeta",
        r"\bar{\zeta}": r"\bar{\zeta} = 1 - \zeta",
    },
    "nasiru": {r"\bar{z}": r"\bar{z}_i = 1 - z_i"},
}
#: The lines in which a work calls the baseline F and the model G.
SWAPPED = {"ocloo": range(706, 750), "nasiru": range(2640)}
VARIABLES = {"t": x, "y": x, "z": x, "p": u, "q": u}
_MOST_NAMES = 30
#: How many lines after a display its definitions may stand.
_REACH = 14


@dataclass
class Attempt:
    """One formula, and what had to be supplied to read it."""

    text: str
    clauses: list[str] = field(default_factory=list)
    opaque: list[Expr] = field(default_factory=list)
    reading: Reading | None = None
    refusal: Unreadable | None = None


def leaves(claim: Statement) -> Iterator[Statement]:
    if not hasattr(claim, "parts"):
        yield claim
    for part in getattr(claim, "parts", ()):
        yield from leaves(part)


def sides(claim: Statement, *names: str) -> list[Expr]:
    found = [getattr(claim, name) for name in names if hasattr(claim, name)]
    return [side for side in (*found, *getattr(claim, "steps", ())) if isinstance(side, sp.Expr)]


def definitions(math: list[Snippet]) -> dict[str, list[Snippet]]:
    """Every `name = formula` of a work, by the name less its subscripts."""
    found: dict[str, list[Snippet]] = {}
    for snippet in math:
        if "=" in snippet.text[:60] and not latex_sources.is_damaged(snippet.text):
            try:
                first, *others = split(tokenize(snippet.text), "=")
            except Unreadable:
                continue
            if len(others) == 1 and others[0] and (head := as_head(first)) and not head.arguments:
                found.setdefault(head.name.head, []).append(snippet)
    return found


class Opaque(sp.Symbol):
    """A symbol that is spelt as its name."""

    def _latex(self, printer: object) -> str:
        return str(self.name)


class Work:
    def __init__(self, key: str, folder: Path) -> None:
        self.key = key
        math = latex_sources.snippets(folder)
        self.displays = list(latex_sources.displays(folder, math))
        self.definitions = definitions(math)
        self.claims = {claim.id: claim for claim in catalogue.claims_of(key)}

    def attempt(self, text: str, display: Display, claim: Statement) -> Attempt:
        everything = sides(claim, "lhs", "rhs", "true", "printed", "smaller", "larger")
        symbols = [s for s in symbols_of(*everything) if isinstance(s, Param) or s in (x, u, sp.I)]
        equation = isinstance(claim, Equation)
        swapped = ["F = G"] * (display.snippet.first in SWAPPED.get(self.key, ()))
        attempt, borrowing = Attempt(text, [*swapped]), True
        for _ in range(_MOST_NAMES):
            try:
                whole = " where ".join([text, *attempt.clauses])
                reading = interpret(whole, claim.model, attempt.opaque, symbols, equation)
                # A display counts as read only if each of its formulas is.
                for refusal in (member.refusal for member in reading.members if member.refusal):
                    raise refusal
                attempt.reading = reading
                break
            except Unreadable as error:
                attempt.refusal = error
            if isinstance(attempt.refusal, UnknownSymbol):
                clause = self._clause(attempt.refusal, display, symbols) if borrowing else None
                if clause is None or clause in attempt.clauses:
                    attempt.opaque.append(_opaque(attempt.refusal))
                else:
                    attempt.clauses.append(clause)
            elif borrowing and attempt.clauses != swapped:
                # The fault may lie in a definition, which is not what is being measured.
                attempt, borrowing = Attempt(text, [*swapped]), False
            elif equation and "x_{p}" in attempt.refusal.cause and "p = u" not in attempt.clauses:
                attempt.clauses.append("p = u")
            else:
                break
        return attempt

    def _clause(self, name: UnknownSymbol, display: Display, symbols: list[Expr]) -> str | None:
        if stated := NOTATION.get(self.key, {}).get(name.stem):
            return stated
        if (name.key != name.stem or name.stem.isupper()) and (defined := self._definition(name, display)):
            return defined
        variable = VARIABLES.get(name.stem)
        fits = variable in symbols if name.key == name.stem else variable == x
        return f"{name.stem} = {variable}" if fits else None

    def _definition(self, name: UnknownSymbol, display: Display) -> str | None:
        """The first just after the display; or else the last before it that is about the same model."""
        subscripted, here = "_" in name.key, display.snippet
        found = [
            snippet
            for snippet in self.definitions.get(name.key.partition("_")[0], ())
            if snippet != here and ("_" in snippet.text.partition("=")[0]) == subscripted
        ]
        if after := [s for s in found if 0 <= s.first - here.last <= _REACH]:
            return after[0].text
        before = [s for s in found if s.last <= here.first and self._model(s) == self._model(here)]
        return before[-1].text if before and subscripted else None

    def _model(self, snippet: Snippet) -> str:
        """The model of the nearest display."""
        nearest = min(self.displays, key=lambda display: abs(display.snippet.first - snippet.first))
        return self.claims[nearest.ids[0]].model.name


def _opaque(name: UnknownSymbol) -> Expr:
    called = re.match(r"\s*(\\left|\\[bB]ig+l?)?\s*([(\[]|\\\{)", name.text[name.end :])
    # Before a bracket, a small letter other than these is a weight or an index, and so a factor.
    function = name.stem in "fghr" or not re.sub(r"\\math\w+", "", name.stem).islower()
    return sp.Function(name.spelt) if called and function else Opaque(name.key)


def compared(attempt: Attempt, claims: list[Statement]) -> str:
    if attempt.reading is None or attempt.reading.expr.has(*attempt.opaque):
        return "read"
    result = "read"
    for side in (side for claim in claims for side in sides(claim, "rhs", "printed")):
        with suppress(NoValue):
            if same(attempt.reading.expr, side):
                return "same"
            result = "differs"
    return result


@dataclass(frozen=True)
class Result:
    work: str
    display: Display
    #: matrix, damaged, ambiguous or refused; or read, which is same or differs where it could be compared.
    outcome: str
    #: The transcription's own note on damaged or ambiguous print.
    noted: str = ""
    attempts: tuple[Attempt, ...] = ()

    @property
    def is_read(self) -> bool:
        return self.outcome in ("read", "same", "differs")


def result_of(work: Work, display: Display) -> Result:
    text = display.snippet.text
    if latex_sources.is_matrix(text) or latex_sources.is_damaged(text):
        return Result(work.key, display, "matrix" if latex_sources.is_matrix(text) else "damaged")
    wholes = [work.claims[id] for id in display.ids]
    claims = [leaf for whole in wholes for leaf in leaves(whole)]
    noted = next((note for claim in (*wholes, *claims) for note in (claim.reading, claim.repair) if note), "")
    attempts = tuple(work.attempt(formula, display, claims[0]) for formula in latex_sources.formulas(text))
    if refusals := [attempt.refusal for attempt in attempts if attempt.reading is None]:
        outcome = "ambiguous" if isinstance(refusals[0], Ambiguous) else "refused"
    else:
        outcomes = {compared(attempt, claims) for attempt in attempts}
        outcome = next(outcome for outcome in ("differs", "same", "read") if outcome in outcomes)
    return Result(work.key, display, outcome, noted, attempts)


def _share(results: list[Result]) -> str:
    count = sum(result.is_read for result in results)
    return f"{count} of {len(results)} ({count / max(len(results), 1):.1%})"


def _row(name: str, results: list[Result]) -> list[object]:
    counts = Counter(result.outcome for result in results)
    intact = [result for result in results if result.attempts]
    differing = Counter(bool(result.noted) for result in results if result.outcome == "differs")
    return [
        name,
        len(results) - counts["matrix"],
        _share(intact),
        _share([result for result in intact if not result.noted]),
        counts["ambiguous"],
        counts["refused"],
        counts["same"] + counts["differs"],
        differing[True],
        differing[False],
    ]


_HEADER = [
    "Work",
    "Displays",
    "Read, of those whose brackets pair",
    "Read, of those also transcribed without a note",
    "Refused as ambiguous",
    "Refused otherwise",
    "Compared",
    "Differ, with a note",
    "Differ, without",
]


def _detail(result: Result) -> str:
    refusal = next((attempt.refusal for attempt in result.attempts if attempt.reading is None), "")
    place = f"{result.display.ids[0]}, line {result.display.snippet.first}"
    return f"- {result.outcome}: {place}: {refusal}" + (f" (note: {result.noted})" if result.noted else "")


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    options.add_argument("folder", nargs="?", type=Path, default=Path(__file__).parents[2] / "shared/sources")
    options.add_argument("--list", action="store_true", help="list what was refused or differs")
    arguments = options.parse_args()
    keys = [key for key in catalogue.SOURCES if (arguments.folder / key / "source.txt").is_file()]
    if not keys:
        print(
            f"Nothing to measure: {arguments.folder} does not hold the works' texts, which are not shipped."
        )
        return
    works = (Work(key, arguments.folder / key) for key in keys)
    results = [result_of(work, display) for work in works for display in work.displays]
    rows = [_row(key, [result for result in results if result.work == key]) for key in keys]
    for row in (_HEADER, ["---"] * len(_HEADER), *rows, _row("all", results)):
        print(f"| {' | '.join(map(str, row))} |")
    intact = [result for result in results if result.attempts]
    named = [r for r in intact if r.is_read and not any(attempt.opaque for attempt in r.attempts)]
    print(f"\n{len(named)} of the {len(intact)} were read with no opaque name.")
    print(f"{time.process_time():.0f} s of CPU.")
    if arguments.list:
        listed = [result for result in intact if result.outcome not in ("read", "same")]
        print("", *sorted(map(_detail, listed)), sep="\n")


if __name__ == "__main__":
    main()
