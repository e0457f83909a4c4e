"""What statistical programs and papers print, as plain rows and lists. Every line keeps its place."""

import re

from lawsmith.fitting.reading import vocabulary
from lawsmith.fitting.reading.cells import counts_rows
from lawsmith.fitting.reading.requests import DataRequest, bare, shown

#: A console prints no more than this many characters.
_LONGEST = 200_000
_ROW_LABEL = re.compile(r"^ *(?:(\d+): |\[(\d+),\]|(\d+)\. +\|)", re.MULTILINE)
_CLASS = r"[(\[][-\d.e+Inf]+,[-\d.e+Inf]+[)\]]"
_HEADING = re.compile(r"^ *([^\W\d][^\d:\n]{2,50}):(?=\s*\d)", re.MULTILINE)
_STATISTICS = r"min(?:imum)?|max(?:imum)?|median|mean|std|count|1st qu|3rd qu|50%"
#: So many names of statistics, with at most so many numbers in all, are a summary and no sample.
_SUMMARY_NAMES, _SUMMARY_NUMBERS = 4, 12


def plain(text: str, request: DataRequest) -> str:
    if len(text) > _LONGEST:
        return text
    lines = [line for line in text.split("\n") if line.strip()]
    if lines and all(line.startswith("## ") for line in lines):  # knitr
        text = re.sub(r"^## ", "", text, flags=re.MULTILINE)
    _refuse_summary(text, request)
    return _with_censored_marked(_classes_in_rows(_unframed(text, request)), request)


def _refuse_summary(text: str, request: DataRequest) -> None:
    names = {name.lower() for name in re.findall(rf"(?<!\w)(?:{_STATISTICS})(?!\w)", text, re.IGNORECASE)}
    numbers = re.findall(r"(?<![\w.])\d[\d.]*+(?![\w%])", text)
    if len(names) >= _SUMMARY_NAMES and len(numbers) <= min(_SUMMARY_NUMBERS, len(names) + 3):
        raise request.error("this is a summary of a sample; a fit needs the values themselves")


def _unframed(text: str, request: DataRequest) -> str:
    """Without Stata's frame, and the row numbers of its lists and of R's matrices and data tables."""
    labels = ["".join(groups) for groups in _ROW_LABEL.findall(text)]
    framed = re.search(r"^ *(\+-{5,}\+|-{5,}\+-{5,} *$|1\. +\|)", text, re.MULTILINE)
    if counts_rows(labels):
        request.note("the numbers of the rows were not used")
        text = re.sub(r"\[,\d+\]", "", _ROW_LABEL.sub("", text))
    return text.replace("|", " ") if framed and not re.search(r"\|.*\|.*\|", text) else text


def _classes_in_rows(text: str) -> str:
    """R's `table(cut(...))` has the classes in one line, and their counts in the next."""
    lines = [line.split() for line in text.split("\n") if line.strip()]
    classes, counts = ([cell for line in lines[start::2] for cell in line] for start in (0, 1))
    if len(classes) == len(counts) > 1 and all(re.fullmatch(_CLASS, cell) for cell in classes):
        return "\n".join(map("\t".join, [("x", "count"), *zip(classes, counts, strict=True)]))
    return text


def _with_censored_marked(text: str, request: DataRequest) -> str:
    """A list of failures and a list of censored times, as one list."""
    headings = list(_HEADING.finditer(text))
    stems = [re.sub(r" ?(times?|units?|values?|observations?)$", "", bare(each[1])) for each in headings]
    seen = [bool(vocabulary.SEEN.fullmatch(stem.removesuffix("s"))) for stem in stems]
    unseen = [bool(vocabulary.UNSEEN.fullmatch(stem.removesuffix("s"))) for stem in stems]
    if len(headings) != 2 or sorted(seen) != [False, True] or seen != unseen[::-1]:
        return text
    lists = [text[headings[0].end() : headings[1].start()], text[headings[1].end() :]]
    if re.search(r"[^\d\s.,;]|\d,\d", re.sub(r"\band\b", "", "".join(lists))):
        return text
    request.note("the times after {heading} were read as right-censored", heading=shown(headings[seen[0]][1]))
    lists[seen[0]] = re.sub(r"\d+(?:\.\d+)?", r"\g<0>+", lists[seen[0]])
    continued = re.sub(r"[.,;]?(\s*)$", r",\1", lists[0], count=1)
    return f"{text[: headings[0].start()]}Times:{continued}{lists[1]}"
