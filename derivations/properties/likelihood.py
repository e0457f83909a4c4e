"""The log-likelihood and its derivatives. They stay short, since a part's derivative is a named part too."""

from __future__ import annotations

from functools import partial
from itertools import combinations_with_replacement

import sympy as sp

from lawsmith.common.messages import Message, Symbol, named
from lawsmith.derivations.expansions.substitutions import stacked
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.named_parts import Name, names_in
from lawsmith.derivations.laws.symbols import Expr, total, x
from lawsmith.derivations.properties.formulas import Formula
from lawsmith.derivations.properties.notation import Notation, label, sample_size

#: A derivative of at most this many operations is written in place.
_IN_PLACE = 2
#: The kind of the clause that explains `total()`. A document prints a sum instead, and words it otherwise.
OVER_THE_SAMPLE = "over the sample"


class LogDensity:
    """The log density and its derivatives, in named parts."""

    def __init__(self, notation: Notation) -> None:
        model = notation.model
        self._order = [x, *model.params]
        slope = sp.S.One if model.is_discrete else joined_powers(stacked(model.stack).slope)
        factors = notation.named(model.pdf if model.is_discrete else model.root.pdf) * notation.named(slope)
        self.logpdf = notation.logarithm(factors)
        # A factor's sign does not matter to the derivative of its logarithm.
        self._logarithms = sp.Add(*map(_logarithm, sp.Mul.make_args(factors)))
        self._parts: dict[tuple[Name, tuple[Expr, ...]], Expr] = {}
        self._origins: dict[Name, tuple[Name, tuple[Expr, ...]]] = {}
        if model.stack and not model.is_discrete:
            self._parts[notation.G, (x,)], self._parts[notation.S, (x,)] = notation.g, -notation.g

    def of_logpdf(self, *symbols: Expr) -> Expr:
        return self._derivative(self._logarithms, symbols)

    def _derivative(self, expr: Expr, symbols: tuple[Expr, ...]) -> Expr:
        for symbol in symbols:
            expr = sp.Add(*(self._slope(term, symbol) for term in sp.Add.make_args(expr)))
        return expr

    def _slope(self, expr: Expr, symbol: Expr) -> Expr:
        inner = ((name, self._of_part(name, symbol)) for name in names_in(expr))
        chained = (differentiate(expr, name) * slope for name, slope in inner if slope != 0)
        return sp.Add(*map(joined_powers, (differentiate(expr, symbol), *chained)))

    def _of_part(self, name: Name, symbol: Expr) -> Expr:
        base, earlier = self._origins.get(name, (name, ()))
        key = base, tuple(sorted((*earlier, symbol), key=self._order.index))
        if key not in self._parts:
            value = self._derivative(name.value, (symbol,)).xreplace({base.value: base})
            if sp.count_ops(value) > _IN_PLACE:
                text, tex = "_".join(map(str, key[1])), " ".join(f"{{{sp.latex(s)}}}" for s in key[1])
                value = Name(f"{base.name}_{text}", f"{base.tex}_{{{tex}}}", value)
                self._origins[value] = key
            self._parts[key] = value
        return self._parts[key]


def _logarithm(factor: Expr) -> Expr:
    base, power = factor.as_base_exp()
    factors = sp.Mul.make_args(base)
    # Under a power that can vary, a base such as -log(S) stays whole, or its logarithm would be complex.
    if (base.is_Mul or base.is_Pow) and (
        power.is_number or all(f.as_base_exp()[0].is_positive for f in factors)
    ):
        return power * sp.Add(*map(_logarithm, factors))
    return power * sp.log(base)


def _over_sample(term: Expr) -> Expr:
    varying = [part for part in sp.Add.make_args(term) if part.has(x) or names_in(part)]
    constant = [part for part in sp.Add.make_args(term) if part not in varying]
    return sp.Add(*map(total, constant)) + total(sp.Add(*varying))


def likelihood(notation: Notation, log_density: LogDensity) -> list[Formula]:
    model = notation.model
    params = [p for p in model.params if not p.integer]
    note = Message(
        "{total}, and $A_a$ is the derivative of the part $A$ in $a$.",
        total=Message("total() sums over the {n} observations", kind=OVER_THE_SAMPLE, n=sample_size()),
    )
    if moving := [p for p in params if any(end.has(p) for end in model.support)]:
        said = "{note} The support moves with {moving}, so the maximum may lie where the score is not 0."
        note = Message(said, note=note, moving=named(moving))
    if model.first_value_is_special:
        note = Message(
            "{note} At the first value of $x$, a term that reads 0 times infinity is 0.", note=note
        )
    shown, loglik = label("loglik", r"\ell"), _over_sample(log_density.logpdf)
    found = [Formula("loglik", "Log-likelihood", shown, loglik, lambda: model.loglik, note=note)]
    for p in params:
        shown = label(f"score[{p}]", rf"\frac{{\partial \ell}}{{\partial {p.tex}}}")
        title, score = Message("Score for {p}", p=Symbol(p.name)), _over_sample(log_density.of_logpdf(p))
        found.append(Formula(shown.name, title, shown, score, partial(model.score, p)))
    for p, q in combinations_with_replacement(params, 2):
        shown = label(
            f"hessian[{p},{q}]", rf"\frac{{\partial^2 \ell}}{{\partial {p.tex} \, \partial {q.tex}}}"
        )
        title = Message("Hessian entry {p}, {q}", p=Symbol(p.name), q=Symbol(q.name))
        entry = _over_sample(log_density.of_logpdf(p, q))
        found.append(Formula(shown.name, title, shown, entry, partial(model.hessian, p, q)))
    return found


def mode(notation: Notation, log_density: LogDensity) -> Formula:
    return Formula(
        "mode_equation",
        "Mode equation",
        label("d log f/dx", r"\frac{d \log f}{d x}"),
        log_density.of_logpdf(x),
        lambda: notation.model.mode_equation,
        note="A mode inside the support is a root at which this passes from positive to negative.",
    )
