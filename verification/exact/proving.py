"""Exact proofs of closed-form identities, valid on the whole domain.

Both sides become quotients of polynomials in logarithms and exponentials (see `rational_functions`). Each
step checks what it needs, a positive base or a denominator without zeros, throughout the domain, so a proof
also shows that both sides exist. The one premise is that a model's cdf lies strictly between 0 and 1 inside
its support.
"""

from __future__ import annotations

from contextlib import suppress
from functools import reduce

import sympy as sp
from flint import arb, ctx, fmpq

from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import TIMES, Expr, Total, is_observed, mirrored, x
from lawsmith.derivations.numerics.functions import CONTINUOUS, PLAIN, having, table
from lawsmith.derivations.numerics.plain import Pole, ball, load
from lawsmith.derivations.numerics.programs import Program
from lawsmith.verification.exact.rational_functions import Field, Ratio, Stuck, constant
from lawsmith.verification.reference.features import parts
from lawsmith.verification.sampling import ranges
from lawsmith.verification.sampling.axes import axis_of
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.sampling.ranges import POSITIVE, UNIT, Range

_CONTINUOUS, _REWRITTEN = having(CONTINUOUS), table("identity")
#: The longest finite sum that is written out, and the most steps of the recurrence of the gamma function.
_MOST_TERMS = 12


def proves(lhs: Expr, rhs: Expr, space: Space) -> bool:
    """Whether the sides exist and are equal wherever the parameters' domains allow. False proves nothing."""
    if any(len(roots) > 1 or symbol == x for symbol, roots in space.ties.items()):
        return False
    if space.sampled and any(map(is_observed, space.symbols)):
        return False
    try:
        with ctx.workprec(256):
            prover = _Prover(space)
            sides = [prover.form(_term_by_term(sp.S(side))) for side in (lhs, rhs)]
            return prover.field.is_zero(prover.field.minus(*sides))
    except (Stuck, Pole):
        return False


def _term_by_term(expr: Expr) -> Expr:
    """An expression that is linear in totals is the mean over the sample of the one returned."""
    if not any(isinstance(node, Total) for node in parts(expr, ())):
        return expr
    if isinstance(expr, Total) and not expr.term.has(Total):
        return expr.size * expr.term
    holding = [part for part in expr.args if part.has(Total)]
    if not (expr.is_Add or (expr.is_Mul and len(holding) == 1)):
        raise Stuck
    return expr.func(*map(_term_by_term, expr.args), evaluate=False)


class _Prover:
    def __init__(self, space: Space) -> None:
        self.field, self._space = Field(), space
        self._forms: dict[Expr, Ratio] = {}
        self._ranges: dict[Expr, Range] = {}
        model = space.model
        self._levels = model.levels if isinstance(model, Model) else (model.cdf,)
        if space.whole:
            self._levels = ()
        self._premises_used = False

    def form(self, node: Expr) -> Ratio:
        if node not in self._forms:
            form, known = self._converted(node)
            if node in self._levels:
                known = known.beyond(0, 1).beyond(1, -1)
            if known.side() and node.is_Add:
                self.field.note_zero_free(form)
            self._forms[node], self._ranges[node] = form, known
        return self._forms[node]

    def _as(self, other: Expr) -> tuple[Ratio, Range]:
        return self.form(other), self._ranges[other]

    def _side(self, node: Expr, of: int = 0) -> int:
        """1 or -1 if the node lies above or below a number throughout the domain, else 0."""
        form = self.form(node)
        if not self._ranges[node].side(of):
            self._use_premises()
            side = self.field.sign(self.field.minus(form, constant(of)))
            self._ranges[node] = self._ranges[node].beyond(of, side)
        return self._ranges[node].side(of)

    def _use_premises(self) -> None:
        if not self._premises_used:
            self._premises_used = True
            with suppress(Stuck):
                for level in self._levels:
                    self.field.note_zero_free(self.form(level))
                    self.field.note_zero_free(self.field.minus(constant(1), self.form(level)))

    def _positive(self, node: Expr) -> Ratio:
        if self._side(node) <= 0:
            raise Stuck
        self.field.note_zero_free(self._forms[node])
        return self._forms[node]

    def _converted(self, node: Expr) -> tuple[Ratio, Range]:
        if node.is_Symbol:
            return self._symbol(node)
        if node.func in _REWRITTEN and (other := _REWRITTEN[node.func](*node.args)) != node:
            return self._as(other)
        if isinstance(node, sp.Derivative) and all(count.is_Integer for _, count in node.variable_count):
            # The body is smooth wherever it is shown to exist.
            self.form(node.expr)
            if node.expr.has(Total, sp.Abs):
                raise Stuck
            return self._as(reduce(differentiate, node.variables, node.expr))
        if isinstance(node, sp.Sum) and (terms := _written_out(node)):
            return self._as(sp.Add(*terms, evaluate=False))
        if isinstance(node, sp.Abs) and (side := self._side(node.args[0])):
            return self._as(sp.Mul(side, node.args[0]))
        if not (node.is_Atom or node.is_Add or node.is_Mul or node.is_Pow or node.is_Function):
            raise Stuck
        form = self._of_arguments(node, [self.form(part) for part in node.args])
        return form, ranges.of_node(node, [self._ranges[part] for part in node.args])

    def _of_arguments(self, node: Expr, arguments: list[Ratio]) -> Ratio:
        field = self.field
        if node.is_Rational:
            return constant(fmpq(node.p, node.q))
        if node is sp.E:
            return field.exp(constant(1))
        if node in (sp.pi, sp.EulerGamma):
            return self._opaque(node, [], signed=True)
        if node.is_Add or node.is_Mul:
            return reduce(field.add if node.is_Add else field.mul, arguments)
        if node.is_Pow and node.exp.is_Integer:
            if node.exp < 0 and not self._side(node.base):
                raise Stuck
            return field.power(arguments[0], int(node.exp))
        if node.is_Pow or (isinstance(node, sp.log) and len(node.args) == 1):
            logarithm = field.log(self._positive(node.args[0]))
            self._side(node.args[0], 1)
            return field.exp(field.mul(logarithm, arguments[1])) if node.is_Pow else logarithm
        if isinstance(node, sp.exp):
            return field.exp(arguments[0])
        if isinstance(node, sp.gamma):
            return self._gamma(node.args[0])
        return self._special(node, arguments)

    def _special(self, node: Expr, arguments: list[Ratio]) -> Ratio:
        if isinstance(node, _CONTINUOUS):
            return self._opaque(node, arguments)
        if isinstance(node, sp.lowergamma | sp.uppergamma):
            for part in node.args:
                self._positive(part)
            lower = self._opaque(sp.lowergamma(*node.args, evaluate=False), arguments, signed=True)
            upper = isinstance(node, sp.uppergamma)
            return self.field.minus(self._gamma(node.args[0]), lower) if upper else lower
        if isinstance(node, sp.polygamma) and node.args[0].is_Integer and node.args[0] >= 0:
            self._positive(node.args[1])
            return self._opaque(node, arguments)
        if isinstance(node, sp.betainc | sp.betainc_regularized) and node.args[2] == 0:
            a, b, _, z = node.args
            if min(self._side(a), self._side(b), self._side(z), -self._side(z, 1)) > 0:
                share = self._opaque(sp.betainc_regularized(*node.args), arguments, signed=True)
                regularized = isinstance(node, sp.betainc_regularized)
                return share if regularized else self.field.mul(share, self.form(sp.beta(a, b)))
        raise Stuck

    def _gamma(self, argument: Expr) -> Ratio:
        """Gamma at a positive argument, written by its recurrence with the argument as low as it can go."""
        form = self._positive(argument)
        if -3 < argument.as_coeff_Add()[0] < _MOST_TERMS and self._side(argument - 1) > 0:
            return self.field.mul(self.form(argument - 1), self._gamma(argument - 1))
        return self._opaque(sp.gamma(argument, evaluate=False), [form], signed=True)

    def _opaque(self, node: Expr, arguments: list[Ratio], signed: bool = False) -> Ratio:
        def value() -> arb:
            places = [sp.Dummy() for _ in arguments]
            call = Program(node.func(*places) if places else node, places)
            found = ball(call.bind(PLAIN, {})(*map(self.field.value, arguments)))
            return found if isinstance(found, arb) else arb("nan")

        return self.field.generator((node.func, *(argument.key for argument in arguments)), value, signed)

    def _symbol(self, symbol: Expr) -> tuple[Ratio, Range]:
        space = self._space
        if symbol in space.ties:
            # The premise holds for values inside the declared domain only.
            form, known = self._as(space.ties[symbol][0])
            axis = ranges.of_axis(axis_of(symbol))
            within = axis.low[0] <= known.low[0] and known.high[0] <= axis.high[0]
            if not within or (known.low == known.high and known.low[0] in (axis.low[0], axis.high[0])):
                self._levels = ()
            return form, known
        if symbol not in (x, mirrored, *TIMES):
            return self._free(symbol, ranges.of_axis(space.axes.get(symbol) or axis_of(symbol)))
        low, high = space.support
        if low.has(sp.Piecewise) or high.has(sp.Piecewise):
            raise Stuck
        if space.whole:
            # The whole numbers are taken as reals, in an open range that holds both ends.
            low, high = low - sp.S.Half, high + sp.S.Half
        if low.is_infinite and high.is_infinite:
            return self._free(symbol, Range())
        step = sp.Dummy("step", positive=True)
        bounded = not (low.is_infinite or high.is_infinite)
        self._forms[step], self._ranges[step] = self._free(step, UNIT if bounded else POSITIVE)
        if bounded:
            return self._as(low + (high - low) * step)
        return self._as(high - step if low.is_infinite else low + step)

    def _free(self, symbol: Expr, known: Range) -> tuple[Ratio, Range]:
        """Whole numbers are taken as reals, which keeps the domain connected."""
        low, high = known.low[0], known.high[0]
        # Any inner point will do to read signs at. It follows the name, so that symbols do not coincide.
        share = fmpq(3 + sum(map(ord, symbol.name)) * 37 % 89, 97)
        first, last = (None if isinstance(end, float) else load(end) for end in (low, high))
        if first is None:
            place = share if last is None else last - 2 * share
        else:
            place = first + (2 if last is None else last - first) * share
        return self.field.generator(symbol, lambda: arb(place), signed=bool(known.side())), known


def _written_out(node: Expr) -> list[Expr]:
    *inner, (index, low, high) = node.limits
    count = high - low + 1
    if not (count.is_Integer and 0 < count <= _MOST_TERMS):
        return []
    term = sp.Sum(node.function, *inner) if inner else node.function
    return [term.subs(index, low + k) for k in range(int(count))]
