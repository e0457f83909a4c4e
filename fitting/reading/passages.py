"""Finding a list of numbers among the words around it: a caption, a sentence before it, a legend."""

import re
from dataclasses import dataclass

from lawsmith.fitting.reading import vocabulary
from lawsmith.fitting.reading.cells import is_missing, is_number, is_word
from lawsmith.fitting.reading.margins import is_remark
from lawsmith.fitting.reading.requests import DataRequest, folded, shown

#: Starts with a letter, or is an ordinal. The letters of 1e5 or 12h belong to a number.
_WORD = re.compile(r"(?<![\w.'’])(?:[^\W\d_]|\d+(?:st|nd|rd|th)\b)(?:[\w'’/-]|\.(?=\w))*")
_NUMBER = re.compile(r"\d[\d.,:]*")
#: So many numbers in a row are a list. Within a sentence, up to the second number of them are not.
_LIST, _IN_A_SENTENCE = 3, 5


@dataclass(frozen=True)
class Passage:
    """The list's own part of each line, by row."""

    lines: list[tuple[int, str]]
    #: Whether a sentence or a caption says that it is one list.
    introduced: bool


def passage_of(text: str, request: DataRequest) -> Passage:
    """The longest run of numbers. The text around it is noted as skipped."""
    words = [found for found in _WORD.finditer(text) if not _belongs_to_list(found[0])]
    starts, ends = [0, *(word.end() for word in words)], [*(word.start() for word in words), len(text)]
    sizes = [len(re.findall(r"\d+(?:[.:]\d+)?", text[a:b])) for a, b in zip(starts, ends, strict=True)]
    main = max(range(len(sizes)), key=sizes.__getitem__)
    if not sizes[main]:
        raise request.error("there are no observations")
    rivals = [i for i, size in enumerate(sizes) if i != main and _is_list(text, starts[i], ends[i], size)]
    if rivals and not request.pooled:
        word = words[min(main, rivals[0])]
        raise request.error(
            f"{shown(word[0])} is not a number, and there are numbers before and after it. Correct it, or "
            "keep one of the lists, or give --column all if they are one sample",
            _row(text, word.start()),
        )
    lines: list[tuple[int, str]] = []
    done, introduced = 0, False
    for i in sorted([main, *rivals]):
        start = _start(text, words[i - 1], ends[i], request) if i else 0
        end = _end(text, start, words[i], request) if i < len(words) else len(text)
        _skip(text, done, start, request)
        lines += enumerate(text[start:end].split("\n"), _row(text, start))
        introduced |= bool(re.search(r"\w.*[:=]\W*$", text[done:start]))
        done = end
    _skip(text, done, len(text), request)
    return Passage([(row, line) for row, line in lines if line.strip()], introduced)


def _belongs_to_list(word: str) -> bool:
    return word == "and" or (is_missing(word) and word.lower() != "missing") or is_number(word)


def _is_list(text: str, start: int, end: int, size: int) -> bool:
    run = re.sub(r"\([^()\n]{0,30}\)|\d+(?:[-/:]\d+){2}", "", text[start:end])
    in_sentence = end < len(text) and "\n" not in run and size <= _IN_A_SENTENCE
    return len(re.findall(r"\d+(?:[.:]\d+)?", run)) >= _LIST and not in_sentence


def _row(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1


def _start(text: str, word: re.Match[str], end: int, request: DataRequest) -> int:
    """Where the list starts, after the last word before it."""
    row, name = _row(text, word.start()), folded(word[0])
    if not is_word(word[0]):
        raise request.error(f"{shown(word[0])} is not a number", row)
    head = text[word.end() : end].partition("\n")[0]
    numbered = vocabulary.NUMBERED.fullmatch(name)
    labels = [r".*:(?!\d)", r"[^(\[]*[)\]](?=.*\d)", r"[ .,]*[(\[][\d ,;-]{1,12}[)\]][ .,]*"]
    labels += [r"\.? ?\d+(?:\.\d+)?(?:\.(?!\d)| [-–—] )"] if numbered else []
    cut = next((found.end() for label in labels if (found := re.match(label, head))), 0)
    rest = head[cut:]
    count, continues = len(re.findall(r"\d+(?:[.:]\d+)?", rest)), rest.rstrip().endswith((",", ";"))
    announced = bool(vocabulary.LEADS_UP.fullmatch(name)) or rest.lstrip().startswith(("(", "[", "{"))
    if count and (count >= _LIST or announced or continues or word.end() + len(head) == end):
        label_like = numbered and re.match(r"\.? \d+ ", rest) and name != "data"
        if not (cut or announced) and (label_like or (count < _LIST and continues and "=" not in rest)):
            raise request.error(
                f"it is unclear whether {shown(rest)} belongs to the words before it or to the data; "
                "put a colon where the data start",
                row,
            )
        return word.end() + cut + len(rest) - len(rest.lstrip(" .,;=\t" if rest[1:2] == " " else " ,;=\t"))
    return word.end() + len(head)


def _end(text: str, start: int, word: re.Match[str], request: DataRequest) -> int:
    """Where the list ends, before the first word after it."""
    line_start = max(text.rfind("\n", 0, word.start()) + 1, start)
    tail, after = text[line_start : word.start()], text[word.start() :].partition("\n")[0]
    if not _NUMBER.search(tail):
        last = text[start:line_start].rstrip()[-1:]
        if ((last == "." or request.pooled) and is_word(word[0])) or (
            last != "," and is_remark(tail + after)
        ):
            return line_start
    elif ended := re.match(
        r"(.*[\d+*†‡][)\]}]?[.)\]}])\s+[(\[*+†‡ ]*$|(.*[\d+*†‡][ ,;]*?) *[(\[][*+†‡ =:]*$", tail
    ):
        return line_start + len(ended[1] or ended[2])
    elif vocabulary.UNIT.fullmatch(folded(word[0])) or word[0] == "respectively":
        if not _NUMBER.search(re.sub(r"\[[\d ,-]+\]|\(\d{4}\)", "", after).partition(". ")[0]):
            return word.start()
    elif re.search(r"(\.\s*|\n\n)$", text[start:line_start]) and len(tail.split()) == 1 and is_remark(after):
        return line_start
    raise request.error(f"{shown(word[0])} is not a number", _row(text, word.start()))


def _skip(text: str, start: int, end: int, request: DataRequest) -> None:
    for row, line in enumerate(text[start:end].split("\n"), _row(text, start)):
        if re.search(r"\w", line):
            request.skip(row, line)
