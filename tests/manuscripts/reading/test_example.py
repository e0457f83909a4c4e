"""The manuscript that ships, as it is and damaged."""

import json
import random
import re
from importlib.resources import files

import pytest

from lawsmith import InputError
from lawsmith.derivations.manuscript.sources import load
from lawsmith.verification.manuscript.understanding import understand

EXAMPLE = (files("lawsmith") / "example.tex").read_text(encoding="utf-8")
PIECES = re.findall(r"\\[A-Za-z]+|\s+|.", EXAMPLE)
ODD = [r"\sum_{k=0}", "^{10^{9}}", "_", "=", r"\int", "|", "'", r"\dots", "$", "&", r"\hat", "F(x)", "!", "<"]


def findings(done):
    claims = json.loads(done.stdout)["claims"]
    return {
        claim["id"]: claim["verdict"] for claim in claims if claim["verdict"] not in ("proved", "confirmed")
    }


def test_its_errors_are_found_in_the_file_that_read_writes_too(command):
    command("new", "paper.tex")
    found = findings(command("verify", "paper.tex", "--json", "--strict", status=1))
    assert found == {"eq4": "refuted", "eq5-2": "conditional", "eq7": "refuted"}
    command("read", "paper.tex", "--out", "paper.py")
    assert findings(command("verify", "paper.py", "--json")) == found
    assert "already exists" in command("new", "paper.tex", status=2).stderr


def test_it_passes_once_it_is_mended(command, tmp_path):
    mended = EXAMPLE.replace(r"1 - \frac{\alpha u}", r"1 + \frac{\alpha u}").replace(
        r"{\alpha} - \sum", r"{\alpha} - 2 \sum"
    )
    (tmp_path / "paper.tex").write_text(mended.replace("(k + 1)^r}.", r"(k + 1)^r}, \quad \alpha < 2."))
    assert findings(command("verify", "paper.tex", "--json", "--strict")) == {}


@pytest.mark.parametrize("seed", range(4))
def test_damaged_copies_are_read_or_refused(seed, tmp_path, request):
    rng, start = random.Random(seed), PIECES.index(r"\section")
    for _ in range(150 if request.config.getoption("whole") else 6):
        pieces = list(PIECES)
        for place in rng.sample(range(start, len(pieces)), 8):
            pieces[place] = rng.choice(["", rng.choice(PIECES[start:]), pieces[place] + rng.choice(ODD)])
        (tmp_path / "paper.tex").write_text("".join(pieces), encoding="utf-8")
        try:
            displays = understand(load(tmp_path / "paper.tex")).displays
        except InputError as error:
            assert "paper.tex" in str(error)
        else:
            assert all(each.claims if each.status == "checked" else each.reason for each in displays)
