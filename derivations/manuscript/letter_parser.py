"""A parser of one relation under one law: what it has met so far, and what a plain letter stands for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import sympy as sp

from lawsmith.derivations.latex_reader import functions, life_tests, meanings
from lawsmith.derivations.latex_reader.names import Identifier, as_name, place_of
from lawsmith.derivations.latex_reader.parser import Parser
from lawsmith.derivations.latex_reader.tokens import Cursor, Token, Tokens, refusal, spelling
from lawsmith.derivations.laws.symbols import Expr, event, n, total, u, x
from lawsmith.derivations.manuscript.choices import Choices, OpenScope
from lawsmith.derivations.manuscript.known_laws import Knowledge, KnownLaw, SchemeReading
from lawsmith.derivations.manuscript.letters import (
    COUNTS,
    OBSERVED,
    PROBABILITIES,
    arguments_of,
    parameter,
    symbol_name,
    tag_of,
)
from lawsmith.derivations.manuscript.notation import Abbreviation
from lawsmith.derivations.manuscript.properties import Property
from lawsmith.derivations.manuscript.quantities import Meaning
from lawsmith.derivations.manuscript.ranges import plain_symbol
from lawsmith.derivations.manuscript.records import Call
from lawsmith.derivations.manuscript.relations import Relation

#: An x on the right of a label in another letter, as in `f(y) = exp(-x)`.
STRAY_X = sp.Symbol("x_stray", positive=True)
#: Letters that a series or a probability mostly keeps between 0 and 1.
_SMALL = ("z", "w", "v", "u", "p", "q")


@dataclass(frozen=True)
class Mention:
    """A name where it stands. The cursor is just after it, and so before any brackets."""

    name: Identifier
    group: Token | None
    cursor: Cursor
    #: Whether it is the whole left side of the relation.
    is_left: bool

    @cached_property
    def arguments(self) -> list[Tokens] | None:
        return arguments_of(self.group) if self.group else None

    @property
    def tag(self) -> str:
        """The subscript of a function, which may name a law. That of the mass `p_k` is its point."""
        return tag_of(self.name) if self.group else ""

    @property
    def has_several_arguments(self) -> bool:
        return functions.has_several_arguments(self.group)

    @property
    def only_lists_letters(self) -> bool:
        """Whether the brackets hold no more than X, or a list of parameters."""
        names = [as_name(entry) for entry in self.arguments or ()]
        single = len(names) == 1 and names[0] is not None
        if single and not any(name and (name.key in "XTY" or name.stem[0] == "\\") for name in names):
            return False
        return bool(names) and all(name and not name.power for name in names)


class LetterParser(Parser):
    """With `defining`, the letters that nothing defines are plain symbols, and G may be any cdf."""

    def __init__(
        self,
        knowledge: Knowledge,
        relation: Relation,
        law: KnownLaw,
        choices: Choices,
        defining: bool = False,
    ) -> None:
        super().__init__(OpenScope(law.found.subject, choices))
        self.knowledge, self.relation, self.law, self.choices = knowledge, relation, law, choices
        self.defining = defining
        #: In an equation that is being solved, the definitions next to it are equations too.
        self.solving = False
        #: The properties that a hint gives the left side.
        self.told: Sequence[Property] = ()
        #: The scheme of censoring or truncation that it is read under.
        self.under: SchemeReading | None = None
        #: Why a scheme that its section names may not be the one meant, or was not taken.
        self.scheme_doubt = ""
        #: The keys of all letters in the relation and in its abbreviations.
        self.spelt = knowledge.abbreviations.letters_of(relation)
        #: The relation whose tokens are being read, which is another inside an abbreviation.
        self.at = relation
        self.expanding: list[Abbreviation] = []
        #: Those of them that are recursions, each with the place of its running subscript.
        self.recurring: dict[Abbreviation, int] = {}
        #: The left side, while it is being read.
        self.left: Tokens = ()

        #: The letters met so far; those that nothing defines; and the variable's.
        self.letters: dict[str, Expr] = {}
        self.free: dict[Expr, str] = {}
        self.variable: str | None = None
        #: The capital that each law's cdf or density was given; and the subscripts of such functions.
        self.capitals: dict[KnownLaw | None, str] = {}
        self.tags: set[str] = set()

        #: What the left side was taken for. It has a topic if it is a quantity of the law.
        self.meaning: Meaning | None = None
        self.title = self.topic = ""
        self.left_abbreviation: Abbreviation | None = None
        self.is_derivative = self.is_at_variable = False
        #: The symbol in which the left side is a first derivative.
        self.unknown: Expr = None

        #: What the reading relied on.
        self.calls: list[Call] = []
        self.used: list[Abbreviation] = []
        self.doubts: list[str] = []
        self.notes: list[str] = []
        #: How many functions and quantities of laws were read, and whether one was taken at a changed point.
        self.law_terms = 0
        self.is_transformed = False
        #: Whether a probability was taken as the cdf at x.
        self.solved = False
        #: The formulas that stood for the estimators of parameters.
        self.estimators: dict[Expr, Expr] = {}
        #: When defining, the capital that stands for any cdf.
        self.baseline_letter = ""

        for key in sorted(self.spelt):
            if (value := self.of_law(key)) is not None:
                self.declare(key, value)

    @property
    def scheme_name(self) -> str:
        return self.scope.scheme.name if self.scope.scheme else ""

    def of_law(self, key: str) -> Expr | None:
        """The law's parameter with this letter, or the value that a sub-model gives it."""
        name = symbol_name(key)
        return self.law.params.get(name, self.law.values.get(name))

    def estimated(self, name: Identifier) -> Expr | None:
        return self.of_law(meanings.without_hat(name)) if name.stem.startswith(r"\hat{") else None

    def declare(self, key: str, value: Expr) -> Expr:
        self.letters[key] = value
        self.scope.vocabulary.entries[key] = [value]
        if value.is_Symbol:
            self.scope.vocabulary.symbols.append(value)
        return value

    def declare_variable(self, key: str) -> None:
        """Let a letter be x, unless it or x is taken."""
        if not (self.is_letter(key) or x in self.letters.values()):
            self.variable = key
            self.declare(key, x)

    def is_letter(self, key: str) -> bool:
        return key in self.scope.bound or key in self.letters or self.of_law(key) is not None

    def may_be_variable(self, name: Identifier) -> bool:
        usual = name.stem in (*OBSERVED, *PROBABILITIES, "k", "s", "v") or name.stem.startswith(r"\mathbf")
        return name.key in self.scope.bound or (usual and self.of_law(name.key) is None)

    @property
    def holds_variable(self) -> bool:
        letters = {self.variable, self.law.variable, "x"}
        return not self.defining and any(key.split("_")[0] in letters for key in self.spelt)

    def letter(self, mention: Mention) -> Expr:
        return self.to_power(self.value_of(mention.name), mention.name.power, mention.cursor)

    def value_of(self, name: Identifier) -> Expr:
        key = name.key
        if key in self.scope.bound:
            return self.scope.bound[key]
        if key in self.letters:
            return self.letters[key]
        if (value := self.of_law(key)) is not None:
            return self.declare(key, value)
        if re.fullmatch(r".*_\{[12]\}", key) and self.of_law(name.head) is not None and not self.defining:
            return self.numbered(key)
        for find in (
            partial(life_tests.value_of, self),
            self.estimated,
            self._constant,
            self._barred,
            self._observed,
        ):
            if (value := find(name)) is not None:
                return value
        return self.declare(key, plain_symbol(symbol_name(key)) if self.defining else self._new_symbol(name))

    def numbered(self, key: str) -> Expr:
        """A parameter of one of two variables of the law, such as `a_{1}`."""
        if key not in self.letters:
            like = self.law.params.get(symbol_name(key.rpartition("_")[0]))
            symbol = parameter(key, like.lower, like.upper, like.integer) if like else parameter(key)
            self.free[self.declare(key, symbol)] = key
        return self.letters[key]

    def _constant(self, name: Identifier) -> Expr | None:
        if name.key == r"\pi":
            # In a law that is being defined it may be a weight.
            return None if self.defining and self.choices.pick("pi", 2) else sp.pi
        if name.key == "i" and self.meaning and self.meaning.property.name == "characteristic function":
            return sp.I
        if name.key in (r"\gamma", "C", r"\gamma_{E}") and self.topic in ("entropy", "moment"):
            said = f"{self.relation.around.before} {self.relation.around.after} {self.relation.maths.tex}"
            likely = self.topic == "entropy" or bool(re.search(r"Euler|0[.,]577", said))
            if self.choices.pick("Euler", 2) != likely:
                self.notes.append(f"{name.key} is Euler's constant")
                return sp.EulerGamma
        return None

    def _barred(self, name: Identifier) -> Expr | None:
        chance = self.law.params.get("p")
        is_complement = (
            name.key == "q" and chance is not None and chance.upper == 1 and self.topic != "quantile"
        )
        if not (is_complement or name.key.startswith(r"\bar{")):
            return None
        inner = "p" if is_complement else name.key[len(r"\bar{") : -1]
        if inner in OBSERVED[:6] and not self.defining:
            if self.scope.is_censored:
                raise refusal(f"{name.key} may be a mean over the failures or over all units", name.token)
            return total(x) / n
        if (value := self.letters.get(inner, self.of_law(inner))) is None:
            return None
        self.notes.append(f"{name.key} was taken as 1 - {inner}")
        return 1 - value

    def _observed(self, name: Identifier) -> Expr | None:
        """`x_i` in a sum over the sample. Outside one, it and the quantile `x_p` are the variable."""
        if name.sub is None or name.marks:
            return None
        place, indices = spelling(place_of(name.sub)), self.scope.indices
        indexed = bool(indices) and any(key in place for key in self.scope.bound)
        if name.stem in (r"\delta", "d", "c") and indexed and indices[-1].over_sample:
            return meanings.observation(self, name, name.sub, event)
        if name.stem not in OBSERVED or self.of_law(name.stem) is not None:
            return None
        if indexed:
            return meanings.observation(self, name, name.sub, x)
        return x if place in ("i", "j", *PROBABILITIES) else None

    def observation(self, name: Identifier) -> Expr:
        """The observation with the subscript of `name`."""
        return self.value_of(replace(name, stem="x", marks=""))

    def _new_symbol(self, name: Identifier) -> Expr:
        key = name.key
        if self._is_variable(key):
            self.variable = self.variable or key
            return x
        if key == "n" or (key in ("N", "m") and "n" not in self.spelt and self._sums_to(key)):
            return n
        if key.split("_")[0] in PROBABILITIES and u not in self.letters.values():
            return u
        is_ratio = bool(name.power and self.scope.indices and not self.topic)
        small = key in _SMALL or is_ratio
        symbol = parameter(key, 0, 1 if small else sp.oo, integer=key in COUNTS and not small)
        self.free[symbol := STRAY_X if key == "x" else symbol] = key
        return symbol

    def _is_variable(self, key: str) -> bool:
        own, taken = self.law.variable, x in self.letters.values()
        if key not in (own, "x"):
            return key in ("t", "y", "X") and not taken and not {own, "x"} & self.spelt
        # An abbreviation may be written in another letter than the formula that uses it.
        return not taken or self.at is not self.relation or self.variable is None or bool(self.scope.indices)

    def _sums_to(self, key: str) -> bool:
        spelt = spelling(self.relation.tokens)
        return bool(re.search(rf"=1\^{key}|\^{key}_.=1", spelt) and re.search(r"[xty]_\(?[ij]", spelt))
