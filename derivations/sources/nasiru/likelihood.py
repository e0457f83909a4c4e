"""Records for a printed log-likelihood and its derivatives."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from lawsmith.derivations.claims import AnyReading, Claim
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, Param
from lawsmith.derivations.sources.nasiru.notation import Nasiru

DROPPED = "A letter $d$ or $c$ that follows a closing bracket on the line is read as its exponent."
REPEATED = "A sign that is printed both before and after a line break is read once."
LOST = "Where no sign stands between two sums, both signs are tried."
CLASHING = (
    "The scan doubles or contradicts signs at the line breaks. Those that are not the same on both sides of"
    " a break are tried as each line begins, and as a correct entry would have them."
)


class NasiruLikelihood(Nasiru):
    model: Model

    def loglik(self, label: str, printed: Expr, reading: str = "") -> Claim:
        return self.quantity(label, "loglik", printed, reading=reading)

    def score(
        self, label: str, symbol: Param, printed: Expr, reading: str = "", uses: Sequence[str] = ()
    ) -> Claim:
        true, title = self.model.score(symbol), f"Score for ${symbol}$"
        return self.formula(label, "score", title, true, printed, reading=reading, uses=uses)

    def hessian(
        self,
        label: str,
        first: Param,
        second: Param,
        printed: Expr,
        reading: str = "",
        uses: Sequence[str] = (),
    ) -> Claim:
        true, title = self.model.hessian(first, second), _title(first, second)
        return self.formula(label, "hessian", title, true, printed, reading=reading, uses=uses)

    def hessian_with_signs(
        self,
        label: str,
        first: Param,
        second: Param,
        printed: Callable[..., Expr],
        signs: Sequence[str],
        reading: str,
    ) -> AnyReading:
        """An entry with doubtful signs, which `printed` takes as +1 or -1. A reading is written as "+-"."""
        true = self.model.hessian(first, second)
        parts = [
            Claim(
                f"signs {choice}", self.model, true, printed(*(1 if sign == "+" else -1 for sign in choice))
            )
            for choice in signs
        ]
        return self.claim(AnyReading, label, "hessian", _title(first, second), parts, reading=reading)


def _title(first: Param, second: Param) -> str:
    return f"Second derivative of the log-likelihood in ${first}$ and ${second}$"
