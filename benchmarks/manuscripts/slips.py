"""The errors that get planted: one small edit each, of the kinds found in print."""

import random
from collections.abc import Iterator

from evaluation import Point, Real, mp, value
from expressions import ONE, ZERO, Node, add, build, name, neg, size, tidy
from truths import DIFFERS, gap


def edits(e: Node, params: list[str]) -> Iterator[tuple[str, Node]]:
    """Every formula one slip away from `e`, with the kind of slip."""
    args = e.args
    if e.op == "name" and e.value in params:
        yield from (("swapped parameter", name(other)) for other in params if other != e.value)
    if e.op == "add":
        for i in range(1, len(args)):
            yield "sign", add(*args[:i], neg(args[i]), *args[i + 1 :])
    if e.op == "neg" and args[0] != ONE:
        yield "sign", args[0]
    if e.op == "pow" and args[0] != neg(ONE):
        yield from (("exponent", build("pow", args[0], add(args[1], step))) for step in (ONE, neg(ONE)))
    if e.op == "mul":
        for i in (i for i, factor in enumerate(args) if size(factor) < 8):
            yield "dropped factor", build("mul", *args[:i], *args[i + 1 :])
    if e.op == "Sum" and args[2] == ZERO:
        yield "index start", build("Sum", args[0], args[1], ONE, args[3])
    for i, arg in enumerate(args[:1] if e.op in ("Sum", "Int") else args):
        for kind, edited in edits(arg, params):
            try:
                yield kind, build(e.op, *args[:i], edited, *args[i + 1 :])
            except ZeroDivisionError:
                continue


def plainly_false(e: Node, points: list[Point], truths: list[Real]) -> bool:
    """It must also be real and of a sane size: an author would notice anything else."""
    try:
        values = [value(e, point) for point in points]
    except (ArithmeticError, ValueError, TypeError):
        return False
    return all(
        isinstance(got, mp.mpf) and abs(got) < 1e4 * (1 + abs(wanted)) and gap(got, wanted) > DIFFERS
        for got, wanted in zip(values, truths, strict=True)
    )


def planted(
    e: Node, params: list[str], points: list[Point], truths: list[Real], rng: random.Random
) -> tuple[str, Node]:
    """The kind of slip and the false formula, or no kind and `e` if no slip was shown false."""
    by_kind: dict[str, list[Node]] = {}
    for kind, edited in edits(e, params):
        # A slip that lets most of the formula cancel is no longer a small one.
        if size(edited) >= 0.6 * size(e):
            by_kind.setdefault(kind, []).append(edited)
    kinds = rng.sample(list(by_kind), len(by_kind))
    # Few formulas have an index, so those that do get that slip more often.
    if "index start" in kinds and rng.random() < 0.4:
        kinds.sort(key=lambda kind: kind != "index start")
    for kind in kinds:
        for edited in map(tidy, rng.sample(by_kind[kind], min(3, len(by_kind[kind])))):
            if plainly_false(edited, points, truths):
                return kind, edited
    return "", e
