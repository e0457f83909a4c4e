"""Which printed data set a table is about, and how sure that is."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from lawsmith.derivations.manuscript.blocks import Block, Heading
from lawsmith.derivations.manuscript.numbers.grids import TextTable
from lawsmith.derivations.manuscript.numbers.runs import CENSORED
from lawsmith.derivations.manuscript.numbers.samples import PrintedSample

#: Data that stand more characters than this before a table are not surely its data.
_FARTHEST = 12_000

_ORDINALS = (
    "1 i first primeiro primeira primer primero primera premier premiere",
    "2 ii second segundo segunda deuxieme seconde",
    "3 iii third terceiro terceira tercer tercero tercera troisieme",
    "4 iv fourth quarto quarta cuarto cuarta quatrieme",
    "5 v fifth quinto quinta cinquieme",
)
_RANK = {word: rank for rank, words in enumerate(_ORDINALS, 1) for word in words.split()}
_SET = r"(?:data ?-?sets?|data|dados|datos|donnees|conjunto|jeu|applica\w+|aplica\w+|example|exemplo|ejemplo)"
_LONG = "|".join(word for word in _RANK if len(word) > 3)
_NUMBERED = re.compile(rf"\b({_LONG}) (?:real )?{_SET}|\b{_SET}[ -]?([1-5]|i{{1,3}}|iv|v)\b(?![.,]\d)", re.I)
_ANOTHER = re.compile(rf"\b(?:another|next|outro|otro|autre) (?:real )?{_SET}", re.I)
_SUBJECT = re.compile(r"((?:[\w/-]+ ){1,3})data|(?:dados|datos|donnees)((?: [\w/'-]+){1,4})")
_COMMON_WORDS = (
    "and the for with from using under this that these those given above both each real set sets fit fits "
    "fitted fitting model models distribution distributions estimates estimation estimate results criteria "
    "statistics statistic measures parameter parameters goodness-of-fit likelihood maximum mle mles errors "
    "summary descriptive values based observed current time times life lifetime complete uncensored "
    "dos das del los las les des sur sobre para pour con com reais reales reelles"
)
_COMMON = frozenset(_COMMON_WORDS.split())
_CENSORING = re.compile(r"(?<!un)(?<!un-)(?<!non-)(?<!not )(?<!nao )(?<!no )cens[ou]r", re.I)
_CHANGED = re.compile(
    r"divid\w+ (?:\w+ ){0,4}(?:by|por)|multipli\w+ (?:\w+ ){0,4}(?:by|por|par)|divise\w* par|rescal|\bscaled"
    r"|transformed (?:data|values|obs)|(?:data|values|observations) (?:\w+ ){1,2}transformed|subtract"
    r"|dados transformados|datos transformados|logarithms? of the (?:data|obs|values)"
    r"|(?:remov|exclud|omit|discard)\w+ (?:\w+ ){0,3}(?:outlier|observation|value|zero)",
    re.I,
)


@dataclass(frozen=True)
class DataMatch:
    sample: PrintedSample | None
    #: Why it may be another data set, or these data changed.
    doubt: str = ""


def rank_in(text: str) -> int | None:
    """Which data set the text last speaks of, as in "the second data set" or "Data II"."""
    found = _NUMBERED.findall(text)
    return _RANK["".join(found[-1]).lower()] if found else None


def _stems(text: str) -> set[str]:
    words = (word for word in re.findall(r"[a-z][a-z-]{2,}", text) if word not in _COMMON)
    return {part.removesuffix("s")[:5] for word in words if word not in _RANK for part in word.split("-")}


class DataFinder:
    def __init__(
        self, blocks: Sequence[Block], texts: Sequence[str], samples: Sequence[PrintedSample]
    ) -> None:
        self.samples, self._places = samples, [sample.place for sample in samples]
        self._text = " ".join(texts)
        self._starts = [0, *accumulate(len(text) + 1 for text in texts)]
        self._headings = [place for place, block in enumerate(blocks) if isinstance(block, Heading)]
        self._stems = [_stems(sample.words.lower()) for sample in samples]
        self._ranks = [rank_in(sample.words) for sample in samples]
        #: The places of the tables read so far, and for a descriptive one the sample that it agrees with.
        self._tables: list[int] = []
        self._described: tuple[int, PrintedSample | None] | None = None

    def note(self, table: TextTable) -> None:
        self._tables.append(table.place)

    def note_summary(self, table: TextTable, agreeing: PrintedSample | None) -> None:
        """A descriptive table shows which data are under study, or that they are not those printed."""
        self._described = table.place, agreeing

    def match(self, table: TextTable, label: str = "") -> DataMatch:
        """`label` is what a row or a column says of its data."""
        before = bisect_right(self._places, table.place)
        rank = rank_in(label) or rank_in(table.caption)
        subject = _stems(" ".join(map("".join, _SUBJECT.findall(f"{table.caption} | {label}".lower()))))
        scores = [len(subject & stems) for stems in self._stems]
        named = [i for i, own in enumerate(self._ranks) if rank and own == rank]
        named = named or [i for i, score in enumerate(scores) if score and score == max(scores)]
        # A thesis has a first data set in each chapter.
        earlier = [i for i in named if i < before]
        if not named and not before:
            return DataMatch(None)
        index = earlier[-1] if earlier else named[0] if named else before - 1
        sample = self.samples[index]
        start, end = (self._starts[place] for place in sorted((sample.place, table.place)))
        between = self._text[start : min(end, start + _FARTHEST)]
        assumed = f"The table was taken to be about the {len(sample.values)} values printed "
        assumed += "before it" if index < before else "after it"
        # One word in common may be chance, as "failure" is.
        sure = len(named) == 1 and bool(rank == self._ranks[index] if rank else subject <= self._stems[index])
        if rank and rank != (self._ranks[index] or index + 1):
            doubt = f"{assumed}, though it speaks of data set {rank}."
        elif subject and not named:
            doubt = f"{assumed}, though its caption names the data otherwise."
        elif self._described and self._described[0] > sample.place and self._described[1] is None:
            doubt = f"{assumed}, though the descriptive statistics are not theirs."
        elif end - start > _FARTHEST or not (sure or self._follows(index, table, between)):
            doubt = f"{assumed}, though it may be about other data."
        else:
            doubt = ""
        if _CENSORING.search(f"{sample.words} {between} {table.caption}"):
            doubt = doubt or CENSORED
        # A change that is told before the values may have been made to them already.
        described = self._described and self._described[1] is sample
        if _CHANGED.search(f"{'' if described else sample.words} {between} {table.caption}"):
            doubt = doubt or "The text speaks of changing the data, and they were used as printed."
        return DataMatch(sample, doubt)

    def _follows(self, index: int, table: TextTable, between: str) -> bool:
        """Whether the text goes from the sample to the table without turning to other data."""
        sample = self.samples[index]
        if index != bisect_right(self._places, table.place) - 1 or _ANOTHER.search(between):
            return False
        if (rank := rank_in(between)) and rank != (self._ranks[index] or index + 1):
            return False
        since = sample.place
        if self._described and self._described[1] is sample:
            since = max(since, self._described[0])
        elif index and not _any_between(self._tables, self._places[index - 1] - 1, sample.place - 1):
            # Several samples were printed before any table of results.
            return False
        return not _any_between(self._headings, since, table.place)


def _any_between(places: Sequence[int], after: int, last: int) -> bool:
    return bisect_right(places, last) > bisect_right(places, after)
