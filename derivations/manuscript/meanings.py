"""One reading of a relation's sides, for one law and one set of choices.

Wherever the text allows several readings, `Choices` picks one. Reading again with other picks gives the rest.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import sympy as sp

from lawsmith.derivations.latex_reader import bounded, expectations, functions, laws, meanings
from lawsmith.common.errors import InputError
from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.reading import guarded
from lawsmith.derivations.latex_reader.names import Identifier, as_name, place_of, take_name
from lawsmith.derivations.latex_reader.parser import Parser
from lawsmith.derivations.latex_reader.scope import Scope
from lawsmith.derivations.latex_reader.tokens import Cursor, Token, Tokens, refusal, spelling, split, unbraced, walk
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.symbols import Expr, G, event, g, n, total, u, x
from lawsmith.derivations.manuscript import quantities
from lawsmith.derivations.manuscript.known_laws import ALGEBRA, KnownLaw
from lawsmith.derivations.manuscript.letters import (
    COUNTS,
    PROBABILITIES,
    arguments_of,
    names_in,
    parameter,
    symbol_name,
    tag_of,
)
from lawsmith.derivations.manuscript.notation import Abbreviation, Abbreviations, entries, is_superscript_tag
from lawsmith.derivations.manuscript.properties import Property, is_label
from lawsmith.derivations.manuscript.quantities import Meaning
from lawsmith.derivations.manuscript.ranges import plain_symbol
from lawsmith.derivations.manuscript.records import Call
from lawsmith.derivations.manuscript.relations import UNREAD, Relation

#: The quantile function of a family's baseline.
BASELINE_QUANTILE = sp.Function("baseline_quantile")
#: A power series C stands for any, and is tried as this one. It converges everywhere, and no two of its
#: derivatives are equal.
SERIES_NOTE = "the power series C was tried as C(z) = z exp(z)"
#: So many of the likeliest quantities are tried for a name.
_MOST_QUANTITIES = 5
#: A reading departs from the likeliest in so many choices at most.
_MOST_PICKS = 3
_OBSERVED = ("x", "X", "t", "T", "y", "Y", "z", "Z", "w")
_OF_LIKELIHOOD = re.compile(r"(\\log ?)?\(?(\\ell ?|l|L|LL|\\mathcal ?L)(_[A-Za-z])?(\([^()]*\))?\)?")
_EXPECTATIONS = ("E", r"\mathbb{E}", r"\mathbf{E}", "V", "Var", "var", r"\mathbb{V}", "P", "Pr", r"\mathbb{P}")


class NeedsBaseline(Exception):
    """The formula about a family is no function of G and g at one point."""


class NeedsLaw(Exception):
    """The formula holds a function or a quantity of a law, and was read without one."""


class _Grouping(NamedTuple):
    cause: str
    place: int


@dataclass
class Choices:
    picks: Mapping[Hashable, int] = field(default_factory=dict)
    #: How many ways there were at each choice that came up.
    seen: dict[Hashable, int] = field(default_factory=dict)

    def pick(self, key: Hashable, ways: int) -> int:
        if ways > 1:
            self.seen[key] = ways
        return min(self.picks.get(key, 0), ways - 1)

    @property
    def is_of_notation(self) -> bool:
        """Whether it departs from the likeliest reading in how the signs group, and not in what names mean."""
        return bool(self.picks) and all(isinstance(key, _Grouping) for key in self.picks)

    @classmethod
    def in_turn(cls) -> Iterator[Choices]:
        """The likeliest picks, then those that differ in one, and so on. Each must be used before the next."""
        waiting: deque[dict[Hashable, int]] = deque([{}])
        met: set[frozenset[tuple[Hashable, int]]] = set()
        while waiting:
            choices = cls(waiting.popleft())
            yield choices
            for key, ways in choices.seen.items() if len(choices.picks) < _MOST_PICKS else ():
                for way in range(1, ways if key not in choices.picks else 0):
                    picks = {**choices.picks, key: way}
                    if frozenset(picks.items()) not in met:
                        met.add(frozenset(picks.items()))
                        waiting.append(picks)


def read_safely(read: Callable[..., Expr], *arguments: Any) -> tuple[Expr | None, str]:
    """The value, or why there is none."""
    try:
        return guarded("", "the formula", lambda _: read(*arguments)), ""
    except Unreadable as error:
        return None, error.cause
    except InputError as error:
        return None, str(error)
    except (NeedsBaseline, NeedsLaw) as error:
        return None, type(error).__name__


@dataclass
class Knowledge:
    """What has been learnt of a manuscript so far."""

    abbreviations: Abbreviations
    laws: list[KnownLaw] = field(default_factory=list)
    #: The labels whose meaning a formula has borne out.
    labels: dict[str, Property] = field(default_factory=dict)
    #: Whether the latest likelihood is not that of a plain sample.
    other_likelihood: bool = False
    #: Whether the text speaks of power series distributions.
    has_power_series: bool = False


class _OpenScope(Scope):
    """Letters are declared as they come, and a doubtful notation is a choice."""

    def __init__(self, law: KnownLaw, choices: Choices) -> None:
        super().__init__(law.found.subject, ())
        self.choices = choices
        self.vocabulary.entries = {}

    def either(self, cause: str, at: Token | Tokens, ways: int = 2) -> int:
        first = at if isinstance(at, Token) else at[0]
        return self.choices.pick(_Grouping(cause, first.start if ways > 2 or "/" in cause else 0), ways)


class ManuscriptParser(Parser):
    """With `defining`, the letters that nothing defines are plain symbols, and G may be any cdf."""

    def __init__(
        self, knowledge: Knowledge, relation: Relation, law: KnownLaw, choices: Choices, defining: bool = False
    ) -> None:
        super().__init__(_OpenScope(law, choices))
        self.knowledge, self.relation, self.law, self.choices = knowledge, relation, law, choices
        self.defining = defining
        #: The relation whose tokens are being read, which is another inside an abbreviation.
        self.at = relation
        self.spelt = knowledge.abbreviations.letters_of(relation)
        #: The letters met so far; those that nothing defines; and the variable's.
        self.letters: dict[str, Expr] = {}
        self.free: dict[Expr, str] = {}
        self.variable: str | None = None
        #: What the left side was taken for.
        self.meaning: Meaning | None = None
        self.title = self.topic = ""
        self.calls: list[Call] = []
        self.used: list[Abbreviation] = []
        self.doubts: list[str] = []
        self.notes: list[str] = []
        #: Whether a probability was taken as the cdf at x.
        self.solved = False
        #: In an equation that is being solved, a letter that the equation before it gives is an unknown.
        self.solving = False
        #: Whether the left side names a derivative; and whether a function of the law is taken at a changed point.
        self.is_derivative = self.is_transformed = False
        #: The subscripts of the functions of laws.
        self.tags: set[str] = set()
        #: How many functions and quantities of laws were read, and the abbreviation that the left side is.
        self.law_terms = 0
        self.left_abbreviation: Abbreviation | None = None
        #: The formulas that stood for the estimators of parameters.
        self.estimators: dict[Expr, Expr] = {}
        #: The parameter in which the left side is a derivative of the likelihood.
        self.unknown: Expr = None
        #: When defining, the capital that stands for any cdf.
        self.baseline_letter = ""
        #: The property that a hint gives the left side.
        self.told: Sequence[Property] = ()
        self._left: Tokens = ()
        self._capitals: dict[KnownLaw | None, str] = {}
        self._expanding: list[Abbreviation] = []
        for key in self.spelt:
            if (value := self._of_law(key)) is not None:
                self._declare(key, value)

    def side(self, tokens: Tokens, left: bool = False) -> Expr:
        if unread := next((token for token in tokens if token.text.startswith(UNREAD)), None):
            raise refusal(unread.text.removeprefix(UNREAD), unread)
        self._left = tokens if left else ()
        self.scope.tokens = tokens
        self.scope.start_member()
        if left and tokens[0].text == r"\log" and _OF_LIKELIHOOD.fullmatch(spelling(tokens)):
            self.title, self.topic = "log-likelihood", "loglik"
            return self._get(self.law, "loglik")
        value = self.whole(tokens, tokens[0])
        # The logarithm of a likelihood.
        value = value.replace(lambda z: isinstance(z, sp.log) and isinstance(z.args[0], sp.exp), lambda z: z.args[0].exp)
        return bounded.sized(value, tokens[0])

    def _of_law(self, key: str) -> Expr | None:
        name = symbol_name(key)
        return self.law.params.get(name, self.law.values.get(name))

    def _declare(self, key: str, value: Expr) -> Expr:
        self.letters[key] = value
        self.scope.vocabulary.entries[key] = [value]
        if value.is_Symbol:
            self.scope.vocabulary.symbols.append(value)
        return value

    def declare_parameter(self, key: str) -> None:
        self._declare(key, plain_symbol(symbol_name(key)))

    def declare_variable(self, key: str) -> None:
        self.variable = key
        self._declare(key, x)

    def _is_letter(self, key: str) -> bool:
        return key in self.scope.bound or key in self.letters or self._of_law(key) is not None

    def named(self, cursor: Cursor) -> Expr:
        meanings.bar_over_call(cursor)
        if cursor.at(r"\mathbf") and not self._is_bold_name(cursor):
            cursor.take()
            return self.factor(cursor)
        start = cursor.peek()
        name = take_name(cursor)
        group = functions.argument_list(cursor)
        is_left = bool(self._left) and start is self._left[0] and len(cursor.rest) == (group is not None)
        if name.key == "e" and (name.token.upright or not self._is_letter("e")):
            return self.to_power(sp.E, name.power, cursor)
        if name.key == "d" and (value := self._differential(name, cursor)) is not None:
            return value
        ways = list(self._ways(name, group, cursor, is_left and self.at is self.relation))
        if not ways:
            raise refusal(f"{name.key}(...) is a function that the text does not define", name.token)
        return ways[self.choices.pick((name.head, bool(name.sub), is_left), len(ways))]()

    def _is_bold_name(self, cursor: Cursor) -> bool:
        name = as_name(cursor.rest[:2])
        return name is not None and name.stem in (r"\mathbf{E}", r"\mathbf{B}")

    def _ways(self, name: Identifier, group: Token | None, cursor: Cursor, is_left: bool) -> Iterator[Callable[[], Expr]]:
        """The meanings of a name, likeliest first."""
        arguments = arguments_of(group) if group else None
        several = functions.has_several_arguments(group)
        plain = as_name(arguments[0]) if arguments else None
        # Brackets with one variable in them hold an argument, and no factor.
        called = several or bool(plain and not plain.power and self._may_be_variable(plain))
        called = called or bool(plain and not plain.power and not self.defining and not self._is_letter(name.key) and name.stem[0] == "\\" and name.key != r"\pi")
        called = called or bool(group and name.sub and name.stem in "FfGgQ" and tag_of(name).isupper())
        letter = partial(self._letter, name, cursor)
        if self._is_letter(name.key) and not several:
            function = called and name.key not in self.scope.bound and name.stem in ("f", "g", "h", "F", "G", "p", "r", r"\lambda", r"\tau")
            if not (function and (is_left or name.stem in "fghFG")):
                yield letter
                if not function:
                    return
        if name.stem.startswith(r"\hat{") and (symbol := self._of_law(meanings.without_hat(name))) is not None:
            # An estimator is the unknown of its equation, unless it is a function of other parameters.
            if is_left or not (group and self._lists_parameters(group)):
                cursor.place += bool(is_left and group)
                yield partial(self.to_power, symbol, name.power, cursor)
                return
            called = True
        if name.key in _EXPECTATIONS and group and _random_letter(group, self.law.variable):
            yield partial(self._expectation, name, group, cursor, is_left)
            return
        if is_left and (slope := self._slope_named(name, arguments, cursor)):
            yield slope
        if is_left and group is None and self._is_drawn(name):
            yield self._drawn
        defined = self._abbreviations(name, arguments)
        if self.knowledge.has_power_series and (series := self._power_series(name, group, cursor, defined)):
            yield series
            called = bool(group)
        if (slope := self._derivative_named(name, group, cursor, is_left)) and not any(each.label.name.key == name.key and self.knowledge.abbreviations.explains(each, self.at) for each in defined):
            yield slope
        parameters = {key for key in self.spelt if self._of_law(key) is not None}
        named = quantities.meanings(name, arguments, parameters, self.knowledge.labels, self.relation.around if is_left else None, self.told if is_left else ())
        named = self._ranked(named, name, is_left)[:_MOST_QUANTITIES]
        if named and named[0].certain and named[0].weight > 3:
            # Only the words can set a sure label aside.
            named = [each for each in named if each.certain or each.weight > 1 or each.property.takes == "x"]
        if not self.scope.is_discrete and not arguments:
            named = [each for each in named if each.property.takes != "x"]
        if self.defining:
            named = [each for each in named if each.property.takes == "x" and name.stem[-2:].strip("{}") in "FfGgHhSR"]
        special = functions.is_special(name, group) and not tag_of(name).isupper()
        special = special and not (is_left and any(each.certain and each.weight > 2 and name.stem != r"\Phi" for each in named))
        explained = [each for each in defined if self.knowledge.abbreviations.explains(each, self.at)]
        if self.defining or ((self.law.found.is_family or self.law.baseline) and name.stem[-2:].strip("{}").upper() == self.law.baseline_letter):
            # A family is over any baseline, whichever the text goes on to take.
            explained = [each for each in explained if name.stem[-2:].strip("{}") not in "FfGg" or name.sub]
        sure = [each for each in named if each.certain and not special and not (explained and not is_left)]
        of_law = name.stem in ("G", "g", r"\bar{G}") and group is not None
        sure += [each for each in named[:1] if of_law and each not in sure and not explained]
        ways: list[Callable[[], Expr]] = [partial(self._quantity, each, name, cursor, is_left) for each in sure]
        if sure:
            defined = [each for each in defined if each in explained or each.relation.index < self.at.index]
        written = [partial(self._abbreviated, each, name, cursor, called, is_left) for each in defined]
        of_special = [partial(self._special, name, cursor)] * special
        # A text that defines a special function in the usual way is read faster by ours.
        ways += [*of_special, *written] if name.stem in (r"\mathcal{B}", r"\beta", r"\Gamma", r"\gamma", r"\psi", r"\Phi") and not name.sub or name.stem in ("I", "B") or spelling([name.sub] if name.sub else []) == "1" and name.stem == r"\psi" else [*written, *of_special]
        if name.stem in PROBABILITIES and not called and self.topic == "quantile":
            known = self.knowledge.abbreviations
            if not defined or {"x", self.law.variable} & known.letters(defined[0].bodies[0], defined[0].relation, PROBABILITIES):
                ways.insert(0, letter)
        elif name.key in PROBABILITIES and not called and self._in_x():
            ways.append(partial(self._probability_at_x, name, cursor))
        others = [partial(self._quantity, each, name, cursor, is_left) for each in named if each not in sure]
        if called or special:
            yield from (*ways, *others, *([letter] if self._is_letter(name.key) and not several else []))
        elif name.key in ("G", "g", r"\bar{G}") and not defined and self.law.found.is_family:
            yield partial(self._bare_baseline, name, cursor)
        elif is_left or (named and named[0].point and not group) or name.stem in (r"\mu", r"\sigma") and not self.defining or (group and name.stem in ("G", "g", "Q", "F", "f")):
            yield from (*ways, *others, letter)
        elif defined and not name.sub and not self.knowledge.abbreviations.is_in_force(defined[0], self.at):
            yield from (letter, *ways)
        else:
            yield from (*ways, letter)

    def _power_series(
        self, name: Identifier, group: Token | None, cursor: Cursor, defined: Sequence[Abbreviation]
    ) -> Callable[[], Expr] | None:
        is_coefficient = name.stem == "a" and name.sub is not None and spelling([name.sub]) in self.scope.bound
        is_function = name.key.rstrip("'") == "C" and group is not None and not functions.has_several_arguments(group)
        special = [each for each in defined if self.knowledge.abbreviations.explains(each, self.at) and r"\sum" not in spelling(each.bodies[0])]
        if special or not (is_coefficient or is_function):
            return None

        def value() -> Expr:
            self.notes.append(SERIES_NOTE)
            if name.sub:
                return self.to_power(1 / sp.factorial(self.inside(name.sub) - 1), name.power, cursor)
            z = self.inside(cursor.take())
            if name.power and spelling([name.power]) == "-1":
                return self.raised(sp.LambertW(z), cursor)
            return functions.powered(self, name, (z + len(name.marks)) * sp.exp(z), cursor)

        return value

    def _derivative_named(self, name: Identifier, group: Token | None, cursor: Cursor, is_left: bool) -> Callable[[], Expr] | None:
        """`M'(0)` is a derivative in the first argument, and `g_{ta}` one in the arguments t and a."""
        primes = len(name.marks) if set(name.marks) == {"'"} and name.stem not in (r"\mu", r"\psi", r"\Psi", r"\Gamma", "m", "C") else 0
        order = re.fullmatch(r"\(([1-4])\)", spelling([name.power])) if name.power and name.stem in "FfGgMK" and group else None
        if order and not any(each.label.name.power for each in self.knowledge.abbreviations.meanings(name, self.at) if each.relation.index < self.at.index and each in self.knowledge.abbreviations.trusted):
            primes, name = int(order[1]), replace(name, power=None)
        base = replace(name, marks="", power=None, sub=name.sub if primes else None)
        by: list[Identifier] = []
        if not primes:
            own = self.knowledge.abbreviations.meanings(base, self.at) if name.sub and not name.marks else []
            formals = {token.text for each in own[:1] for entry in each.label.arguments or () for level in walk(entry) for token in level}
            named = list(names_in([name.sub])) if name.sub and len(formals) > 1 and not own[0].label.name.sub else []
            by = [each for each in named for _ in range(2 if each.power else 1)]
            if not by or not all(each.key in formals and each.key not in self.scope.bound for each in by):
                return None
        elif group is None or not (self.knowledge.abbreviations.meanings(base, self.at) or name.stem in "FfGgSMhHQK"):
            return None

        def value() -> Expr:
            at = name.token
            tokens = [replace(at, text=name.stem), *([replace(at, text="_"), name.sub] if primes and name.sub else [])]
            rest = [cursor.take()] if group else []
            before, self._left = self._left, ()
            if primes and group:
                first, *others = split(group.items or (), ",", ";")
                if is_left and (letter := as_name(first)) and name.stem not in "MKQ" and x not in self.letters.values():
                    self.declare_variable(letter.key)
                point, z = self.whole(first, group), sp.Dummy("z", real=True)
                with self.scope.binding({"point": z}):
                    found = self.whole([*tokens, replace(group, items=(replace(at, text="point"), *(group.items or ())[len(first) :]))], at)
                for _ in range(primes):
                    found = differentiate(found, z)
                found = bounded.substituted(found, {z: point}, group)
            else:
                found = self.whole([*tokens, *rest], at)
                for each in by:
                    found = differentiate(found, self._by(each))
            self._left, self.is_derivative = before, self.is_derivative or is_left
            return functions.powered(self, name, found, cursor)

        return value

    def _is_drawn(self, name: Identifier) -> bool:
        """Whether it is the x of `x = a formula in u`."""
        own = name.stem.lower() in ("x", "t", "y", self.law.variable) and not name.power and not name.marks
        plain = tag_of(name) in ("", "i", "j") and self._of_law(name.key) is None
        return own and plain and any(key.split("_")[0] in PROBABILITIES and self._of_law(key) is None for key in self.spelt)

    def _drawn(self) -> Expr:
        self.title = self.topic = "quantile"
        value = self._get(self.law, "quantile")
        if re.search(r"generat|simula|random|gera|aleat|sampl", self.relation.around.lead.lower()) or "U" in self.spelt:
            if self.choices.pick("uniform", 2):
                self.notes.append("the uniform variable is 1 minus the probability")
                return value.xreplace({u: 1 - u})
        return value

    def _ranked(self, named: list[Meaning], name: Identifier, is_left: bool) -> list[Meaning]:
        if is_left and self.told:
            return [replace(each, certain=True) for each in named if each.property in self.told]
        if any(each.property.takes == "sample" for each in named):
            # L is the likelihood where it is a product, or its logarithm is taken.
            texts = {token.text for level in walk(self.relation.tokens) for token in level}
            logged = not is_left or (r"\prod" in texts and r"\log" not in texts)
            first = "likelihood" if logged and name.stem in ("L", r"\mathcal{L}") else ""
            if is_left and r"\prod" not in texts and r"\log" in texts:
                first = "log-likelihood"
            named = sorted(named, key=lambda each: each.property.name != first)
        return [each for each in named if each.property.takes != "sample" or is_left or not self._is_letter(name.key)]

    def _in_x(self) -> bool:
        letters = {self.variable, self.law.variable, "x"}
        return not self.defining and any(key.split("_")[0] in letters for key in self.spelt)

    def _may_be_variable(self, name: Identifier) -> bool:
        if name.key in self.scope.bound:
            return True
        return self._of_law(name.key) is None and (name.stem in (*_OBSERVED, *PROBABILITIES, "k", "s", "v") or name.stem.startswith(r"\mathbf"))

    def _abbreviations(self, name: Identifier, arguments: Sequence[Tokens] | None = None) -> list[Abbreviation]:
        if name.key in self.scope.bound or name.key == self.variable:
            return []
        found = self.knowledge.abbreviations.meanings(name, self.at, len(arguments or ()))
        if arguments and len(arguments) == 1:
            # The brackets may hold a factor.
            found = found or self.knowledge.abbreviations.meanings(name, self.at)
        found = [each for each in found if each not in self._expanding and each.relation is not self.relation]
        if name.stem in ("x", "X", self.law.variable) and not name.marks:
            return []
        if self.solving and not arguments:
            found = [each for each in found if abs(each.relation.index - self.relation.index) > 8]
        if self.defining:
            return [each for each in found if not each.is_number and not each.reversed and self._is_near(each)]
        return [each for each in found if not each.is_number or self.knowledge.abbreviations.explains(each, self.at) or name.sub]

    def _is_near(self, abbreviation: Abbreviation) -> bool:
        """A law's parameter may have the letter of an abbreviation from far away, but a function has not."""
        if self.knowledge.abbreviations.explains(abbreviation, self.at):
            return True
        near = abbreviation.relation.around.paragraph >= self.at.around.paragraph - 1
        stem = abbreviation.label.name.stem
        plain = abbreviation.label.arguments is None and not abbreviation.label.name.sub and stem not in "uvwzAB" and stem[:4] != r"\bar"
        return self.knowledge.abbreviations.is_in_force(abbreviation, self.at) and (near or not plain)

    def _letter(self, name: Identifier, cursor: Cursor) -> Expr:
        return self.to_power(self._value_of(name), name.power, cursor)

    def _value_of(self, name: Identifier) -> Expr:
        key, scope = name.key, self.scope
        if key in scope.bound:
            return scope.bound[key]
        if key in self.letters:
            return self.letters[key]
        if (value := self._of_law(key)) is not None:
            return self._declare(key, value)
        if key == r"\pi" and not (self.defining and self.choices.pick("pi", 2)):
            return sp.pi
        if name.stem.startswith(r"\hat{") and (value := self._of_law(meanings.without_hat(name))) is not None:
            return value
        if re.fullmatch(r"\\bar\{[xXtTyY]\}", key) and not self.defining:
            return total(x) / n
        if key.startswith(r"\bar{") and (value := self.letters.get(key[5:-1], self._of_law(key[5:-1]))) is not None:
            self.notes.append(f"{key} was taken as 1 - {key[5:-1]}")
            return 1 - value
        if name.sub and not name.marks and (value := self._observed(name, name.sub)) is not None:
            return value
        if key == "i" and self.meaning and self.meaning.property.name == "characteristic function":
            return sp.I
        if key in (r"\gamma", "C", r"\gamma_{E}") and not self.defining and self._is_euler():
            self.notes.append(f"{key} is Euler's constant")
            return sp.EulerGamma
        return self._declare(key, self._new_symbol(key, is_ratio=bool(name.power and self.scope.indices)))

    def _is_euler(self) -> bool:
        said = f"{self.relation.around.before} {self.relation.around.after} {self.relation.maths.tex}"
        likely = self.topic == "entropy" or bool(re.search(r"Euler|0[.,]577", said))
        return self.topic in ("entropy", "moment") and self.choices.pick("Euler", 2) != likely

    def _observed(self, name: Identifier, sub: Token) -> Expr | None:
        place = spelling(place_of(sub))
        indexed = bool(self.scope.indices) and any(key in place for key in self.scope.bound)
        if name.stem in (r"\delta", "d", "c") and indexed and self.scope.indices[-1].over_sample:
            return meanings.observation(self, name, sub, event)
        if name.stem not in _OBSERVED or self._of_law(name.stem) is not None:
            return None
        if indexed:
            return meanings.observation(self, name, sub, x)
        return x if place in ("i", "j", *PROBABILITIES) else None

    def _new_symbol(self, key: str, is_ratio: bool) -> Expr:
        if self.defining:
            return plain_symbol(symbol_name(key))
        own = self.law.variable
        taken = x in self.letters.values()
        if key in (own, "x") or (key in ("t", "y", "X") and not taken and not {own, "x"} & self.spelt):
            # An abbreviation may be written in another letter than the formula that uses it.
            if not taken or self.at is not self.relation or self.variable is None or self.scope.indices:
                self.variable = self.variable or key
                return x
        if key == "n" or (key in ("N", "m") and "n" not in self.spelt and self._sums_to(key)):
            return n
        if key.split("_")[0] in PROBABILITIES and u not in self.letters.values():
            return u
        if key == "x":
            self.free[symbol := sp.Symbol("x_free", positive=True)] = key
            return symbol
        # A series is mostly meant where its ratio is small.
        small = key in ("z", "w", "v", "u", "p", "q") or (is_ratio and not self.topic)
        symbol = parameter(key, 0, 1 if small else sp.oo, integer=key in COUNTS and not small)
        self.free[symbol] = key
        return symbol

    def _sums_to(self, key: str) -> bool:
        spelt = spelling(self.relation.tokens)
        return bool(re.search(rf"=1\^{key}|\^{key}_.=1", spelt) and re.search(r"[xty]_\(?[ij]", spelt))

    def _differential(self, name: Identifier, cursor: Cursor) -> Expr | None:
        """Outside an integral, `du` is the derivative of u in x, so that `dx` is 1."""
        after = cursor.peek()
        if self.defining or self._is_letter("d") or name.power or not after or after.text not in "uvwxyzt":
            return None
        if not re.match(r"-?d[a-z]$|.*d[a-z]$", spelling(self.relation.sides[0].tokens)):
            return None
        self.doubts.append("the differentials were read as derivatives")
        return differentiate(self.factor(cursor), x)

    def _probability_at_x(self, name: Identifier, cursor: Cursor) -> Expr:
        self.solved = True
        self.notes.append(f"{name.key} is the cdf at the point")
        return self.to_power(self._get(self.law, "cdf"), name.power, cursor)

    def _bare_baseline(self, name: Identifier, cursor: Cursor) -> Expr:
        self.law_terms += 1
        return self.to_power({"G": G, "g": g}.get(name.key, 1 - G), name.power, cursor)

    def _special(self, name: Identifier, cursor: Cursor) -> Expr:
        value = functions.of_letter(self, name, cursor)
        if value is None:
            raise refusal(f"{name.key}(...) is not understood", name.token)
        return value

    @contextmanager
    def _inside(self, abbreviation: Abbreviation, values: Mapping[str, Expr]) -> Iterator[None]:
        before = self.at, self._left
        self.at, self._left = abbreviation.relation, ()
        self._expanding.append(abbreviation)
        try:
            with self.scope.binding(values):
                yield
        finally:
            self._expanding.pop()
            self.at, self._left = before

    def _abbreviated(self, abbreviation: Abbreviation, name: Identifier, cursor: Cursor, called: bool, is_left: bool) -> Expr:
        own, values = abbreviation.label, {}
        self.left_abbreviation = abbreviation if is_left and not name.power else self.left_abbreviation
        # A side such as P(N = n) only says what is meant.
        bodies = [each for each in abbreviation.bodies if not re.match(r"(\\mathbb ?)?P?r?[PE][(\[]", spelling(each))] or abbreviation.bodies
        body = bodies[-self.choices.pick(abbreviation, min(len(bodies), 2))]
        group = functions.argument_list(cursor)
        given: Sequence[Tokens] = ()
        if group and (called or (own.arguments and not self.choices.pick((name.key, "factor"), 2))):
            given = arguments_of(group)
            cursor.take()
        pairs = list(zip(own.arguments or (), given, strict=False))
        if len(given) != len(own.arguments or ()):
            # One of H(x) and H(x; a, b) lists the parameters, which the other leaves out.
            pairs = [(formal, actual) for formal, actual in pairs[:1] if (f := as_name(formal)) and self._may_be_variable(f)]
        if own.name.sub and name.sub and own.name.key != name.key:
            formals = entries(own.name.sub)
            pairs += zip(formals, entries(name.sub, len(formals)), strict=True)
        renamed = {}
        if own.name.power and name.power and not is_superscript_tag(own.name.power):
            renamed[spelling([own.name.power])] = tuple(unbraced([name.power]))
        for formal, actual in pairs:
            if spelling(formal) == spelling(actual):
                continue
            letter = next(iter(filter(None, (as_name(formal), as_name(formal[:1])))), None)
            if letter is None:
                raise refusal(f"this does not fit the definition of {own.name.key}", name.token)
            if letter.stem.startswith(r"\mathbf"):
                continue
            if any(spelling(level[p : p + 3]) == rf"\theta_{letter.key}" for level in walk(body) for p in range(len(level))):
                renamed[rf"\theta_{letter.key}"] = tuple(actual)
                continue
            # A subscript n - 1 of the definition is solved for n.
            shift = self.whole([Token("0", 0, 0), *formal[1:]], name.token) if len(formal) > 1 and formal[1].text in "+-" else 0
            values[letter.key] = self.whole(actual, name.token) - shift
        first = as_name(own.arguments[0]) if own.arguments else None
        variable = first.key if first and first.key in _OBSERVED[:6] else None
        if name.sub and not own.name.sub:
            values[variable or self.law.variable] = self._value_of(replace(name, stem="x", marks=""))
        elif variable and variable not in values and not given and variable not in self.scope.bound:
            values[variable] = x
        self._note_use(abbreviation, name)
        with self._inside(abbreviation, values):
            value = bounded.sized(self.whole(_renamed(body, renamed), name.token), name.token)
        if name.stem.startswith(r"\hat{") and (symbol := self._of_law(meanings.without_hat(name))) is not None:
            self.estimators[symbol] = value
        if own.name.power and name.power:
            return self.raised(value, cursor)
        if given:
            return functions.powered(self, name, value, cursor)
        return self.to_power(value, name.power, cursor)

    def _note_use(self, abbreviation: Abbreviation, name: Identifier) -> None:
        self.used.append(abbreviation)
        known, there = self.knowledge.abbreviations, abbreviation.relation
        earlier = there.index < self.at.index and there.around.section == self.at.around.section
        earlier = earlier or (there.index < self.at.index and bool(name.sub or abbreviation.label.arguments))
        if not (earlier or known.explains(abbreviation, self.at) or abbreviation in known.trusted):
            self.doubts.append(f"{name.key} was taken as defined on line {there.sides[0].at.line}")

    def _get(self, law: KnownLaw, attribute: str, *arguments: Expr) -> Expr:
        if law is ALGEBRA:
            raise NeedsLaw
        subject = law.found.subject
        if isinstance(subject, Generator) and attribute not in ("cdf", "sf", "pdf", "hazard", "quantile"):
            raise NeedsBaseline
        if attribute == "loglik":
            attribute = self._likelihood_kind()
        call = Call(law.found, attribute, arguments or None)
        self.calls.append(call)
        self.law_terms += 1
        value = call.value
        if law.found.is_family and law is not self.law and (baseline := self.law.baseline):
            if attribute == "quantile":
                return self._get(baseline, "quantile").xreplace({u: value})
            value = value.xreplace({G: baseline.found.subject.cdf, g: baseline.found.subject.pdf})
        if law is not self.law and not self.defining:
            # A letter is one symbol, whichever law it came from.
            value = value.xreplace({s: v for name, s in law.params.items() if (v := self._of_law(name)) is not None})
        return BASELINE_QUANTILE(value) if isinstance(subject, Generator) and attribute == "quantile" else value

    def _likelihood_kind(self) -> str:
        if {r"\delta_{i}", "d_{i}"} & self.spelt:
            return "censored_loglik"
        right = [token for side in self.relation.sides[1:] for token in side.tokens]
        texts = {token.text for level in walk(right) for token in level}
        single = not texts & {r"\sum", r"\prod", "n", "N"} and bool(texts & {"x", self.law.variable})
        if single:
            self.notes.append("the likelihood is that of one observation")
        return "logpdf" if single else "loglik"

    def _owners(self, name: Identifier, is_left: bool) -> list[KnownLaw | None]:
        """The laws that a function such as `F_1` or `g` may belong to. None is a family's baseline."""
        law, tag = self.law, tag_of(name)
        capital = re.sub(r"\\bar|[{}]", "", name.stem).upper()
        of_baseline = tag in (law.baseline_letter, law.baseline_letter.lower(), "0") and capital not in ("F", "G")
        paired = capital in ("F", "G") or (capital == "H" and (law.baseline_letter == "H" or name.stem != "h"))
        own = (capital, tag) in law.labels or (not paired and tag.casefold() in law.tags)
        has_baseline = law.found.is_family or law.baseline is not None
        baseline = [None if law.found.is_family else law.baseline] * has_baseline
        if of_baseline or (paired and capital == law.baseline_letter and not own and tag in ("", "0", "X") and has_baseline):
            if law.baseline and capital == "F" and not of_baseline:
                # A special case may take the letter that the family's baseline had.
                is_own = is_left and bool((law.params.keys() - law.baseline.params.keys()) & {*map(symbol_name, self.spelt)})
                return [law, law.baseline] if is_own else [law.baseline, law]
            return baseline or [law]
        labelled = [
            other
            for other in reversed(self.knowledge.laws)
            if other is not law and (tag or not other.values) and ((capital, tag) in other.labels or (not paired and tag and tag.casefold() in other.tags))
        ]
        if self.defining:
            generic: list[KnownLaw | None] = [None] * (paired or capital in ("H", "S"))
            concrete = [other for other in labelled if not other.found.is_family][:1]
            families = [other for other in labelled if other.found.is_family and tag][:1]
            if capital == "H":
                families = [other for other in labelled if other.found.is_family and other.baseline_letter != "H"][:1]
            return [*families, *generic, *concrete]
        if is_left or own or (not tag and capital != "G" and not (capital == "H" and paired and labelled)) or tag in ("X", "T", "Y"):
            return [law] if is_left else [law, *labelled[:1]]
        return [*labelled[:2], law]

    def _quantity(self, meaning: Meaning, name: Identifier, cursor: Cursor, is_left: bool) -> Expr:
        what, group = meaning.property, functions.argument_list(cursor)
        self.law_terms += 1
        if group and (meaning.point or meaning.order or is_left or self._lists_parameters(group)):
            cursor.take()
        else:
            group = None
        if what.takes == "sample" and not is_left and not re.search(r"\\(log|partial)", spelling(self.scope.tokens)):
            self.doubts.append(f"{name.key} was taken for the {what.name}")
        if is_left:
            self.meaning, self.title, self.topic = meaning, what.name, what.topic
        self.tags |= {tag_of(name)} if what.takes == "x" and self.at is self.relation else set()
        is_parameter = any(symbol_name(name.key) in law.params for law in self.knowledge.laws[-20:])
        if is_parameter and not group or not (meaning.certain or name.stem in ("G", "g", r"\bar{G}")):
            self.doubts.append(f"{name.key} was taken for the {what.name}")
        owners = self._owners(name, is_left) if what.takes in ("x", "u") else [self.law]
        if not owners:
            raise refusal(f"{name.key} belongs to no law that the text has defined", name.token)
        owner = owners[self.choices.pick((name.stem.upper(), tag_of(name), "law"), len(owners))]
        if name.stem in "FfGg" and self._capitals.setdefault(owner, name.stem.upper()) != name.stem.upper() and not (is_left or self.meaning):
            raise refusal("this holds two functions that the text does not define", name.token)
        if is_left and owner is not self.law:
            self.doubts.append(f"{name.key} was taken for a function of the baseline")
        if self.defining and owner is None:
            self.baseline_letter = re.sub(r"\\bar|[{}]", "", name.stem).upper().replace("S", "F")
        elif self.defining and owner and owner.found.is_family:
            self.baseline_letter = owner.baseline_letter
        tags = {tag for _, tag in self.law.labels} or {""}
        # Beside F_1 and p_+, a plain F or p may be another law's.
        plain = not tag_of(name) and name.stem not in ("F", "f", "S", "h", "Q") or tag_of(name) not in ("", "X", "T", "Y")
        if what.takes == "x" and owner is self.law and not is_left and not any(label[0] == name.stem[-2:].strip("{}").upper() != "F" and label[1] == tag_of(name) for label in self.law.labels) and plain and tag_of(name) not in tags:
            self.doubts.append(f"{name.key} was taken as the {what.name} of {self.law.found.name}")
        order = self._order(meaning, name, is_left)
        way = self.choices.pick((what, "convention"), 1 + len(what.conventions))
        note, formula = [("", what.value), *what.conventions][way]
        self.notes += [note] * bool(note)
        value = formula(partial(self._get, owner) if owner else _of_any_baseline, order)
        if group and owner:
            value = self._with_arguments(value, owner, arguments_of(group)[1:] if what.takes in ("x", "u") else [], group)
        if meaning.point:
            value = self._at(value, meaning, name, is_left)
        name = replace(name, power=None) if meaning.holds_power else name
        return functions.powered(self, name, value, cursor) if group else self.to_power(value, name.power, cursor)

    def _lists_parameters(self, group: Token) -> bool:
        names = [as_name(entry) for entry in arguments_of(group)]
        return all(name and not name.power and (len(names) > 1 or name.key in "XTY" or name.stem[0] == "\\") for name in names)

    def _order(self, meaning: Meaning, name: Identifier, is_left: bool) -> Expr:
        takes, tokens = meaning.property.takes, meaning.order
        if takes in ("", "x", "u", "sample"):
            return sp.S.Zero
        letter = as_name(tokens) if tokens else None
        key = letter.key if letter else None
        if tokens is None:
            spare = [k for k in sorted(self.spelt) if self._is_spare(k)]
            if takes == "order x" and not spare:
                return sp.S.One
            if not spare:
                raise refusal(f"{name.key} has no order", name.token)
            key = spare[self.choices.pick("order", len(spare))]
        if key and not self._is_letter(key) and key != "n":
            lower = -sp.oo if takes == "t" and meaning.property.name[0] in "mc" else 0
            upper = 1 if is_label(meaning.property.sure, "pgf") else sp.oo
            self._declare(key, parameter(key, lower, upper, integer=takes in ("order", "order x", "rank x")))
        return self.whole(tokens, name.token) if tokens else self.letters[str(key)]

    def _is_spare(self, key: str) -> bool:
        """Whether a letter can only be an order: it is no parameter, index, function or variable."""
        single = re.fullmatch(r"[a-ho-tv]|\\[a-z]+", key) and key not in ("e", "d", "f", "g", r"\pi", r"\psi")
        summed = f"_{key}=" in spelling(self.relation.tokens).replace(" ", "")
        return bool(single) and not self._is_letter(key) and not summed and self._of_law(key) is None

    def _at(self, value: Expr, meaning: Meaning, name: Identifier, is_left: bool) -> Expr:
        assert meaning.point is not None
        variable = u if meaning.property.takes == "u" else x
        tokens = split(meaning.point, "=")[-1]
        letter = as_name(tokens)
        fresh = letter and not letter.power and not self._is_letter(letter.key) and not self.scope.indices
        if letter and fresh and variable not in self.letters.values() and (is_left or variable == u and letter.key in PROBABILITIES and not self._in_x() or variable == x and letter.key in _OBSERVED):
            if variable == x:
                self.declare_variable(letter.key)
            else:
                self._declare(letter.key, u)
        point = self.whole(tokens, name.token)
        if variable == x and point in self.scope.open:
            self.scope.integrated.add(point)
            if point in self.scope.outside:
                below = self.scope.outside[point]
                return {"cdf": below, "sf": 1 - below}.get(meaning.property.name, laws.NO_DENSITY)
        if point == variable:
            return value
        self.is_transformed = self.is_transformed or (variable == x and point.has(x) and not is_left)
        if variable == x and value.has(G, g):
            raise NeedsBaseline
        return bounded.substituted(value, {variable: point}, name.token)

    def _with_arguments(self, value: Expr, owner: KnownLaw, given: Sequence[Tokens], group: Token) -> Expr:
        """`f(x; a, 1)` is the density with 1 for the second parameter. A mere list of letters changes nothing."""
        names = [as_name(entry) for entry in given]
        if any(name and name.stem in ("x", "y", "t") and self._of_law(name.key) is None for name in names):
            raise refusal("this is a function of several variables", group)
        listed = all(name and not name.power and (len(names) != len(owner.arguments) or not self._abbreviations(name)) for name in names)
        if listed or any("=" in spelling(entry) or r"\mathbf" in spelling(entry) for entry in given):
            return value
        if len(given) != len(owner.arguments) or not set(owner.arguments) <= owner.params.keys():
            raise refusal(f"these are not the parameters of {owner.found.name}", group)
        values = {owner.params[formal]: self.whole(entry, group) for formal, entry in zip(owner.arguments, given, strict=True)}
        return bounded.substituted(value, values, group)

    def _expectation(self, name: Identifier, group: Token, cursor: Cursor, is_left: bool) -> Expr:
        letter = _random_letter(group, self.law.variable)
        self._get(self.law, "support")
        self.calls.pop()
        if letter not in ("X", "x", self.law.variable.upper()):
            self.doubts.append(f"{letter} was taken to follow {self.law.found.name}")
        inner = as_name(group.items or ())
        if is_left:
            self.topic, self.title = ("moment", "expectation") if "P" not in name.key else ("cdf", "probability")
        if inner and inner.stem == letter and name.key in _EXPECTATIONS[:3] and not cursor.rest[1:2] == ["^"]:
            order = self._whole_order(inner.power)
            rank = split(place_of(inner.sub), ":", ",")[0] if inner.sub else None
            cursor.take()
            if inner.sub and re.search(r"[:(]", spelling([inner.sub])) and rank:
                value = self._get(self.law, "order_moment", order, self.whole(rank, group), n)
            elif inner.sub and spelling([inner.sub]) not in ("i", "1"):
                raise refusal(f"the law of {inner.key} is not known", group)
            else:
                value = self._get(self.law, "moment", order)
            self.title = "moment" if is_left else self.title
            return functions.powered(self, name, value, cursor)
        if is_left and "e" in spelling([group]):
            for key in {"t", "s"} & self.spelt - self.letters.keys():
                self._declare(key, parameter(key, -sp.oo))
        if "P" in name.key and (point := as_name(split(split(group.items or (), "|", ";")[0], "=", "<", ">", r"\le", r"\ge")[-1])):
            if is_left and not self._is_letter(point.key) and x not in self.letters.values():
                self.declare_variable(point.key)
        event, *given = split(group.items or (), "|", ";")
        if "P" in name.key and len(given) == 1 and all(as_name(entry) for entry in split(given[0], ",")):
            # What follows the bar only lists the parameters.
            group = replace(group, items=tuple(event))
        cursor.tokens[cursor.place] = _renamed([group], {str(letter): (Token("X", group.start, group.end),)})[0]
        value = expectations.of_letter(self, name, cursor)
        if value is None:
            raise refusal("this expectation is not understood", group)
        if inner and name.key in _EXPECTATIONS[3:7] and not inner.power:
            self._get(self.law, "variance")
            self.title = "variance" if is_left else self.title
        return value

    def _whole_order(self, power: Token | None) -> Expr:
        return self.inside(power) if power else sp.S.One

    def _slope_named(self, name: Identifier, arguments: Sequence[Tokens] | None, cursor: Cursor) -> Callable[[], Expr] | None:
        """A score `U_a` or `U(a)`, or an entry `J_{ab}` of the Hessian or of the information."""
        if name.stem not in ("U", "S", "s", "J", "I", "H", "L", "l", r"\ell", "V", "K", "u", "h") or name.power:
            return None
        parts = entries(name.sub) if name.sub else (arguments or []) if name.stem == "U" else []
        named = [as_name(part) for part in parts]
        symbols = [self.law.params.get(symbol_name(each.key)) if each else None for each in named]
        if not 0 < len(symbols) < 3 or None in symbols or (len(symbols) == 1 and name.stem in "IHJK"):
            return None

        def value() -> Expr:
            cursor.place += functions.argument_list(cursor) is not None
            found = self._slope(symbols)
            if len(symbols) == 1:
                return found
            negative = self.choices.pick("sign of the information", 2) != (name.stem in "JIK")
            if name.stem in "IK" and not {"x_{i}", f"{self.law.variable}_{{i}}"} & self.spelt and self.choices.pick("expected", 2):
                return (n if "n" in self.spelt else 1) * self._get(self.law, "information", *symbols)
            self.notes += ["it is minus the second derivative"] * negative
            return -found if negative else found

        return value

    def fraction(self, token: Token, cursor: Cursor) -> Expr:
        start = cursor.place
        top, bottom = cursor.argument(), cursor.argument()
        upper, lower = unbraced([top]), unbraced([bottom])
        if upper and len(lower) > 1 and upper[0].text == lower[0].text and upper[0].text in (r"\partial", "d"):
            names = [as_name(part) for part in split(lower, lower[0].text)[1:]]
            symbols = [self._by(name) for name in names if name for _ in range(2 if name.power else 1)]
            above = re.sub(r"^(\\partial|d) ?(\^2)?", "", spelling(upper))
            rest = "" if above else spelling(cursor.rest)
            if _OF_LIKELIHOOD.fullmatch(above or rest) and all(names) and 0 < len(symbols) < 3:
                if not set(symbols) <= set(self.law.params.values()):
                    raise refusal(f"this is no parameter of {self.law.found.name}", bottom)
                if not self._has_other_likelihood():
                    group = functions.argument_list(cursor)
                    cursor.place = len(cursor.tokens) if rest else cursor.place + bool(group and self._lists_parameters(group))
                    return self._slope(symbols, bool(self._left) and token is self._left[0] and not cursor)
            if self._left and token is self._left[0] and len(symbols) == 1:
                self.unknown = symbols[0]
            if x in symbols and self.law.found.is_family and self.spelt & {"F", "f", "G", "g", "S", "h"}:
                raise NeedsBaseline
            cursor.place = start
            value = super().fraction(token, cursor)
            if value == 0 and self.free.keys() & {*symbols}:
                raise refusal("this derivative is taken in a letter that its function does not have", bottom)
            return value
        cursor.place = start
        return super().fraction(token, cursor)

    def _by(self, name: Identifier) -> Expr:
        """The symbol in which a derivative is taken."""
        if name.key in ("t", "y") and x not in self.letters.values() and not self._is_letter(name.key):
            self.declare_variable(name.key)
        value = self._value_of(replace(name, power=None))
        self.scope.vocabulary.entries[name.key] = [value]
        return value

    def _has_other_likelihood(self) -> bool:
        """Whether the text's latest likelihood is one that we do not know, such as that of a regression."""
        return self.knowledge.other_likelihood and not self.choices.pick("likelihood", 2)

    def _slope(self, symbols: Sequence[Expr], is_left: bool = True) -> Expr:
        if is_left:
            self.title = "score" if len(symbols) == 1 else "second derivative"
            self.topic = "score" if len(symbols) == 1 else "hessian"
            self.unknown = symbols[0]
        kind = self._likelihood_kind()
        if kind == "loglik":
            return self._get(self.law, "score" if len(symbols) == 1 else "hessian", *symbols)
        value = self._get(self.law, "loglik")
        for symbol in symbols:
            value = differentiate(value, symbol)
        return value


def _of_any_baseline(attribute: str, *arguments: Expr) -> Expr:
    known = {"cdf": G, "sf": 1 - G, "pdf": g, "hazard": g / (1 - G), "quantile": BASELINE_QUANTILE(u)}
    if attribute not in known:
        raise NeedsBaseline
    return known[attribute]


def _random_letter(group: Token, variable: str) -> str | None:
    spelt = {token.text for level in walk([group]) for token in level}
    capitals = spelt & {"X", "T", "Y", "Z", "W", variable.upper()}
    if len(capitals) == 1:
        return capitals.pop()
    name = as_name(group.items or ())
    return name.key if name and name.key in ("x", variable) and not capitals else None


def _renamed(tokens: Tokens, changes: Mapping[str, tuple[Token, ...]]) -> list[Token]:
    """The tokens with others in the place of a letter, or of a letter with a subscript."""
    found: list[Token] = []
    place = 0
    while changes and place < len(tokens):
        token = tokens[place]
        width = next((w for w in (3, 1) if token.items is None and spelling(tokens[place : place + w]) in changes), 0)
        if width:
            found += changes[spelling(tokens[place : place + width])]
        else:
            found.append(token if token.items is None else replace(token, items=tuple(_renamed(token.items, changes))))
        place += width or 1
    return found if changes else list(tokens)
