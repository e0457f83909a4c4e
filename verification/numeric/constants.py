"""A likelihood is defined up to a factor that holds no parameter, which print may hold or leave out.

The true side says so by the symbol `constant`. Where the printed side has it too, as after a proportionality
sign, the factor may also depend on the times.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeVar

import sympy as sp

from lawsmith.common.messages import joined
from lawsmith.derivations.claims import Claim, Proof, Statement
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import (
    TIMES,
    Expr,
    Param,
    Total,
    constant,
    end_time,
    failures,
    last_failure,
    mirrored,
    n,
    rank,
    removed,
    stop_time,
    x,
)
from lawsmith.verification.reference.evaluator import real_value
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Decide, Verdict

S = TypeVar("S", bound=Statement)

_LEFT_OPEN = "it differs from the likelihood only by terms in the data that hold no parameter"
#: So many points must show that the printed side is real, and positive if it is a product.
_POINTS = 4


@dataclass(frozen=True)
class Kernels:
    """The sides of a claim about a likelihood, less their combinatorial constants."""

    true: Expr
    printed: Expr
    is_product: bool

    @classmethod
    def of(cls, true: Expr, printed: Expr) -> Kernels | None:
        """None unless the true side is a likelihood or its logarithm."""
        if not true.has(constant):
            return None
        is_product = (slope := differentiate(true, constant)) == true
        kept = true.xreplace({constant: sp.S.Zero})
        if not (is_product or slope.is_number):
            return cls(kept, printed.xreplace({constant: sp.S.Zero}), False)
        # A hybrid test ends at the earlier of the two.
        printed = printed.xreplace({sp.Min(last_failure, stop_time): end_time} if true.has(end_time) else {})
        varying = (x, mirrored, *TIMES, *(s for s in true.free_symbols if isinstance(s, Param)))
        return cls(kept, (_of_product if is_product else _of_sum)(printed, varying), is_product)

    @property
    def logarithms(self) -> tuple[Expr, Expr]:
        true, printed = (_log(side) if self.is_product else side for side in (self.true, self.printed))
        return true, printed

    def in_parameters(self) -> list[tuple[Expr, Expr]]:
        """The slopes of both logarithms in each parameter."""
        true, printed = self.logarithms
        held = sorted((s for s in true.free_symbols | printed.free_symbols if isinstance(s, Param)), key=str)
        return [(differentiate(true, symbol), differentiate(printed, symbol)) for symbol in held]

    def in_times(self) -> tuple[Expr, Expr]:
        """Their slopes as all times move, each at a speed of its own."""
        step = sp.Dummy(real=True)
        speeds = {x: rank, last_failure: failures} | {
            s: n + k for k, s in enumerate(TIMES) if s != last_failure
        }
        moved = (side.xreplace({s: s + v * step for s, v in speeds.items()}) for side in self.logarithms)
        true, printed = (differentiate(side, step).xreplace({step: sp.S.Zero}) for side in moved)
        return true, printed

    def is_real(self, space: Space) -> bool:
        """A changed sign under a logarithm, or before a product, leaves all slopes as they are."""
        values = [real_value(self.printed, point, 5) for point in space.typical(_POINTS)]
        return bool(values) and all(v is not None and (v > 0 or not self.is_product) for v in values)


def _is_combinatorial(part: Expr, varying: tuple[Expr, ...]) -> bool:
    """As n!/(n-m)! or a letter C. A power of 2 pi is the law's, and stays."""
    if part.has(*varying):
        return False
    inner = [node.args[0] for node in part.atoms(sp.log)]
    inner += part.atoms(sp.factorial, sp.gamma, sp.binomial, sp.RisingFactorial, sp.Product)
    return part.is_Symbol or any(
        each.has(n, failures, removed, sp.Product) or each.is_Symbol for each in inner
    )


def _of_sum(printed: Expr, varying: tuple[Expr, ...]) -> Expr:
    terms = sp.Add.make_args(printed)
    return sp.Add(*(term for term in terms if not (term.has(constant) or _is_combinatorial(term, varying))))


def _of_product(printed: Expr, varying: tuple[Expr, ...]) -> Expr:
    factors = sp.Mul.make_args(printed.xreplace({sp.exp(constant): sp.S.One, constant: sp.S.One}))
    return sp.Mul(*(factor for factor in factors if not _is_combinatorial(factor, varying)))


def _log(product: Expr) -> Expr:
    """Right up to a multiple of i pi, which no slope shows."""
    factors = sp.Mul.make_args(product)
    return sp.Add(*(each.exp if isinstance(each, sp.exp) else sp.log(each) for each in factors))


def without_constants(claim: S) -> S:
    """A claim about a likelihood as one about its kernel; any other as it is."""
    if isinstance(claim, Claim) and (kernels := Kernels.of(claim.lhs, claim.rhs)):
        return replace(claim, lhs=kernels.true, rhs=kernels.printed)
    return claim


def through_steps(proof: Proof) -> Proof:
    """Each step from a likelihood may gain or lose a constant."""
    if (kernels := Kernels.of(proof.steps[0], sp.S.One)) is None:
        return proof
    first, *later = proof.steps
    bare = (each.printed for step in later if (each := Kernels.of(first, step)))
    marked = (sp.exp(constant) * step if kernels.is_product else constant + step for step in bare)
    return replace(proof, steps=[first, *marked])


def judge_likelihood(claim: Claim, kernels: Kernels, seed: int, decide: Decide) -> Verdict:
    def between(sides: tuple[Expr, Expr]) -> Verdict:
        return decide(replace(claim, lhs=sides[0], rhs=sides[1]), seed)

    found = between((kernels.true, kernels.printed))
    if found.verdict not in ("refuted", "conditional") or not kernels.true.has(Total, failures):
        return found
    if not kernels.is_real(Space((kernels.true, kernels.printed), claim.model, claim.where, seed)):
        return found
    for sides in kernels.in_parameters():
        if not (slope := between(sides)).holds:
            return slope if slope.verdict == "undecided" else found
    if claim.rhs.has(constant) or between(kernels.in_times()).holds:
        reason = joined(["it is the likelihood up to a constant", "its slopes in all parameters are right"])
        return Verdict("confirmed", found.method, reason)
    return Verdict("undecided", found.method, _LEFT_OPEN)
