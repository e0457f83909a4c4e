"""Everything that a back end prints for a model, in no particular language."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lawsmith.codegen.program.adjoints import summed_derivatives, total
from lawsmith.codegen.program.direct import DirectForm, NeedsLogSpace
from lawsmith.codegen.program.log_space import LogSpaceForm
from lawsmith.codegen.program.tape import Routine, program
from lawsmith.codegen.stable.finishing import unsealed, without_huge_logs
from lawsmith.codegen.stable.from_sympy import NoRule, Reader
from lawsmith.codegen.stable.lattices import COUNT, lattice_law
from lawsmith.codegen.stable.laws import law_of, quantile_of
from lawsmith.codegen.stable.places import bounded
from lawsmith.codegen.stable.products import ONE, Factored
from lawsmith.derivations.laws.domains import margins
from lawsmith.derivations.laws.models import Model

_KINDS = ("logpdf", "logcdf", "logsf")
_PLACE = {name: f"at.{name}" for name in ("x", "above", "below", "log_above", "log_below")}


@dataclass(frozen=True)
class Plan:
    model: Model
    #: Whether each end of the support is finite for all parameters.
    bounded: tuple[bool, bool]
    #: The log-space programs. Parameter i is the input "#i".
    formulas: tuple[Routine, ...]
    #: For logpdf, logcdf and logsf, the direct program with derivatives, where there can be one.
    kernels: Mapping[str, Routine | None]

    @property
    def closed_quantile(self) -> bool:
        return any(formula.name == "closed_quantile" for formula in self.formulas)

    @property
    def has_margins(self) -> bool:
        """Whether a bound of some parameter holds others."""
        return any(formula.name == "domain_margins" for formula in self.formulas)


def plan_of(model: Model) -> Plan:
    try:
        law = lattice_law(model) if model.is_discrete else law_of(model)
        gaps = [Reader({})(gap) for gap in margins(model.params)]
        ends = [Reader({})(end) for end in model.support]
    except NoRule as error:
        raise NoRule(f"cannot generate code for {model.name}: {error}") from None
    formulas = _Formulas([p.name for p in model.params])
    formulas.add("support_ends", "The ends of the support.", {}, ends, logs=False)
    if gaps:
        formulas.add("domain_margins", "What must be positive in the domain.", {}, [*gaps, ONE], logs=False)
    what = "mass" if model.is_discrete else "density"
    formulas.add("log_density", f"The logarithm of the {what}.", _PLACE, [law.pdf])
    formulas.add(
        "log_tails", "The logarithms of the cdf and the survival function.", _PLACE, [law.cdf, law.sf]
    )
    if model.is_discrete:
        return Plan(model, bounded(model.support), tuple(formulas.made), dict.fromkeys(_KINDS))
    formulas.add("log_hazard", "The logarithm of the hazard.", _PLACE, [law.hazard])
    if (quantile := quantile_of(model)) is not None:
        inputs = {"cumulative": "h", "log_cumulative": "log_h"}
        purpose = "The x at which the cumulative hazard is h."
        formulas.add("closed_quantile", purpose, inputs, [quantile], logs=False)
    kinds = dict(zip(_KINDS, (law.pdf, law.cdf, law.sf), strict=True))
    kernels = {kind: _kernel(kind, unsealed(p, False), formulas.names, ends) for kind, p in kinds.items()}
    return Plan(model, bounded(model.support), tuple(formulas.made), kernels)


class _Formulas:
    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self.made: list[Routine] = []
        self._integrands: dict[Factored, str] = {}

    def add(
        self,
        name: str,
        purpose: str,
        inputs: Mapping[str, str],
        products: Sequence[Factored],
        logs: bool = True,
    ) -> None:
        """A routine that gives the logarithms of the products, or their values."""
        form = LogSpaceForm(self.names, inputs, self._integrand)
        finished = [unsealed(p, True) for p in products]
        if logs and len(finished) == 1:
            finished = [without_huge_logs(finished[0])]
        results = [form.log(p) if logs else form.value(p) for p in finished]
        arguments = dict.fromkeys(given.partition(".")[0] for given in inputs.values())
        self.made.append(program(name, purpose, list(arguments), form.graph, [results]))

    def _integrand(self, integrand: Factored) -> str:
        if integrand not in self._integrands:
            name = self._integrands[integrand] = f"log_integrand_{len(self._integrands) + 1}"
            inputs = {"s": "s", "count": "count"} if COUNT.inside <= integrand.inside else {"s": "s"}
            self.add(name, "The logarithm of an integrand or a term, at s.", inputs, [integrand])
        return self._integrands[integrand]


def _kernel(kind: str, p: Factored, names: Sequence[str], ends: Sequence[Factored]) -> Routine | None:
    direct = DirectForm(names, ends, p)
    try:
        value = direct.log(p)
    except NeedsLogSpace:
        return None
    gradient, hessian = summed_derivatives(value, list(direct.params.values()))
    stages = [[total(value), *direct.watched], gradient, hessian]
    purpose = f"The sum of {kind}, its gradient and the triangle of its Hessian; and the values to watch."
    return program(f"direct_{kind}", purpose, ["x"], direct.graph, stages, reciprocals=True)
