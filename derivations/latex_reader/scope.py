"""What the names in a formula stand for, at one place in it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import sympy as sp
from sympy.core.function import UndefinedFunction

from lawsmith.common.messages import Message, Symbol
from lawsmith.derivations.claims import Subject
from lawsmith.derivations.latex_reader.errors import Ambiguous, UnknownSymbol
from lawsmith.derivations.latex_reader.layout import Definition
from lawsmith.derivations.latex_reader.names import Identifier, Vocabulary, tex_of
from lawsmith.derivations.latex_reader.schemes import SchemeLetters
from lawsmith.derivations.latex_reader.tokens import Token, Tokens, refusal, texts_in
from lawsmith.derivations.laws.schemes import scheme_of
from lawsmith.derivations.laws.symbols import (
    Expr,
    G,
    SchemeSymbol,
    constant,
    event,
    failures,
    g,
    mirrored,
    n,
    rank,
    u,
    x,
)


@dataclass(eq=False)
class Index:
    """An open sum or product. Its stand-ins for x_i and the like are replaced when it closes."""

    symbol: Expr
    over_sample: bool
    over_failures: bool = False
    observed: dict[Expr, Expr] = field(default_factory=dict)


class Scope:
    def __init__(self, model: Subject, symbols: Sequence[Expr], optional: Sequence[Expr] = ()) -> None:
        self.model = model
        hidden = (event, G, g, rank, mirrored, *(s for s in symbols if isinstance(s, SchemeSymbol)))
        #: The symbols of the claim. Unlike the `optional` ones, they cannot be indices.
        self.symbols = tuple(s for s in symbols if isinstance(s, sp.Symbol) and s not in hidden)
        self.symbols += (n,) * (failures in symbols and n not in symbols)
        #: The scheme of censoring or truncation that the formula is read under, and its letters for that.
        self.scheme = scheme_of(symbols)
        self.scheme_letters = SchemeLetters()
        #: The claim's undefined functions, by spelling.
        self.functions = {f.name: f for f in symbols if isinstance(f, UndefinedFunction)}
        #: The imaginary unit, the event indicator and `constant` are known only if the claim has them.
        self.constants = {s for s in (*symbols, *optional) if s in (sp.I, event, constant)}
        self.vocabulary = Vocabulary(
            model.params, self.symbols, [s for s in optional if s.is_Symbol], (x, u, n)
        )
        #: The whole formula.
        self.text = ""
        self.tokens: Tokens = ()
        self.bound: dict[str, Expr] = {}
        #: The symbols of the open sums and integrals, even those whose letter is now hidden.
        self.open: list[Expr] = []
        self.indices: list[Index] = []
        #: The letters of the sums and integrals that have ended.
        self.closed: set[str] = set()
        self.definitions: list[Definition] = []
        self.used: set[Definition] = set()
        self.expanding: list[Definition] = []
        self.expansions: dict[tuple[object, ...], Expr] = {}
        #: Subscripts to ignore: after the label `h(x_i) =`, x_i is the variable x, unless a sum binds i.
        self.ignored_subscripts: set[str] = set()
        #: Whether F and f belong to the baseline, and G and g to the model.
        self.swapped = False
        #: The first F or f, which may be the model's or the baseline's.
        self.doubtful: Token | None = None
        #: The declared symbols that the formula spells out, which help to tell whose F it is.
        self.spelt: set[Expr] = set()
        #: The first undeclared gamma, which is taken for Euler's constant.
        self.euler: Identifier | None = None
        #: Whether the text is an equation to be solved.
        self.solved = False
        #: What `(a)_k` is, if the text says so.
        self.factorial: Expr | None = None
        #: Whether the member being read is in terms of moments, so that an undeclared mu is the mean.
        self.moments_named = False
        #: The label, if it names a variance, a skewness or the like, which may be given by lower moments.
        self.moment_label: Identifier | None = None
        #: Whether letters that works use in several senses may be read in the usual one, and whether one was.
        self.may_guess = self.guessed = False
        #: Whether a formula about a generator was given through the baseline's quantile function.
        self.inverted = False
        #: The variables of the open integrals at which a function of the law was taken.
        self.integrated: set[Expr] = set()
        #: The variables that are being read outside the support, each with the value of the cdf there.
        self.outside: dict[Expr, Expr] = {}
        #: Whether a bare x in a sum over the sample was read as x_i.
        self.unindexed = False
        #: The conventions that the reading relied on.
        self.notes: list[str] = []

    def start_member(self) -> None:
        """Forget what holds only within one member of a chain."""
        self.doubtful = self.euler = None
        self.guessed = False
        self.spelt, self.closed, self.expanding, self.expansions = set(), set(), [], {}

    @contextmanager
    def trying(self, swap: bool, quietly: bool, guess: bool) -> Iterator[None]:
        """A reading, perhaps with F and G swapped. It leaves no notes if refused, or made `quietly`."""
        notes, swapped, kept = list(self.notes), self.swapped, False
        self.swapped, self.may_guess = swapped or swap, guess
        try:
            yield
            kept = not quietly
        finally:
            self.swapped, self.notes = swapped, self.notes if kept else notes
            self.may_guess = False

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def either(self, cause: str, at: Token | Tokens, ways: int = 2) -> int:
        """Which of `ways` readings to take, the likeliest being 0. A scope that can try each overrides this.

        One way means that the notation is faulty, but that only one thing can be meant.
        """
        raise refusal(cause, at, Ambiguous)

    def is_sample_size(self, expr: Expr) -> bool:
        """Whether a sum from 1 to `expr` runs over the sample."""
        return bool(expr == n)

    @property
    def is_censored(self) -> bool:
        return self.scheme is not None and self.scheme.is_censoring

    @property
    def is_discrete(self) -> bool:
        return bool(getattr(self.model, "is_discrete", False))

    def knows(self, key: str) -> bool:
        return key in self.bound or key in self.vocabulary.entries

    def defines(self, head: str) -> bool:
        return any(definition.head.name.head == head for definition in self.definitions)

    def value(self, key: str, at: Token) -> Expr:
        if key in self.bound:
            return self.bound[key]
        first, *others = self.vocabulary.entries[key]
        if others:
            cause = f"{key} may be {first} or {others[0]}; give each its own latex="
            raise refusal(cause, at, Ambiguous)
        return first

    def stands_for(self, key: str, symbols: Sequence[Expr]) -> bool:
        return key not in self.bound and any(s in symbols for s in self.vocabulary.entries.get(key, ()))

    def is_parameter(self, key: str) -> bool:
        return self.stands_for(key, self.model.params)

    def is_spelt_out(self, key: str) -> bool:
        """Whether the formula calls this symbol by its full name, which leaves its letter free."""
        names = {symbol.name for symbol in self.vocabulary.entries[key]} - {key}
        return bool(names & texts_in(self.tokens))

    def rename(self, key: str, symbol: Expr) -> None:
        """Let `key` stand for `symbol`, in place of its own letter."""
        kept = {k: v for k, v in self.vocabulary.entries.items() if v != [symbol]}
        self.vocabulary.entries = kept | {key: [symbol]}
        self.note(Message("{letter} stands for {symbol}", letter=Symbol(key), symbol=Symbol(symbol.name)))

    def fresh(self, name: Identifier, **facts: bool) -> Expr:
        """A symbol for an index or a variable of integration, which captures no other."""
        taken = {symbol.name for symbol in (*self.vocabulary.symbols, *self.open)} | {"G", "g"}
        stem = "".join(letter for letter in name.key if letter.isalnum() or letter == "_")
        names = itertools.chain([stem], (f"{stem}_{i}" for i in itertools.count(1)))
        return sp.Symbol(next(text for text in names if text not in taken), **facts)

    @contextmanager
    def binding(self, values: Mapping[str, Expr], opened: Sequence[Expr] = ()) -> Iterator[None]:
        before = self.bound, self.open
        self.bound, self.open = {**self.bound, **values}, [*self.open, *opened]
        try:
            yield
        finally:
            self.bound, self.open = before

    def unknown(self, name: Identifier) -> UnknownSymbol:
        if name.key in self.closed:
            cause = (
                f"{name.key} is a free index: its sum or integral has ended (a sum ends at the next + or -)"
            )
        elif name.key in "hijklm":
            cause = f"{name.key} is a free index or an unknown symbol: no sum runs over it"
        elif name.stem.startswith(r"\bar") and self.is_parameter(inner := name.stem[len(r"\bar{") : -1]):
            cause = f"{name.key} is not defined; add, say, 'where {name.key} = 1 - {inner}'"
        else:
            shown = [*self.model.params, *(s for s in self.symbols if s not in self.model.params)]
            declared = ", ".join(dict.fromkeys(map(tex_of, shown))) or "none"
            cause = f"{name.key} is an unknown symbol (declared: {declared})"
        error = UnknownSymbol(cause, name.token.start, name.token.end)
        error.spelt, error.key, error.stem = name.full_key, name.key, name.stem
        return error
