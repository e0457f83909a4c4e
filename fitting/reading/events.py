"""A column of status codes as events: 1 where the time was seen, 0 where it is right-censored."""

import re
from dataclasses import dataclass

import numpy as np

from lawsmith.fitting.reading import vocabulary
from lawsmith.fitting.reading.cells import is_missing, readings, tidy
from lawsmith.fitting.reading.requests import DataRequest, as_typed, folded, shown, some
from lawsmith.fitting.reading.tables import Column, DataTable
from lawsmith.fitting.samples import Floats

#: A status has no more codes than this, whatever their spelling.
MOST_CODES = 12


@dataclass(frozen=True)
class Coding:
    """The codes that mean an event, as in `status=1,2`; or, if `negated`, those that do not."""

    codes: tuple[str, ...]
    negated: bool = False


def split_choice(choice: str) -> tuple[str, Coding | None]:
    """`status=2` as the column and its coding."""
    found = re.fullmatch(r"(.*?[^=!\s])\s*(!=|==?)([^=()]+)", choice)
    if not found:
        return choice, None
    return found[1], Coding(
        tuple(code_of(part.strip(" '\"")) for part in found[3].split(",")), found[2] == "!="
    )


def code_of(cell: str | float) -> str:
    """One spelling for each code; "" for a missing one."""
    if not isinstance(cell, str):
        return "" if np.isnan(cell) else f"{cell:g}"
    if is_missing(cell) and folded(cell) != "none":
        return ""
    number = readings(cell) if not cell.strip().endswith(("+", "*")) else {}
    return f"{min(number.values()):g}" if number else folded(tidy(cell)).removesuffix(".")


def codes_in(column: Column) -> dict[str | float, str]:
    """The code of each distinct cell."""
    cells = np.unique(column).tolist() if isinstance(column, np.ndarray) else set(column)
    return {cell: code_of(cell) for cell in cells}


def outcome(code: str, codes: set[str]) -> bool | None:
    """Whether a word or a letter says by itself that the time was seen. A letter needs its opposite."""
    if vocabulary.SEEN.fullmatch(code):
        return True
    if vocabulary.UNSEEN.fullmatch(code):
        return False
    if labelled := re.fullmatch(r"\d ?[-:=.)] ?(\D+)|(\D+?) ?\(\d\)", code):
        return outcome(labelled[1] or labelled[2], set())
    if any(vocabulary.YES.fullmatch(other) for other in codes):
        return None
    if code in vocabulary.SEEN_LETTERS:
        return any(c in vocabulary.UNSEEN_LETTERS or vocabulary.UNSEEN.fullmatch(c) for c in codes) or None
    if code in vocabulary.UNSEEN_LETTERS and any(
        c in vocabulary.SEEN_LETTERS or vocabulary.SEEN.fullmatch(c) for c in codes
    ):
        return False
    return None


def self_explaining(codes: set[str]) -> dict[str, bool] | None:
    """The meaning of each code, if all are words for outcomes. Beside marks of censoring, blank is seen."""
    found = {code: outcome(code, codes) for code in codes - {""}}
    meanings = {code: seen for code, seen in found.items() if seen is not None}
    if not meanings or len(meanings) < len(found):
        return None
    return meanings | {"": True} if "" in codes and not any(meanings.values()) else meanings


def events(j: int, coding: Coding | None, table: DataTable, request: DataRequest) -> Floats:
    """nan where the code is missing."""
    column, name = table.columns[j], table.names[j]
    spellings = codes_in(column)
    codes = set(spellings.values())
    if coding:
        meanings = _as_given(coding, codes, name, request)
    else:
        meanings = (
            from_legend(name, codes, request)
            or self_explaining(codes)
            or _yes_or_no(j, spellings, table, request)
        )
    if any(code not in ("0", "1") or seen != (code == "1") for code, seen in meanings.items()):
        sides = (
            [shown(code) for code in sorted(meanings) if meanings[code] == seen] for seen in (True, False)
        )
        seen, censored = (some(each) or "nothing" for each in sides)
        said = "in {name}, {seen} was read as seen, and {censored} as right-censored"
        request.note(said, name=shown(name) if name else f"column {j + 1}", seen=seen, censored=censored)
    values = {cell: float(meanings.get(code, np.nan)) for cell, code in spellings.items()}
    if isinstance(column, np.ndarray):
        return np.select([column == cell for cell in values], list(values.values()), np.nan)
    return np.array([values[cell] for cell in column])


def _as_given(coding: Coding, codes: set[str], name: str, request: DataRequest) -> dict[str, bool]:
    if absent := [code for code in coding.codes if code not in codes]:
        known = some([shown(code) for code in sorted(codes - {""})], MOST_CODES)
        if len(absent) == len(coding.codes):
            raise request.error(f"no row has {shown(absent[0])} in column {shown(name)}, which holds {known}")
        request.note("no row has {code} in column {name}", code=shown(absent[0]), name=shown(name))
    marks_only = coding.negated and codes - {""} <= set(coding.codes)
    return {code: (code in coding.codes) != coding.negated for code in codes if code or marks_only}


def from_legend(name: str, codes: set[str], request: DataRequest) -> dict[str, bool] | None:
    """From a header such as `status (1 = censored)`, or from such words around the table."""
    found = (_told(text, codes) for text in (name, *(text for _, text in request.skipped)))
    return next(filter(None, found), None)


def _told(text: str, codes: set[str]) -> dict[str, bool] | None:
    pairs = re.findall(
        r"(?<![\w.])(\w{1,9}) ?(?:=|:|if|for|means|denotes|indicates) ?(?=([^,;/()=:.]+))", folded(text)
    )
    pairs += [(code, word) for word, code in pairs if code.strip().isdecimal()]
    words = ((code.strip(), re.sub(r"^(an?|the) | and .*| \d.*", "", word.strip())) for code, word in pairs)
    told = {code: seen for code, word in words if code in codes and (seen := _meaning(word)) is not None}
    rest = codes - {""} - told.keys()
    if not told or len(rest) > 1 or (rest and len(set(told.values())) > 1):
        return None
    return told | {code: not all(told.values()) for code in rest}


def _meaning(words: str) -> bool | None:
    """Of a phrase such as `censored observation`, by its first word."""
    return seen if (seen := outcome(words, set())) is not None else outcome(words.partition(" ")[0], set())


def _yes_or_no(
    j: int, spellings: dict[str | float, str], table: DataTable, request: DataRequest
) -> dict[str, bool]:
    """Such codes answer the column's name, which may ask whether the time is censored."""
    name, codes = folded(table.names[j]), set(spellings.values()) - {""}
    answers = {code: _answer(code, codes) for code in codes}
    flag = as_typed(f"{table.names[j] or j + 1}=VALUE")
    if unknown := sorted(code for code, answer in answers.items() if answer is None):
        cells = {cell for cell, code in spellings.items() if code in unknown}
        i = next(i for i, cell in enumerate(table.columns[j]) if cell in cells)
        two = f" (R's Surv would take --event {flag.replace('VALUE', '2')})" if codes == {"1", "2"} else ""
        raise request.error(
            f"{shown(spellings[table.columns[j][i]])} in column {shown(table.names[j] or j + 1)} is no event "
            "code, such as 1 or dead for a time that was seen and 0 or alive for a right-censored one; "
            f"say which values mean an event, with --event {flag}{two}",
            table.rows[i],
        )
    meanings = {code: bool(answer) for code, answer in answers.items()}
    numerals = codes <= {"0", "1"}
    if vocabulary.MEANS_CENSORED.fullmatch(name) and not numerals:
        return {
            code: answer if outcome(code, codes) is not None else not answer
            for code, answer in meanings.items()
        }
    if vocabulary.MEANS_CENSORED.fullmatch(name) or (
        vocabulary.MAY_MEAN_CENSORED.fullmatch(name) and not numerals
    ):
        options = " or ".join(f"--event {flag.replace('VALUE', code)}" for code in sorted(codes))
        raise request.error(
            f"the name {shown(table.names[j])} leaves open which code means an event; give {options}"
        )
    if vocabulary.MAY_MEAN_CENSORED.fullmatch(name):
        advice = f"; if it is the other way round, give --event {flag.replace('VALUE', '0')}"
        said = "in {name}, 1 was read as seen, and 0 as censored"
        request.note(
            said, advice.replace("{", "{{").replace("}", "}}").replace("$", ""), name=shown(table.names[j])
        )
    return meanings


def _answer(code: str, codes: set[str]) -> bool | None:
    if (seen := outcome(code, codes)) is not None:
        return seen
    if code == "1" or vocabulary.YES.fullmatch(code) or (code == "s" and "n" in codes):
        return True
    # A lone F may be "false" or "failed".
    return False if code == "0" or (vocabulary.NO.fullmatch(code) and codes != {"f"}) else None
