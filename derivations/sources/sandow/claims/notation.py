"""The kinds of statement that the thesis repeats for each of its three models."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lawsmith.derivations.claims import Statement
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.symbols import Expr, Param, n, rank, total, x
from lawsmith.derivations.sources.writing import TITLES, About

#: A printed formula, or its possible readings by label.
Printed = Expr | Mapping[str, Expr]

SLANTED = "The garbled slanted fraction is read as $lambda/x$."
BRACKET = "An unbalanced bracket is closed in its evident place."
BREAKS_OFF = (
    "The scan repeats a term over and over and breaks off, so the end of the formula is lost. It stands as"
    " scanned, without the repetitions."
)

u_i = rank / (n + 1)


def scanned(latex: str, **short: str) -> str:
    """LaTeX of the scan, from a copy in which capital letters stand for the pieces that it repeats."""
    return "".join(short.get(letter, letter) for letter in latex)


@dataclass(frozen=True)
class Distance:
    """An estimator that minimises constant + the sum of weight * (cdf - position)^2."""

    name: str
    position: Expr
    weight: Expr = 1
    constant: Expr = 0

    def objective(self, cdf: Expr) -> Expr:
        return self.constant + total(self.weight * (cdf - self.position) ** 2)


OLS = Distance("Least-squares", u_i)
WLS = Distance("Weighted least-squares", u_i, weight=(n + 1) ** 2 * (n + 2) / (rank * (n - rank + 1)))
CVM = Distance("Cramér-von Mises", (2 * rank - 1) / (2 * n), constant=1 / (12 * n))


class Sandow(About):
    """Each method takes the label and the printed formula, and adds the true side."""

    work = "sandow"

    def titled(
        self,
        id: str,
        topic: str,
        title: str,
        true: Expr,
        printed: Printed,
        reading: str = "",
        uses: str = "",
        repair: str = "",
    ) -> Statement:
        """A formula whose title ends in the model's name. `uses` holds labels between spaces."""
        title = f"{title} of {self.model.name}"
        return self.formula(id, topic, title, true, printed, None, reading, uses.split(), repair)

    def function(self, id: str, kind: str, printed: Printed, **notes: str) -> Statement:
        return self.titled(id, kind, TITLES[kind], getattr(self.model, kind), printed, **notes)

    def loglik(self, id: str, printed: Printed, **notes: str) -> Statement:
        return self.titled(id, "loglik", "Log-likelihood", self.model.loglik, printed, **notes)

    def score(self, label: str, symbol: Param, printed: Printed, **notes: str) -> Statement:
        return self.titled(label, "score", f"Score in ${symbol}$", self.model.score(symbol), printed, **notes)

    def censored_loglik(self, id: str, printed: Printed, **notes: str) -> Statement:
        return self.titled(
            id, "loglik", "Censored log-likelihood", self.model.censored_loglik, printed, **notes
        )

    def censored_score(self, id: str, symbol: Param, printed: Printed, **notes: str) -> Statement:
        true = differentiate(self.model.censored_loglik, symbol)
        return self.titled(id, "score", f"Censored score in ${symbol}$", true, printed, **notes)

    def hessian(self, id: str, first: Param, second: Param, printed: Printed, **notes: str) -> Statement:
        title = f"Second derivative in (${first}$, ${second}$) of the log-likelihood"
        return self.titled(id, "hessian", title, self.model.hessian(first, second), printed, **notes)

    def psi(self, id: str, symbol: Param, printed: Printed, **notes: str) -> Statement:
        true = differentiate(self.model.cdf, symbol)
        return self.titled(id, "estimator", f"Derivative in ${symbol}$ of the cdf", true, printed, **notes)

    def objective(self, id: str, method: Distance, cdf: Expr, **notes: str) -> Statement:
        """The objective of `method`, written with the printed `cdf`."""
        true, printed = method.objective(self.model.cdf), method.objective(cdf)
        return self.titled(id, "estimator", f"{method.name} objective", true, printed, **notes)

    def equations(
        self,
        first: int,
        method: Distance,
        cdf: Expr,
        psis: Sequence[tuple[str, Param, Expr]],
        reading: str = "",
        repairs: Sequence[str] = (),
    ) -> list[Statement]:
        """Estimating equations numbered from (4.first): one for each printed Psi (id, parameter, formula).

        `repairs` has one entry for each equation, if any needs one.
        """
        return [
            self.claim(
                Equation,
                f"eq4.{number}",
                "estimator",
                f"{method.name} equation in ${symbol}$ of {self.model.name}",
                differentiate(method.objective(self.model.cdf), symbol),
                total(method.weight * (cdf - method.position) * psi),
                symbol,
                reading=reading,
                repair=repairs[number - first] if repairs else "",
                uses=source.split(),
            )
            for number, (source, symbol, psi) in enumerate(psis, first)
        ]

    def percentile_objective(self, id: str, quantile: Expr, **notes: str) -> Statement:
        true, printed = _percentile(self.model.quantile_at(u_i)), _percentile(quantile)
        return self.titled(id, "estimator", "Percentile objective", true, printed, **notes)

    def percentile_gradient(self, id: str, symbol: Param, printed: Expr, **notes: str) -> Statement:
        true = differentiate(_percentile(self.model.quantile_at(u_i)), symbol)
        title = f"Derivative in ${symbol}$ of the percentile objective"
        return self.titled(id, "estimator", title, true, printed, **notes)


def _percentile(quantile: Expr) -> Expr:
    return total((x - quantile) ** 2)
