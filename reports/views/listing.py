"""The catalogue as a document and as text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from typing import Any

from lawsmith.derivations import catalogue
from lawsmith.derivations.claims import Subject
from lawsmith.reports.views.output import text_table

#: The lines on a source are wrapped at this column.
_WIDTH = 100


def contents() -> dict[str, Any]:
    return {
        "models": _entries(catalogue.proposed().values()),
        "baselines": _entries(catalogue.baselines().values()),
        "generators": _entries(catalogue.generators().values()),
        "classic_data": _datasets(catalogue.CLASSIC),
        "sources": [
            {
                "name": key,
                "citation": catalogue.citation(key),
                "competitors": _entries(catalogue.competitors(key).values()),
                "datasets": _datasets(key),
            }
            for key in catalogue.SOURCES
        ],
    }


def _datasets(source: str) -> list[dict[str, Any]]:
    return [
        {
            "name": data.name,
            "description": data.description,
            "credit": data.credit,
            "reconstructed": data.reconstructed or None,
        }
        for data in catalogue.datasets(source).values()
        if data.path is not None
    ]


def _entries(subjects: Iterable[Subject]) -> list[dict[str, Any]]:
    return [
        {"name": s.name, "params": [p.name for p in s.params], "cdf": str(s.cdf), "reference": s.reference}
        for s in subjects
    ]


def as_text(document: dict[str, Any]) -> str:
    blocks = []
    headings = {"models": "Proposed model", "baselines": "Baseline", "generators": "Generator"}
    for kind, heading in headings.items():
        rows = [[entry["name"], ", ".join(entry["params"]), entry["reference"]] for entry in document[kind]]
        blocks.append(text_table([heading, "Parameters", "Reference"], rows, left=3))
    for source in document["sources"]:
        lines = [f"{source['name']}: {source['citation']}"]
        for kind, label in (("competitors", "models"), ("datasets", "data")):
            lines.append(f"  {label}: {', '.join(entry['name'] for entry in source[kind])}")
        blocks.append("\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="    ") for line in lines))
    blocks.append(f"{catalogue.CLASSIC} data: {', '.join(data['name'] for data in document['classic_data'])}")
    blocks.append(
        "Compose as 'kumaraswamy(weibull)', 'inverse(lindley)', 'mixture(weibull, gamma)' or"
        " 'discretise(weibull)'.\nName a source's model as ocloo:KWGO, and data as ocloo:bladder_cancer or"
        " classic:horse_kicks.\n--json adds each cdf and each data set's credit."
    )
    return "\n\n".join(blocks)
