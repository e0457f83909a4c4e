"""Short manuscripts of our own. Their formulas are textbook results, or such results with one slip."""

import textwrap

import pytest

import lawsmith


class Audit:
    """An audit's JSON, by the comments such as `%A` that mark the manuscript's lines."""

    def __init__(self, path, text):
        self.path, self.lines = path, text.splitlines()
        self.json = lawsmith.verify(path, jobs=1).to_json()
        self.laws = {law["name"]: law for law in self.json["laws"]}

    def line(self, mark):
        return next(place for place, line in enumerate(self.lines, 1) if line.endswith(f"%{mark}"))

    def claims(self, mark):
        return [claim for claim in self.json["claims"] if claim["line"] == self.line(mark)]

    def display(self, mark):
        return next(each for each in self.json["displays"] if each["line"] <= self.line(mark) <= each["end"])

    def __getitem__(self, mark):
        """The verdicts of a line's claims, or else the status of its display."""
        verdicts = (claim["verdict"] for claim in self.claims(mark))
        said = ["holds" if verdict in ("proved", "confirmed") else verdict for verdict in verdicts]
        return " ".join(said) or self.display(mark)["status"]

    def of(self, marks):
        return {mark: self[mark] for mark in marks}


@pytest.fixture
def audit(tmp_path):
    def audited(*parts):
        text = "\n".join(textwrap.dedent(part) for part in parts)
        (tmp_path / "paper.tex").write_text(text, encoding="utf-8")
        return Audit(tmp_path / "paper.tex", text)

    return audited
