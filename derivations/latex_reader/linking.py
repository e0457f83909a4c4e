"""The separate claims that a statement makes when one of its strings is a chain of equals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from lawsmith.common.messages import Message
from lawsmith.derivations.claims import Claim, Proof, Statement
from lawsmith.derivations.claims.decimals import Rounded
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.latex_reader.chains import Member
from lawsmith.derivations.latex_reader.reading import Reading, by_field, with_readings
from lawsmith.derivations.laws.symbols import Expr

#: Characters of a member that its name quotes.
_QUOTED = 60


@dataclass(frozen=True)
class ChainLink:
    name: str
    #: None for a member that only names the quantity, or that cannot be read for the reason `unread`.
    claim: Statement | None = None
    unread: str = ""
    #: The claim if F and G change places, where the formula leaves that open.
    swapped: Statement | None = None
    #: Whether its reading was a guess, so that it cannot be refuted.
    guessed: bool = False
    #: The numeral, if the link gives one as the solution of an equation.
    root: Rounded | None = None
    #: Whether it is an earlier member of an equation, and so may be an identity and no equation itself.
    restates: bool = False
    #: Whether its claim leads from the step before it in a proof, and not from the true side.
    is_step: bool = False


def links(statement: Statement) -> list[ChainLink]:
    """The links in their printed order; none if no string is a chain.

    Each member is set against the true side, so the first that fails is the first whose sign is false.
    """
    found = by_field(statement)
    guessed = any(m.guessed and m.expr == each.expr for each in found.values() for m in each.members)
    if not guessed and all(len(each.members) < 2 and not _is_multiple(each) for each in found.values()):
        return []
    read = with_readings(statement, found)
    if isinstance(read, Proof):
        return [
            replace(link, is_step=True, guessed=link.guessed or guessed) for link in _of_proof(read, found)
        ]
    made: list[ChainLink] = []
    own = "rhs" if isinstance(read, Claim) else "printed" if isinstance(read, Equation) else None
    for field, reading in found.items():
        if field == own:
            made += [_link(read, getattr(read, "lhs", None), member) for member in reading.members]
        else:
            base = Claim(read.id, read.model, reading.expr, reading.expr, getattr(read, "where", None))
            made += [_link(base, reading.expr, m) for m in reading.members if m.expr != reading.expr]
    return made if own in found else [*made, ChainLink("the claim itself", read, guessed=guessed)]


def _is_multiple(reading: Reading) -> bool:
    r"""Whether it holds a numeral that is not the whole side, as in `\approx 1.25\sigma` or `x = 0.69`."""
    return any(member.decimal and member.expr != member.decimal.value for member in reading.members)


def _of_proof(proof: Proof, found: dict[str, Reading]) -> Iterator[ChainLink]:
    """Step k leads to the k-th expression after the first, whichever of its members."""
    before = proof.steps[0]
    rounded = {decimal.value for decimal in proof.decimals}
    for number, after in enumerate(proof.steps):
        base = Claim(proof.id, proof.model, before, after, proof.where, decimals=proof.decimals)
        step = Message("step {n}", n=number) if number else "the first expression"
        members = found[key].members if (key := f"step {number + 1}") in found else ()
        if len(members) < 2 and not any(member.decimal for member in members):
            yield from [ChainLink(step, base)] if number else []
        else:
            for link in (_link(base, before, m) for m in members if number or m.expr != before):
                yield replace(link, name=Message("{step}, {link}", step=step, link=link.name))
        before = before if after in rounded else after


def _link(base: Statement, true: Expr, member: Member) -> ChainLink:
    quoted = member.text if len(member.text) <= _QUOTED else f"{member.text[:_QUOTED]} ..."
    place = Message("link {n}", n=member.place) if member.place else "the first member"
    name = Message("{place} ({formula})", place=place, formula=quoted)
    if member.expr is None:
        return ChainLink(name, unread=str(member.refusal or ""))
    decimals = (member.decimal,) if member.decimal else ()

    def claim(expr: Expr) -> Statement:
        if isinstance(base, Equation):
            return replace(base, printed=expr)
        assert isinstance(base, Claim)
        if member.decimal and member.decimal.value:
            value = member.decimal.value
            return replace(base, lhs=true / (expr / value), rhs=value, decimals=decimals)
        return replace(base, lhs=true, rhs=expr, decimals=(*base.decimals, *decimals))

    link = ChainLink(
        name, claim(member.expr), swapped=None if member.swapped is None else claim(member.swapped)
    )
    if isinstance(base, Equation):
        return replace(link, root=member.decimal, restates=member.expr != base.printed)
    return replace(link, guessed=member.guessed)
