"""The sources' proposed models, fitted to the sources' data."""

import pytest

from lawsmith import FitTable, x
from lawsmith.codegen.modules import module_for
from lawsmith.derivations import catalogue
from lawsmith.derivations.numerics.balls import precise
from lawsmith.fitting.inference.estimation import fit_law
from lawsmith.fitting.reading import read_sample


def precise_loglik(model, sample, params):
    """From the defining formulas, in ball arithmetic."""
    point = {symbol: float(params[symbol.name]) for symbol in model.params}
    values = [
        precise(model.pdf if seen else model.sf, {**point, x: float(time)}, most=1 << 18)
        for time, seen in zip(sample.x, sample.event, strict=True)
    ]
    assert all(value.rel_accuracy_bits() >= 60 for value in values)
    return sum(float(value.log()) for value in values)


@pytest.mark.parametrize("source", catalogue.SOURCES)
def test_no_printed_estimate_fits_better(source, request):
    proposed = catalogue.proposed(source).values()
    rows = {
        (row.model.name, row.data.name): row
        for claim in catalogue.claims_of(source)
        if isinstance(claim, FitTable)
        for row in claim.rows
        if row.model in proposed and row.data.path and not row.links
    }
    assert rows
    for pair, row in list(rows.items())[:: 1 if request.config.getoption("whole") else 2]:
        sample = read_sample(row.data.path)
        fit = fit_law(module_for(row.model), sample)
        assert fit.usable, pair
        assert fit.loglik == pytest.approx(precise_loglik(row.model, sample, fit.params), abs=1e-6), pair
        if all(p.lower < float(row.estimates[p.name]) < p.upper for p in row.model.params):
            assert fit.loglik >= precise_loglik(row.model, sample, row.estimates) - 1e-6, pair
