"""Claims about the second derivatives of a log-likelihood."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from lawsmith.derivations.claims import AnyReading, Claim, Statement
from lawsmith.derivations.laws.symbols import Expr, Param
from lawsmith.derivations.sources.nasiru.notation import Nasiru

DROPPED = "A letter $d$ or $c$ that follows a closing bracket on the line is read as its exponent."
REPEATED = "A sign that is printed both before and after a line break is read once."
LOST = "Where no sign stands between two sums, both signs are tried."
SUPPLIED = "A sign that the scan has lost or contradicts is supplied."
CLASHING = (
    "The scan doubles or contradicts signs at the line breaks. Those that are not the same on both sides of"
    " a break are tried as each line begins, and as a correct entry would have them."
)


class NasiruLikelihood(Nasiru):
    def hessian(self, label: str, first: Param, second: Param, printed: Expr, **notes: Any) -> Statement:
        true = self.model.hessian(first, second)
        return self.formula(label, "hessian", _title(first, second), true, printed, **notes)

    def hessian_with_signs(
        self,
        label: str,
        first: Param,
        second: Param,
        printed: Callable[..., Expr],
        signs: Sequence[str],
        reading: str,
        repair: str,
    ) -> AnyReading:
        """An entry with doubtful signs, which `printed` takes as +1 or -1. A reading is written as "+-"."""
        true = self.model.hessian(first, second)
        parts = [
            Claim(
                f"signs {choice}", self.model, true, printed(*(1 if sign == "+" else -1 for sign in choice))
            )
            for choice in signs
        ]
        return self.claim(
            AnyReading, label, "hessian", _title(first, second), parts, reading=reading, repair=repair
        )


def _title(first: Param, second: Param) -> str:
    return f"Second derivative of the log-likelihood in ${first}$ and ${second}$"
