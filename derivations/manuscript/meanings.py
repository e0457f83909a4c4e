"""One reading of a relation's sides: what each name may mean, likeliest first, and the pick among that."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import sympy as sp

from lawsmith.derivations.latex_reader import bounded, functions, life_tests, meanings
from lawsmith.derivations.latex_reader.constants import is_likelihood
from lawsmith.derivations.latex_reader.names import as_name, take_name
from lawsmith.derivations.latex_reader.schemes import with_end_named
from lawsmith.derivations.latex_reader.tokens import (
    Cursor,
    Token,
    Tokens,
    refusal,
    spelling,
    texts_in,
    unbraced,
)
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.manuscript import (
    abbreviated,
    derivatives,
    law_terms,
    power_series,
    quantities,
    random_terms,
    sequences,
    stress_strength,
)
from lawsmith.derivations.manuscript.letter_parser import LetterParser, Mention
from lawsmith.derivations.manuscript.letters import PROBABILITIES, capital_of, tag_of
from lawsmith.derivations.manuscript.notation import Abbreviation
from lawsmith.derivations.manuscript.quantities import Meaning
from lawsmith.derivations.manuscript.relations import UNREAD

_Way: TypeAlias = Callable[[], Expr]

#: So many of the likeliest quantities are tried for a name.
_MOST_QUANTITIES = 5
#: A parameter may share its letter with a function of the law; with the second kind only on the left.
_FUNCTIONS, _LABELS = ("f", "g", "h", "F", "G"), ("p", "r", r"\lambda", r"\tau")
#: A text that defines one of these mostly does so in the usual way, and ours is the quicker to evaluate.
_USUAL = (r"\mathcal{B}", r"\beta", r"\Gamma", r"\gamma", r"\psi", r"\psi_{1}", r"\Phi")


class ManuscriptParser(LetterParser):
    def side(self, tokens: Tokens, left: bool = False) -> Expr:
        if unread := next((token for token in tokens if token.text.startswith(UNREAD)), None):
            raise refusal(unread.text.removeprefix(UNREAD), unread)
        self.left, self.scope.tokens = tokens if left else (), tokens
        self.scope.start_member()
        is_label = is_likelihood(tokens) if self.under else derivatives.LIKELIHOOD.fullmatch(spelling(tokens))
        if left and tokens[0].text == r"\log" and is_label:
            self.title, self.topic = "log-likelihood", "loglik"
            return law_terms.of_model(self, self.law, "loglik")
        tokens = with_end_named(tokens) if self.under and not left else tokens
        # A likelihood is held as the exponential of its logarithm.
        value = self.whole(tokens, tokens[0]).replace(_is_log_of_exp, lambda node: node.args[0].exp)
        return bounded.sized(value, tokens[0])

    def fraction(self, token: Token, cursor: Cursor) -> Expr:
        start, starts = cursor.place, bool(self.left) and token is self.left[0]
        upper, lower = unbraced([cursor.argument()]), unbraced([cursor.argument()])
        if symbols := derivatives.symbols_below(self, upper, lower):
            if (value := derivatives.of_likelihood(self, upper, symbols, cursor, starts)) is not None:
                return value
            if x in symbols and self.law.found.is_family and self.spelt & {*_FUNCTIONS, "S"}:
                raise law_terms.NeedsBaseline
            self.unknown = symbols[0] if starts and len(symbols) == 1 else self.unknown
        cursor.place = start
        value = super().fraction(token, cursor)
        if value == 0 and self.free.keys() & {*symbols}:
            raise refusal("this derivative is taken in a letter that its function does not have", lower)
        return value

    def named(self, cursor: Cursor) -> Expr:
        meanings.bar_over_call(cursor)
        if cursor.at(r"\mathbf") and spelling(cursor.rest[1:2]) not in ("E", "B"):
            cursor.take()
            return self.factor(cursor)
        starts = bool(self.left) and cursor.peek() is self.left[0]
        name, group = take_name(cursor), functions.argument_list(cursor)
        mention = Mention(name, group, cursor, starts and len(cursor.rest) == (group is not None))
        if name.key == "e" and (name.token.upright or not self.is_letter("e")):
            return self.to_power(sp.E, name.power, cursor)
        if (value := life_tests.value_of(self, name)) is not None:
            return self.to_power(value, name.power, cursor)
        if (value := derivatives.differential(self, mention)) is not None:
            return value
        if not (ways := list(self._ways(mention))):
            raise refusal(f"{name.key}(...) is a function that the text does not define", name.token)
        return ways[self.choices.pick((name.head, bool(name.sub), mention.is_left), len(ways))]()

    def _is_called(self, mention: Mention) -> bool:
        """Whether the brackets after a name hold arguments, and no factor."""
        name = mention.name
        plain = as_name(mention.arguments[0]) if mention.arguments else None
        if mention.has_several_arguments or (
            mention.group and name.stem in "FfGgQ" and tag_of(name).isupper()
        ):
            return True
        if plain is None or plain.power:
            return False
        is_new = (
            name.stem[0] == "\\" and name.key != r"\pi" and not (self.defining or self.is_letter(name.key))
        )
        return is_new or self.may_be_variable(plain)

    def _ways(self, mention: Mention) -> Iterator[_Way]:
        name, called, letter = mention.name, self._is_called(mention), partial(self.letter, mention)
        if self.is_letter(name.key) and not mention.has_several_arguments:
            is_free = called and name.key not in self.scope.bound
            if not (is_free and name.stem in (*_FUNCTIONS, *_LABELS * mention.is_left)):
                yield letter
            if not (is_free and name.stem in (*_FUNCTIONS, *_LABELS)):
                return
        if earlier := sequences.earlier_term(self, mention):
            yield earlier
            return
        if (symbol := self.estimated(name)) is not None:
            # An estimator is the unknown of its equation, unless it is a function of other parameters.
            if mention.is_left or not mention.only_lists_letters:
                mention.cursor.place += mention.is_left and mention.group is not None
                yield partial(self.to_power, symbol, name.power, mention.cursor)
                return
            called = True
        if reliability := stress_strength.reliability(self, mention):
            yield reliability
            return
        if capital := random_terms.random_letter(self, mention):
            yield partial(random_terms.expectation, self, mention, capital)
            return
        yield from filter(None, [derivatives.named_score(self, mention)])
        if law_terms.is_drawn(self, mention):
            yield partial(law_terms.drawn, self)
        defined = abbreviated.definitions(self, name, len(mention.arguments or ()))
        if series := power_series.generic_term(self, mention, defined):
            yield series
            called = mention.group is not None
        if not any(each.label.name.key == name.key for each in self._explaining(mention, defined)):
            yield from filter(
                None, [derivatives.by_primes(self, mention) or derivatives.by_subscripts(self, mention)]
            )
        yield from self._ranked_ways(mention, defined, called)

    def _ranked_ways(self, mention: Mention, defined: list[Abbreviation], called: bool) -> list[_Way]:
        """A sure quantity, the text's definitions, a special function, other quantities, a letter."""
        name, known, letter = mention.name, self.knowledge.abbreviations, partial(self.letter, mention)
        named, explaining = self._quantities(mention), self._explaining(mention, defined)
        is_worded = (
            mention.is_left and name.stem != r"\Phi" and any(m.certain and m.weight > 2 for m in named)
        )
        is_special = functions.is_special(name, mention.group) and not (tag_of(name).isupper() or is_worded)
        sure = [m for m in named if m.certain and not is_special and (mention.is_left or not explaining)]
        if capital_of(name) == "G" and mention.group and not explaining:
            sure += [each for each in named[:1] if each not in sure]
        if sure:
            explaining = [] if mention.is_left else explaining
            defined = [each for each in defined if each in explaining or each.relation.index < self.at.index]
        written: list[_Way] = [partial(abbreviated.expanded, self, each, mention, called) for each in defined]
        special: list[_Way] = [partial(self._special, mention)] * is_special
        ways: list[_Way] = [partial(law_terms.quantity, self, each, mention) for each in sure]
        ways += special + written if name.key in _USUAL or name.stem in "IB" else written + special
        others = [partial(law_terms.quantity, self, each, mention) for each in named if each not in sure]
        if called or is_special:
            return [
                *ways,
                *others,
                *[letter] * (self.is_letter(name.key) and not mention.has_several_arguments),
            ]
        if name.stem in PROBABILITIES and self.topic == "quantile":
            # In a formula for the quantile, the u of an earlier `F(x) = u` is its argument.
            inside = (
                known.letters(defined[0].bodies[0], defined[0].relation, PROBABILITIES) if defined else {"x"}
            )
            ways = [letter, *ways] if {"x", self.law.variable} & inside else ways
        elif name.key in PROBABILITIES and self.holds_variable:
            ways.append(partial(law_terms.cdf_at_x, self, mention))
        if capital_of(name) == "G" and not (name.sub or defined) and self.law.found.is_family:
            return [partial(law_terms.bare_baseline, self, mention)]
        is_moment = name.stem in (r"\mu", r"\sigma") and not self.defining
        is_function = name.stem in "GgQFf" if mention.group else bool(named and named[0].point)
        if mention.is_left or is_moment or is_function:
            return [*ways, *others, letter]
        is_stale = defined and not name.sub and not known.is_in_force(defined[0], self.at)
        return [letter, *ways] if is_stale else [*ways, letter]

    def _explaining(self, mention: Mention, defined: Sequence[Abbreviation]) -> list[Abbreviation]:
        """The definitions in the formula's "where". A family is over any baseline, whichever that gives."""
        law, capital = self.law, capital_of(mention.name)
        over_baseline = (law.found.is_family or law.baseline) and capital == law.baseline_letter
        if (self.defining or over_baseline) and capital in "FG" and not mention.name.sub:
            return []
        return [each for each in defined if self.knowledge.abbreviations.explains(each, self.at)]

    def _quantities(self, mention: Mention) -> list[Meaning]:
        name, is_left = mention.name, mention.is_left
        parameters = {key for key in self.spelt if self.of_law(key) is not None}
        around, told = (self.relation.around, self.told) if is_left else (None, ())
        labels, times = self.knowledge.labels, self.scope.scheme_letters.times
        named = quantities.meanings(name, mention.arguments, parameters, labels, around, told, times)
        if told:
            return [replace(each, certain=True) for each in named if each.property in told]
        if named and named[0].property.takes == "sample":
            first = self._likelihood_meant(mention)
            named = sorted(named, key=lambda each: each.property.name != first)
        if not mention.arguments and not self.scope.is_discrete:
            named = [each for each in named if each.property.takes != "x"]
        if self.defining:
            return [each for each in named if each.property.takes == "x" and capital_of(name) in "FGHSR"]
        if named and named[0].certain and named[0].weight > 3:
            # Only the words can set such a label aside.
            named = [each for each in named if each.certain or each.weight > 1 or each.property.takes == "x"]
        return named[:_MOST_QUANTITIES]

    def _likelihood_meant(self, mention: Mention) -> str:
        """L is the likelihood where it is a product or its logarithm is taken, and else that logarithm."""
        signs = texts_in(self.relation.tokens) & {r"\prod", r"\log"}
        if mention.is_left and signs == {r"\log"}:
            return "log-likelihood"
        is_product = not mention.is_left or signs == {r"\prod"}
        return "likelihood" if is_product and mention.name.stem in ("L", r"\mathcal{L}") else ""

    def _special(self, mention: Mention) -> Expr:
        value = functions.of_letter(self, mention.name, mention.cursor)
        if value is None:
            raise refusal(f"{mention.name.key}(...) is not understood", mention.name.token)
        return value


def _is_log_of_exp(node: Expr) -> bool:
    return isinstance(node, sp.log) and isinstance(node.args[0], sp.exp)
