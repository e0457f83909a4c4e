"""Each table goes to the first reader that knows its kind."""

from __future__ import annotations

from collections.abc import Sequence

from lawsmith.derivations.manuscript.blocks import Manuscript
from lawsmith.derivations.manuscript.numbers.descriptive import descriptive_claims
from lawsmith.derivations.manuscript.numbers.fits import MatchedFit, fit_claims, matched_fits
from lawsmith.derivations.manuscript.numbers.grids import tables_in, text_of
from lawsmith.derivations.manuscript.numbers.names import LawIndex
from lawsmith.derivations.manuscript.numbers.pairing import DataFinder
from lawsmith.derivations.manuscript.numbers.samples import samples_in
from lawsmith.derivations.manuscript.numbers.values import value_claims
from lawsmith.derivations.manuscript.records import FoundLaw, PlacedClaim


def number_claims(
    manuscript: Manuscript, laws: Sequence[FoundLaw], main: FoundLaw | None
) -> list[PlacedClaim]:
    """In the order of the text."""
    blocks = manuscript.blocks
    texts = [text_of(block) for block in blocks]
    tables = [table for table in tables_in(blocks, texts) if not table.is_simulation]
    if not tables:
        return []
    finder, index = DataFinder(blocks, texts, samples_in(blocks, texts, tables)), LawIndex(laws, main)
    found: list[tuple[int, PlacedClaim]] = []
    fits: list[MatchedFit] = []
    for table in tables:
        if (own := matched_fits(table, index, finder)) is not None:
            fits += own
            finder.note(table)
        elif claims := list(value_claims(table, index)) or list(descriptive_claims(table, finder)):
            found += [(table.place, claim) for claim in claims]
    found += [(table.place, claim) for table, claim in fit_claims(fits)]
    return [claim for _, claim in sorted(found, key=lambda pair: (pair[0], pair[1].at.line))]
