"""A law together with the notation that the manuscript has for it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import sympy as sp

from lawsmith.derivations.latex_reader.schemes import SchemeLetters
from lawsmith.derivations.laws.schemes import Scheme
from lawsmith.derivations.laws.symbols import Expr, G, Param, x
from lawsmith.derivations.manuscript.blocks import Position
from lawsmith.derivations.manuscript.notation import Abbreviations
from lawsmith.derivations.manuscript.properties import Property
from lawsmith.derivations.manuscript.records import NO_LAW, FoundLaw
from lawsmith.derivations.manuscript.scheme_words import SchemeWords


@dataclass(eq=False)
class KnownLaw:
    found: FoundLaw
    #: The index of the relation that defines it.
    place: int = -1
    #: The author's letter for its variable.
    variable: str = "x"
    #: The letters that a sub-model fixes, by the names of their symbols.
    values: dict[str, Expr] = field(default_factory=dict)
    #: The law that G stands for in its formulas, and the capital that the author writes for G.
    baseline: KnownLaw | None = None
    baseline_letter: str = "G"
    #: The capital and the subscript of each label of its cdf or density: ("F", "MO") for f_{MO}(x).
    labels: set[tuple[str, str]] = field(default_factory=set)
    #: The author's numbers of the equations that give its cdf and its density.
    numbers: set[str] = field(default_factory=set, kw_only=True)
    #: Which of its functions the text has stated.
    stated: set[str] = field(default_factory=set)
    #: The parameters as its label lists them.
    arguments: tuple[str, ...] = ()
    #: The values that the text leaves out of its domain, as in `a != 1`.
    excluded: Expr = sp.true
    #: The law that it is a special case of.
    parent: KnownLaw | None = None
    #: How it differs from the law that the same text defines otherwise.
    rival: str = ""

    @cached_property
    def params(self) -> dict[str, Param]:
        return {symbol.name: symbol for symbol in self.found.params}

    @property
    def tags(self) -> set[str]:
        return {tag.casefold() for _, tag in self.labels} | {alias.casefold() for alias in self.found.aliases}

    @property
    def has_power_series(self) -> bool:
        """Whether it is defined by a generic power series."""
        found = self.whole.found
        return SERIES_NOTE in (found.outer or found).assumed

    @property
    def whole(self) -> KnownLaw:
        """The most general law of which it is a special case."""
        return self.parent.whole if self.parent else self

    @property
    def as_printed(self) -> KnownLaw:
        """The family, if this is one over the trial baseline."""
        return self.parent if self.parent and not self.found.printed else self

    @cached_property
    def on_trial_baseline(self) -> KnownLaw:
        """A family has moments and likelihoods only over some baseline, so such claims are tried on one."""
        found = self.found
        over = FoundLaw(
            f"{found.name}_over_trial",
            found.at,
            found.params,
            _TRIAL.found.support,
            outer=found,
            inner=_TRIAL.found,
            printed=False,
        )
        return replace(self, found=over, baseline=_TRIAL, parent=self)


#: Its hazard is not constant and its scale is not 1, since either would hide slips. All its moments exist.
_TRIAL = KnownLaw(
    FoundLaw("trial", Position("", 0), (), (sp.S.Zero, sp.oo), "sf", sp.exp(-3 * x**2 / 4), printed=False)
)
TRIAL_NOTE = "tried on the baseline G(x) = 1 - exp(-3 x^2 / 4)"
#: It converges everywhere and has a closed inverse, and no two of its derivatives are equal.
SERIES_NOTE = "the power series C was tried as C(z) = z exp(z)"
#: For formulas that hold no law.
ALGEBRA = KnownLaw(NO_LAW)
#: For formulas in a cdf G, before any law is defined.
ANY_LAW = KnownLaw(FoundLaw("any_law", Position("", 0), (), None, "cdf", G, printed=False))


@dataclass(frozen=True)
class SchemeReading:
    """The scheme that a formula is read under. There is none if it seems to be one that is not modelled."""

    scheme: Scheme | None
    letters: SchemeLetters
    #: The section of the likelihood.
    section: int
    doubt: str = ""


@dataclass
class Knowledge:
    """What has been learnt of a manuscript so far."""

    abbreviations: Abbreviations
    #: Whether the text speaks of power series distributions.
    has_power_series: bool
    scheme_words: SchemeWords
    laws: list[KnownLaw] = field(default_factory=list)
    #: The labels whose meaning a formula has borne out.
    labels: dict[str, Property] = field(default_factory=dict)
    #: Whether the latest likelihood is not that of a plain sample.
    other_likelihood: bool = False
    #: The scheme that it was read under, if any.
    latest_scheme: SchemeReading | None = None
