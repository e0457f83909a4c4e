"""`lawsmith list`."""

from __future__ import annotations

from lawsmith.commands.flags import Json


def run(as_json: Json = False) -> None:
    """Show the catalogue: models, baselines, generators, sources and data sets."""
    from lawsmith.reports.views import listing
    from lawsmith.reports.views.output import dumps

    contents = listing.contents()
    print(dumps(contents) if as_json else listing.as_text(contents))
