"""Data written as code or as JSON: `x <- c(...)`, `[...]`, several named vectors, or a list of rows."""

import json
import re
from dataclasses import replace

import numpy as np

from lawsmith.fitting.reading import frames, lists
from lawsmith.fitting.reading.requests import DataRequest, shown
from lawsmith.fitting.reading.tables import DataTable

_NAME = r"""(?:["'`]?(?P<name>[^\W\d][\w.]*+)["'`]?\s*+(?:<-|:?=|:)\s*+)?"""
_OPENING = r"(?:\bc\s*\(|(?:[\w.]*(?:array|Series)\(\s*)?\[(?!\d+\] )|[{(](?=\s*[-+.]?\d))"
_VECTOR = re.compile(rf"(?<![\w.]){_NAME}{_OPENING}(?P<inside>[^()\[\]{{}}]*+)[)\]}}]")
#: What may stand around the vectors: brackets, the call that joins them, and imports.
_FRAME = re.compile(
    r"[\w.]+\s*(?:<-|=)|[\w.]*(?:data\.frame|DataFrame|tibble|structure|list|cbind|array)\(|^(?:import|library).*"
    r"|dtype=[\w.]+|[\s,;.'()\[\]{}]",
    re.MULTILINE,
)
#: Code shows itself within this many characters.
_START = 2000


def table_of(text: str, request: DataRequest) -> DataTable | None:
    """None if the text is not code."""
    if not re.search(r"[(\[{]", text[:_START]) or not re.search(r"[)\]}]", text[-_START:]):
        return None
    request.limit_cells(text.count(","))
    if (found := _from_json(text, request)) is not None:
        return found
    code = _written_out(re.sub("#.*", "", text), request)
    vectors = list(_VECTOR.finditer(code))
    if not vectors:
        return None
    if rest := _FRAME.sub(" ", _VECTOR.sub(" ", code)).split():
        if re.search(r"(?:<-|=)\s*(?:\S*\s*)?(?:c\(|\[)", code) and re.search(
            r"[\d*/]|rep|log", " ".join(rest)
        ):
            raise request.error(
                f"{shown(' '.join(rest))} is code that is not run; give the values themselves"
            )
        return None
    for row, line in enumerate(text.split("\n"), 1) if "#" in text else ():
        if re.search(r"#.*\d", line):
            request.skip(row, line[line.index("#") :])
    if len(vectors) > 1 and not all(vector["name"] for vector in vectors):
        return None
    if len(vectors) == 1 and re.search(r"\d[ ,]+\d[^;]*;\s*[-\d]", vectors[0]["inside"]):
        return None
    parts = [_listed(found, code) for found in vectors]
    if len(parts) == 1:
        return parts[0]
    if request.pooled:
        cells = [cell for part in parts for cell in part.columns[0]]
        return DataTable(("",), (cells,), np.concatenate([part.rows for part in parts]))
    names = tuple(vector["name"] for vector in vectors)
    if len({len(part.rows) for part in parts}) > 1:
        wanted = [part for part, name in zip(parts, names, strict=True) if name in request.chosen.values()]
        if len(wanted) != 1 or len(request.chosen) > 1:
            sizes = ", ".join(f"{name} has {len(part.rows)}" for name, part in zip(names, parts, strict=True))
            raise request.error(f"the vectors differ in length ({sizes}); choose one with --column")
        request.note("the other vectors were not used")
        return replace(wanted[0], names=(str(request.chosen.get("x")),))
    return DataTable(names, tuple(part.columns[0] for part in parts), parts[0].rows)


def _written_out(code: str, request: DataRequest) -> str:
    """With `rep(2, 5)` as its values, and without what `dput` says of a data frame."""

    def values(call: re.Match[str]) -> str:
        return ", ".join([call[1]] * int(call[2]))

    repeated = re.compile(r"\brep\(\s*([-\d.]+)L?\s*,\s*(?:times\s*=\s*)?(\d{1,9})L?\s*\)")
    request.limit_cells(sum(int(times) for _, times in repeated.findall(code)))
    attributes = r'class = (?:c\([^()]*\)|"[\w.]+")|row\.names = c\(NA,\s*-\d+L\)'
    return re.sub(attributes, "", repeated.sub(values, code))


def as_rows(text: str) -> str:
    """Nested lists, pairs in brackets and a matrix `[1 0; 2 1]`, with one row on each line."""
    found = re.fullmatch(
        r"\s*(?:[\w.]+\s*(?:<-|=)\s*)?(?:[\w.]*array\()?([(\[{][^a-zA-Z]*[)\]}])[\s;.]*", text
    )
    if not found:
        return text
    rows = re.split(r"[)\]}]\s*,?\s*[(\[{]|;", found[1])
    return "\n".join("\t".join(re.findall(r"[^\s,()\[\]{}]+", row)) for row in rows) if rows[1:] else text


def _from_json(text: str, request: DataRequest) -> DataTable | None:
    if not re.match(r'\s*(?:\[\s*)?\{\s*"', text):
        return None
    try:
        source = json.loads(text)
    except (ValueError, RecursionError):
        return None
    if isinstance(source, dict):
        # pandas writes each column as a mapping from the row's label to its value.
        columns = {name: list(v.values()) if isinstance(v, dict) else v for name, v in source.items()}
        source = {name: values for name, values in columns.items() if isinstance(values, list)}
        for name in (name for name in columns if name not in source):
            request.note("the entry {name} was not used", name=shown(name))
        if len(source) == 1 and all(isinstance(row, dict) for row in next(iter(source.values()))):
            source = next(iter(source.values()))
    return frames.table_of(source, request)


def _listed(vector: re.Match[str], code: str) -> DataTable:
    """In code, a comma always separates."""
    first = code.count("\n", 0, vector.start("inside")) + 1
    lines = re.sub("[,;]", " ", lists.with_gaps(vector["inside"])).split("\n")
    rows = [
        (i, [re.sub(r"(?<=\d)L$", "", token.strip("\"'")) for token in line.split()])
        for i, line in enumerate(lines, first)
    ]
    return lists.pooled(rows)
