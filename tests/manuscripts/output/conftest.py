"""What a reader might make of a short paper, written out so that these tests depend on no reader."""

import sys
from pathlib import Path

import pytest
import sympy as sp

import lawsmith.api.read
import lawsmith.lookup
from lawsmith import Cell, Claim, Dataset, G, Summary, Table, cli, param, x
from lawsmith.derivations.manuscript.blocks import Manuscript, Position
from lawsmith.derivations.manuscript.records import (
    NO_LAW,
    Call,
    DisplayRecord,
    FoundLaw,
    PlacedClaim,
    Understood,
)

a, lam, b, r = param("a"), param("lam"), param("b"), param("r")
LETTERS = {x: "t"}


def understood(down=0, keep=lambda id: True, text=""):
    """`down` moves every line, and `text` is put wherever a manuscript's own words may stand."""

    def at(line):
        return Position("paper.tex", line + down)

    halfline, z = (sp.S.Zero, sp.oo), sp.exp(-lam * x)
    law = FoundLaw(
        "EE", at(10), (a, lam), halfline, "cdf", (1 - z) ** a, aliases=("Exp-E",), assumed=(f"a > 0{text}",)
    )
    family = FoundLaw("Lehmann", at(12), (b,), None, "sf", (1 - G) ** b)
    stacked = FoundLaw("LEE", at(14), (b, a, lam), halfline, outer=family, inner=law)
    plain = FoundLaw("E", at(16), (lam,), halfline, inner=law, fixed={a: sp.S.One})
    M, E, k = law.subject, plain.subject, sp.Dummy("k", integer=True, nonnegative=True)
    wrong = lam * z * (1 - z) ** (a - 1)

    def placed(line, number, own, lhs, rhs, *calls, **notes):
        claim = Claim(f"L{line + down}", (own or NO_LAW).subject, lhs, rhs, **notes)
        return PlacedClaim(claim, at(line), own, number, f"\\frac{{{number}}}{text}", calls, LETTERS)

    data = Dataset("times", None, values=(1.0, 2.0, 6.0))
    cells = [Cell("mean", E.mean, {"lam": 2}, "0.50"), Cell("mean", E.mean, {"lam": 4}, "0.35")]
    claims = [
        placed(18, "", None, sp.Sum((x / (1 + x)) ** k, (k, 0, sp.oo)), 1 + x),
        placed(20, "(2)", law, M.pdf, wrong, Call(law, "pdf"), title=f"the density{text}"),
        placed(24, "(3)", law, M.hazard, wrong / M.sf, Call(law, "hazard"), reading=f"as a hazard{text}"),
        placed(28, "(4)", plain, E.moment(r), sp.gamma(r + 1) / lam**r, Call(plain, "moment", (r,))),
        placed(32, "(5)", plain, E.mean, lam, Call(plain, "mean"), doubt=f"line {down + 9} has a rate{text}"),
        placed(36, "(6)", stacked, stacked.subject.sf, (1 - (1 - z) ** a) ** b, Call(stacked, "sf")),
        PlacedClaim(Table("means", E, cells), at(50), plain, "Table 1", calls=(Call(plain, "mean"),)),
        PlacedClaim(Summary("data", E, data, {"mean": "3.0"}), at(60), plain, "Table 2"),
    ]
    claims = [each for each in claims if keep(each.claim.id)]
    displays = [
        DisplayRecord(at(10), 11 + down, "definition", number="(1)"),
        *(
            DisplayRecord(each.at, each.at.line + 1, "checked", "", (each.claim.id,), each.number)
            for each in claims
            if isinstance(each.claim, Claim)
        ),
        DisplayRecord(at(40), 42 + down, "skipped", f"it is a matrix{text}", number="(7)"),
    ]
    warnings = ((at(3), f"appendix.tex is missing{text}"),)
    paper = Manuscript(Path("draft/paper.tex"), "paper.tex", (), f"A law{text}", warnings, Path("draft"))
    return Understood(paper, (law, family, stacked, plain), law, tuple(claims), tuple(displays))


@pytest.fixture
def paper(tmp_path, monkeypatch):
    """Makes draft/paper.tex stand for `understood(**options)`, and returns that path."""
    monkeypatch.chdir(tmp_path)
    Path("draft").mkdir()
    Path("draft/paper.tex").write_text("open('ran', 'w')\n")

    def standing_for(**options):
        found = understood(**options)
        for module in (lawsmith.manuscripts, lawsmith.lookup, lawsmith.api.read):
            monkeypatch.setattr(module, "understanding_of", lambda *_: found)
        return "draft/paper.tex"

    return standing_for


@pytest.fixture
def run(monkeypatch, capsys):
    """Runs a command in this process, and returns its status and what it printed."""

    def printed(*arguments):
        monkeypatch.setattr(sys, "argv", ["lawsmith", *arguments])
        with pytest.raises(SystemExit) as stop:
            cli.build()(prog_name="lawsmith")
        return stop.value.code, capsys.readouterr().out

    return printed
