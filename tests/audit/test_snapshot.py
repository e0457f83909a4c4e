"""The five audits against their accepted verdicts, regions and corrections: a seeded part, or `--whole`.

This guards against regressions and is no evidence that a verdict is right. After a deliberate change, run
`python benchmarks/audit.py --snapshot` and read the difference.
"""

import random
from pathlib import Path

import pytest

import lawsmith
from lawsmith.derivations import catalogue

LINES = Path(__file__).with_name("verdicts.tsv").read_text(encoding="utf-8").splitlines()
#: A line holds an id, the verdict, the region and the correction. Empty cells at its end are left out.
EXPECTED = {id: (*cells, "", "")[:3] for id, *cells in (line.split("\t") for line in LINES)}


@pytest.mark.parametrize("source", catalogue.SOURCES)
def test_verdicts_have_not_changed(source, request):
    ids = [claim.id for claim in catalogue.claims_of(source)]
    assert ids == [id for id in EXPECTED if id.startswith(f"{source}:")]
    if not request.config.getoption("--whole"):
        ids = random.Random(0).sample(ids, 10)
    audit = lawsmith.verify(source, only=ids)
    claims = audit.to_json()["claims"]
    found = {c["id"]: (c["verdict"], c["region"] or "", c["correction"] or "") for c in claims}
    assert found == {id: EXPECTED[id] for id in ids}
    assert [v.id for v in audit if v.verdict in ("refuted", "conditional") and not v.witness] == []


def test_a_finished_audit_is_shown_again_without_building_its_claims(tmp_path, monkeypatch):
    monkeypatch.setenv("LAWSMITH_CACHE", str(tmp_path))
    few = [claim for claim in catalogue.claims_of("ogunde") if claim.id.startswith("ogunde:eq2.")]
    monkeypatch.setattr(catalogue, "claims_of", lambda source: few)
    first = lawsmith.verify("ogunde")
    monkeypatch.setattr(catalogue, "claims_of", None)
    assert lawsmith.verify("ogunde").to_json() == first.to_json()
