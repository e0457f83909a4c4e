"""The five works' claims are complete and well formed. No verdict is computed here."""

from collections import Counter
from graphlib import TopologicalSorter

import pytest

from lawsmith.derivations import catalogue
from lawsmith.derivations.claims import AnyReading, Compound
from lawsmith.derivations.claims.printed import FitTable, SimulationTable, Table

COUNTS = {"ocloo": 231, "sandow": 251, "abonongo": 196, "ogunde": 62, "nasiru": 312}
TOPICS = {
    *("pdf", "cdf", "sf", "hazard", "quantile", "mode", "limit", "shape", "submodel", "identifiability"),
    *("series", "moment", "incomplete_moment", "mgf", "entropy", "deviation", "inequality"),
    *("residual_life", "reliability", "order_statistic", "ordering"),
    *("loglik", "score", "hessian", "estimator", "table", "fit", "simulation", "other"),
}

each_work = pytest.mark.parametrize("work", COUNTS)


def with_parts(claims):
    for claim in claims:
        yield claim
        if isinstance(claim, Compound):
            yield from with_parts(claim.parts)


def of_kind(work, kind):
    return [claim for claim in with_parts(catalogue.claims_of(work)) if isinstance(claim, kind)]


def test_the_catalogue_holds_1052_claims():
    counts = {work: len(catalogue.claims_of(work)) for work in catalogue.SOURCES}
    assert counts == COUNTS
    assert sum(counts.values()) == 1052


@each_work
def test_ids_are_unique_and_start_with_the_work(work):
    ids = Counter(claim.id for claim in catalogue.claims_of(work))
    assert [id for id, times in ids.items() if times > 1 or not id.startswith(f"{work}:")] == []


@each_work
def test_uses_name_existing_claims_without_a_circle(work):
    claims = catalogue.claims_of(work)
    uses = {claim.id: claim.uses for claim in claims}
    assert [(part.id, id) for part in with_parts(claims) for id in part.uses if id not in uses] == []
    assert len(list(TopologicalSorter(uses).static_order())) == COUNTS[work]


@each_work
def test_each_claim_has_a_title_and_a_known_topic(work):
    assert [c.id for c in catalogue.claims_of(work) if not c.title or c.topic not in TOPICS] == []


@each_work
def test_a_choice_of_readings_is_explained(work):
    choices = [claim for claim in catalogue.claims_of(work) if isinstance(claim, AnyReading)]
    assert choices
    assert [claim.id for claim in choices if len(claim.parts) < 2 or not claim.reading] == []


@each_work
def test_printed_numbers_are_numbers_under_the_names_of_parameters(work):
    numbers = [cell.printed for table in of_kind(work, Table) for cell in table.cells]
    for row in (row for table in of_kind(work, FitTable) for row in table.rows):
        numbers += [*row.estimates.values(), *row.errors.values(), *row.statistics.values()]
        if row.estimates and not row.links:
            assert set(row.estimates) == {p.name for p in row.model.params}, (row.model, row.data.name)
    for design in (design for table in of_kind(work, SimulationTable) for design in table.designs):
        assert set(design.true) == {p.name for p in design.model.params}
        numbers += [number for values in design.printed.values() for number in values.values()]
    assert [float(number.removeprefix("<")) for number in numbers]
