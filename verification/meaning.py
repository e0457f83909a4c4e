"""What an equality says, before any number is computed: whether it has a meaning, and its cases."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from lawsmith.common.errors import InputError
from lawsmith.common.messages import Message, joined, named
from lawsmith.derivations.claims import Claim, Proof, Statement, Subject
from lawsmith.derivations.claims.statements import Equation, Inequality
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.limits import at_zero, reads_as_limit
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import (
    RESERVED,
    Expr,
    G,
    Param,
    Total,
    failures,
    g,
    is_observed,
    last_failure,
    names_of,
    x,
)
from lawsmith.verification.reference.features import parts
from lawsmith.verification.sampling.points import free_symbols
from lawsmith.verification.verdicts import Verdict


def meaningless(claim: Claim) -> str | None:
    """Why the formula has no meaning: an index that no sum binds, or a symbol that nothing defines."""
    nodes = parts(sp.Tuple(claim.lhs, claim.rhs), ())
    if unknown := {node.func for node in nodes if isinstance(node, AppliedUndef)}:
        return Message("the function {names} is not defined", names=names_of(unknown))
    left, right = free_symbols(claim.lhs), free_symbols(claim.rhs)
    indices = {limit[0] for node in nodes if isinstance(node, sp.Sum | sp.Product) for limit in node.limits}
    declared = {*claim.model.params, *RESERVED, *claim.where.free_symbols}
    if free := ((left ^ right) - declared) & indices:
        fault = "the index {names} stands outside the sum that binds it"
        return Message(fault, names=named(sorted(free, key=str)))
    names = {symbol.name for symbol in left if not symbol.is_Dummy}
    stray = {s for s in right - left - declared if not isinstance(s, Param) and not is_observed(s)}
    if stray := {s for s in stray if s.name not in names or s.is_integer}:
        fault = "{names} is free: no sum binds it, and the left side does not depend on it"
        said = Message(fault, names=named(sorted(stray, key=str)))
        real = sorted(s.name for s in stray if not (s.is_integer or s.is_Dummy))
        return joined([said, _not_among(real, claim.model)]) if real else said
    if (left | right) & {failures, last_failure} and any(type(node) is Total for node in nodes):
        return "total runs over all n units, but only the failures were seen; write over_failures"
    sampled = any(isinstance(node, Total) for node in nodes)
    if loose := {s for s in left | right if is_observed(s) and (sampled or (s in RESERVED and s != x))}:
        fault = "{names} belongs to one observation, but stands outside the sum over the sample"
        return Message(fault, names=named(sorted(loose, key=str)))
    return None


def with_foreign_named(claim: Statement, failure: Verdict) -> Verdict:
    """A failure, with any parameter of the printed side that nothing in the claim ties to the model.

    Where one stands in the place of a parameter of the model, the formula was never about this model. Else it
    may be a further argument, such as the age in a lack of memory, and the failure stands.
    """
    own = {symbol.name for symbol in claim.model.params}
    relations = (node for node in parts(getattr(claim, "where", sp.true)) if node.is_Relational)
    # An inequality often compares a law with a copy of it, whose parameters `where` only bounds.
    copies = isinstance(claim, Inequality)
    ties = (node for node in relations if copies or isinstance(node, sp.Eq) or len(node.free_symbols) > 1)
    tied = {symbol.name for tie in ties for symbol in tie.free_symbols}
    for sides in _true_and_printed(claim):
        true, printed = ({s.name for s in free_symbols(side) if isinstance(s, Param)} for side in sides)
        if stray := sorted(printed - true - own - tied):
            said = _not_among(stray, claim.model)
            if (true & own) - printed:
                return Verdict("unreadable", "reading", said)
            if not isinstance(claim, Inequality):
                return replace(failure, reason=joined([failure.reason, said]))
    return failure


def _true_and_printed(claim: Statement) -> list[tuple[Expr, Expr]]:
    if isinstance(claim, Claim):
        return [(claim.lhs, claim.rhs)]
    if isinstance(claim, Equation):
        return [(sp.Tuple(claim.true, claim.unknown), claim.printed)]
    if isinstance(claim, Proof):
        return [(claim.steps[0], sp.Tuple(*claim.steps[1:]))]
    if isinstance(claim, Inequality):
        return [(claim.smaller, claim.larger), (claim.larger, claim.smaller)]
    return []


def _not_among(names: Sequence[str], model: Subject) -> Message:
    return Message(
        "{names} {verb} not among the parameters of {model}, which has {own}",
        names=named(names),
        verb="is" if len(names) == 1 else "are",
        model=model.name,
        own=named(model.params) if model.params else "none",
    )


def with_one_symbol_a_name(claim: Claim) -> Claim:
    """An argument that the sides declare differently is one symbol, in the domain that both allow."""
    first: dict[str, Expr] = {}
    merged = {}
    for side in (claim.lhs, claim.rhs, claim.where):
        for symbol in sorted(free_symbols(side) - set(RESERVED), key=sp.srepr):
            if first.setdefault(symbol.name, symbol) != symbol:
                merged[symbol] = first[symbol.name]
    if not merged:
        return claim
    limits = [old.domain for old in merged if isinstance(old, Param)]
    limits += [sp.Eq(new, sp.floor(new)) for old, new in merged.items() if old.is_integer]
    lhs, rhs, where = (part.xreplace(merged) for part in (claim.lhs, claim.rhs, sp.And(claim.where, *limits)))
    return replace(claim, lhs=lhs, rhs=rhs, where=where)


def with_baseline(claim: Claim) -> Claim:
    """Beside x, in a claim about one generator on a baseline, G and g are that baseline's cdf and density."""
    model, free = claim.model, free_symbols(sp.Tuple(claim.lhs, claim.rhs))
    if not (isinstance(model, Model) and model.stack and x in free and free & {G, g}):
        return claim
    if len(model.stack) > 1:
        raise InputError(f"{model.name} has several generators, so G is ambiguous; write the formula in x")
    known = {G: model.root.cdf, g: differentiate(model.root.cdf, x)}
    return replace(claim, lhs=claim.lhs.subs(known), rhs=claim.rhs.subs(known), where=claim.where.subs(known))


def with_limit_at_zero(claim: Claim) -> Claim:
    """Where a formula reads 1^oo or 0/0 inside a domain, as the GEV's does at shape 0, the limit is meant."""
    for part in sp.And.make_args(claim.where):
        if isinstance(part, sp.Eq) and part.rhs == 0 and reads_as_limit(claim.lhs, part.lhs):
            claim = replace(claim, lhs=at_zero(claim.lhs, part.lhs))
    return claim


def alternatives(where: Expr) -> list[Expr]:
    """Alternatives that hold equalities are judged one by one, since no drawn point would meet them."""
    if any(isinstance(node, sp.Or) and node.has(sp.Eq) for node in parts(where)):
        return sorted(sp.Or.make_args(sp.to_dnf(where)), key=str)
    return [where]
