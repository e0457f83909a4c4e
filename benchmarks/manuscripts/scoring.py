"""Compares lawsmith's verdicts on a manuscript with its key."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from layout import Entry

ACCEPTED = {"proved", "confirmed"}
ACCUSED = {"refuted", "unreadable"}
RIGHT = ("accepted", "flagged")


def outcome(truth: str, verdicts: set[str]) -> str:
    accepted = bool(verdicts) and verdicts <= ACCEPTED
    if truth == "holds":
        return "accepted" if accepted else "false alarm" if verdicts & ACCUSED else "open"
    if verdicts & (ACCUSED | {"conditional"}):
        return "flagged"
    return "false accept" if accepted else "missed"


def outcomes(key: list[Entry], claims: list[dict[str, Any]]) -> Iterator[tuple[Entry, str, set[str]]]:
    for entry in key:
        if entry.truth != "definition":
            here = (c for c in claims if Path(c["file"]).name == entry.file)
            verdicts = {c["verdict"] for c in here if entry.line <= c["line"] <= entry.end}
            yield entry, outcome(entry.truth, verdicts), verdicts


def figures(seen: Counter[str]) -> dict[str, int]:
    return {
        "checkable": seen.total(),
        "right": seen["accepted"] + seen["flagged"],
        "errors": seen["flagged"] + seen["missed"] + seen["false accept"],
        "flagged": seen["flagged"],
        "false_alarms": seen["false alarm"],
        "false_accepts": seen["false accept"],
    }


def summary(seen: Counter[str]) -> str:
    return (
        "{right}/{checkable} right; {flagged}/{errors} errors flagged; "
        "{false_alarms} false alarms, {false_accepts} false accepts"
    ).format(**figures(seen))
