"""What an equality says, before any number is computed: whether it has a meaning, and its cases."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from lawsmith.common.errors import InputError
from lawsmith.common.messages import Message, named
from lawsmith.derivations.claims import Claim, Proof, Statement
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import RESERVED, Expr, G, Param, Total, g, is_observed, names_of, x
from lawsmith.verification.reference.features import parts
from lawsmith.verification.sampling.points import free_symbols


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
        return Message(fault, names=named(sorted(stray, key=str)))
    sampled = any(isinstance(node, Total) for node in nodes)
    if loose := {s for s in left | right if is_observed(s) and (sampled or (s in RESERVED and s != x))}:
        fault = "{names} belongs to one observation, but stands outside the sum over the sample"
        return Message(fault, names=named(sorted(loose, key=str)))
    return None


def foreign(claim: Statement) -> str | None:
    """Says which parameters of the printed side nothing in the claim ties to the model.

    Such a symbol does no harm if it cancels, so this is asked only of a claim that fails.
    """
    if isinstance(claim, Claim):
        true, printed = claim.lhs, claim.rhs
    elif isinstance(claim, Equation):
        true, printed = sp.Tuple(claim.true, claim.unknown), claim.printed
    elif isinstance(claim, Proof):
        true, printed = claim.steps[0], sp.Tuple(*claim.steps[1:])
    else:
        return None
    own = {symbol.name for symbol in claim.model.params}
    left, right = ({s.name for s in free_symbols(side) if isinstance(s, Param)} for side in (true, printed))
    relations = (node for node in parts(claim.where) if node.is_Relational)
    ties = (node for node in relations if isinstance(node, sp.Eq) or len(node.free_symbols) > 1)
    stray = sorted(right - left - own - {symbol.name for tie in ties for symbol in tie.free_symbols})
    if not stray:
        return None
    return Message(
        "{names} {verb} not among the parameters of {model}, which has {own}",
        names=named(stray),
        verb="is" if len(stray) == 1 else "are",
        model=claim.model.name,
        own=named(claim.model.params) if claim.model.params else "none",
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


def alternatives(where: Expr) -> list[Expr]:
    """Alternatives that hold equalities are judged one by one, since no drawn point would meet them."""
    if any(isinstance(node, sp.Or) and node.has(sp.Eq) for node in parts(where)):
        return sorted(sp.Or.make_args(sp.to_dnf(where)), key=str)
    return [where]
