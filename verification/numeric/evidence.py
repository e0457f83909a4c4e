"""The comparisons that have been made for one claim."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.numeric.comparison import Comparison, Test
from lawsmith.verification.reference.outcomes import Point, Unknown
from lawsmith.verification.sampling.points import Space, sign_at

#: The distances at which an outcome must repeat. Only a failure, which may be narrow, gets them all.
_BESIDE = (2.0**-10, 2.0**-22, 2.0**-34, 2.0**-42)
#: The fewest bisections that place a boundary.
_HALVINGS = 18


class Evidence:
    def __init__(self, space: Space, test: Test) -> None:
        self.space, self.test = space, test
        self.seen: list[Comparison] = []
        self._signs: dict[tuple[Expr, int], int | None] = {}
        self._repeated: set[int] = set()

    def at(self, point: Point) -> Comparison:
        self.seen.append(self.test(point))
        return self.seen[-1]

    def over(self, points: Iterable[Point]) -> list[Comparison]:
        return [self.at(point) for point in points]

    @property
    def holding(self) -> list[Comparison]:
        return [found for found in self.seen if found.status == "agree"]

    @property
    def failing(self) -> list[Comparison]:
        return [found for found in self.seen if found.fails]

    @property
    def open(self) -> list[Comparison]:
        return [found for found in self.seen if found.status == "unknown"]

    def sign(self, gap: Expr, found: Comparison) -> int | None:
        """The sign of `gap` at one of the points seen."""
        key = (gap, id(found.point))
        if key not in self._signs:
            self._signs[key] = sign_at(gap, found.point)
        return self._signs[key]

    def discard(self, found: Comparison, reason: str) -> None:
        place = next(i for i, other in enumerate(self.seen) if other is found)
        self.seen[place] = replace(found, true=Unknown(reason), status="unknown")

    def is_generic(self, found: Comparison) -> bool:
        """Whether the same happens nearby. If not, the point is a coincidence, and is no longer evidence."""
        if id(found.point) not in self._repeated:
            distances = _BESIDE if found.fails else _BESIDE[:1]
            nearby = (self.space.nudged(found.point, distance) for distance in distances)
            if all(p and p != found.point and self.test(p).status != found.status for p in nearby):
                self.discard(found, "the outcome at one point is not repeated beside it")
                return False
            self._repeated.add(id(found.point))
        return True

    def first_generic(self, among: Iterable[Comparison]) -> Comparison | None:
        return next(filter(self.is_generic, among), None)

    def across(self, base: Point, gap: Expr, offset: float) -> tuple[Point | None, Point | None] | None:
        """Points on the negative and the positive side of `gap`, reached by moving one symbol of `base`.

        A side that lies outside the domain is None.
        """
        space = self.space
        symbols = [symbol for symbol in space.movable if gap.has(symbol)]
        turn = len(self.seen) % max(len(symbols), 1)
        for symbol in sorted(symbols[turn:] + symbols[:turn], key=space.is_integer):
            bits = 8 + int(1 / offset).bit_length()
            place = space.crossing(base, gap, symbol, max(_HALVINGS, bits + 4))
            if place is None:
                continue
            step = 0.5 if space.is_integer(symbol) else offset
            pair = [space.shifted(base, symbol, place + side * step, bits) for side in (-1, 1)]
            signs = [point and sign_at(gap, point) for point in pair]
            if signs[0] != signs[1]:
                low, high = pair if (signs[0] or 0) < (signs[1] or 0) else pair[::-1]
                return low, high
        return None
