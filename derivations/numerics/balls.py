"""Real closed forms as Arb balls, whose radius shows how much of a value is known."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from flint import arb

from lawsmith.common.errors import InputError
from lawsmith.common.threads import one_at_a_time
from lawsmith.derivations import Expr
from lawsmith.derivations.numerics.adaptive import Adaptive
from lawsmith.derivations.numerics.plain import NAN, Pole
from lawsmith.derivations.numerics.programs import Infinite, Program, Unsupported

Ball: TypeAlias = Any
Number: TypeAlias = int | float | Fraction | Ball


class NoClosedForm(InputError):
    """The expression holds a node, such as an integral, that has no ball function."""


#: Working precision beyond what is asked, which ordinary rounding does not use up.
_GUARD_BITS = 30
_program = lru_cache(maxsize=4096)(Program)


@one_at_a_time
def precise(expr: Expr, point: Mapping[Expr, Number], bits: int = 60, most: int = 4096) -> Ball:
    """`expr` at `point`, with the precision raised until `bits` are known or `most` is reached.

    It is nan where `expr` is undefined or not real. A float stands for its exact binary value.
    """
    values = {s: arb(v) if isinstance(v, float) and not math.isfinite(v) else v for s, v in point.items()}
    try:
        found = Adaptive(_program(expr), values, first=bits + _GUARD_BITS, most=most).value(bits=bits)
    except Pole:
        return NAN
    except (Unsupported, Infinite) as error:
        raise NoClosedForm(str(error)) from None
    return found if isinstance(found, arb) else NAN
