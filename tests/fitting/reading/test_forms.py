"""A known sample, dressed in random combinations of forms, comes back whole or not at all."""

import json
import random
import re
from collections import Counter

import pytest

from lawsmith.common.errors import DataError
from lawsmith.fitting.reading import read_sample

CAPTIONS = [
    "",
    "",
    "Table 3: Lifetimes of 20 pumps (Proschan, 1963)\n",
    "Bearing data, 2003\n\n",
    "Data set 2\n",
]
LEAD_INS = [
    "",
    "The data are: ",
    "The 20 times (in hours) are as follows:\n",
    "Data set 1: ",
    "The times were ",
]
FOOTERS = ["", "", "\nSource: Lawless (1982), page 86\n", "\nMean = 12.5, SD = 3\n"]
CODES = [("1", "0"), ("dead", "alive"), ("F", "S"), ("Failed", "Censored"), ("TRUE", "FALSE"), ("D", "A")]


def known_sample(rng, censoring=True):
    digits, scale = rng.choice([(0, 40), (0, 300), (1, 20), (2, 3), (3, 1), (1, 3000)])
    times = [round(scale * (0.05 + rng.expovariate(1)), digits) for _ in range(rng.randint(9, 40))]
    share = rng.choice([0, 0.3]) * censoring
    seen = [i == 0 or (share == 0 or (i > 1 and rng.random() > share)) for i in range(len(times))]
    return list(zip(sorted(times) if rng.random() < 0.4 else times, seen, strict=True)), digits


def as_list(rng, units, digits):
    mark, between = rng.choice(["+", "*", "†", " +", "∗"]), rng.choice([", ", ", ", " ", "; ", "\t", "  "])
    comma = between != ", " and digits in (1, 2) and rng.random() < 0.3
    items = [f"{t:.{digits}f}".replace(".", "," if comma else ".") + mark * (not seen) for t, seen in units]
    width = rng.choice([4, 5, 7, 10, 100])
    lines = [between.join(items[i : i + width]) for i in range(0, len(items), width)]
    text = (between.rstrip() + "\n").join(lines)
    if between == ", ":
        text = rng.choice(["{}", "{}.", "({}).", "{{{}}}"]).format(text)
    legend = f"\n{mark.strip()} denotes a censored time" * (not all(s for _, s in units)) * rng.randint(0, 1)
    return rng.choice(CAPTIONS) + rng.choice(LEAD_INS) + text + legend + rng.choice(FOOTERS)


def as_table(rng, units, digits):
    between = rng.choice([",", ",", ";", "\t", "  ", " & "])
    point = "," if between in (";", "\t") and digits != 3 and rng.random() < 0.5 else "."
    censored, counted = not all(seen for _, seen in units), rng.random() < 0.25
    rows = list(Counter(units).items()) if counted else [(unit, 1) for unit in units]
    columns = {
        rng.choice(["x", "time", "Hours", "Lifetime"]): [
            f"{t:.{digits}f}".replace(".", point) for (t, _), _ in rows
        ]
    }
    if censored:
        codes = rng.choice(CODES)
        name = "event" if codes[0] in ("1", "TRUE") else rng.choice(["event", "Status", "outcome"])
        columns[name] = [codes[not seen] for (_, seen), _ in rows]
    if counted:
        columns[rng.choice(["count", "Freq", "frequency"])] = [str(count) for _, count in rows]
    if rng.random() < 0.3:
        columns["site"] = [rng.choice(["north", "south"]) for _ in rows]
    label = rng.choice([None, None, "id", "S/N", "No."] + [""] * (between in ",;"))
    if label is not None:
        columns = {label: [str(i + 1) for i in range(len(rows))], **columns}
    lines = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    if len(columns) > 1 and label is None and "site" not in columns and rng.random() < 0.2:
        lines = list(map(list, zip(*lines, strict=True)))
    elif label is not None and rng.random() < 0.4:
        for word in rng.sample(["Mean", "Total", "Std. Dev.", "N", "Median"], 2):
            lines.append([word, "12", *[""] * (len(columns) - 2)])
    text = "".join(between.join(line) + (r" \\" if between == " & " else "") + "\n" for line in lines)
    return rng.choice(CAPTIONS) + text + rng.choice(FOOTERS)


def as_code(rng, units, digits):
    times, seen = ([unit[k] for unit in units] for k in (0, 1))
    vectors = {"time": times} | ({} if all(seen) else {"event": list(map(int, seen))})
    if rng.random() < 0.3:
        return json.dumps(vectors)
    pattern = rng.choice(["{} <- c({})", "> {} = c({})", "{} = [{}];", "{} = np.array([{}])"])
    breaks = ",\n+ " if pattern[0] == ">" else ",\n  "
    listed = {
        name: "".join(f"{v}{breaks if i % 8 == 7 else ', '}" for i, v in enumerate(values))
        for name, values in vectors.items()
    }
    return "\n".join(pattern.format(name, values.rstrip(",+ \n")) for name, values in listed.items())


def read(folder, text):
    path = folder / "data.txt"
    path.write_text(text, encoding="utf-8")
    sample = read_sample(path)
    return sorted(zip(sample.x.tolist(), sample.event.tolist(), strict=True)), sample.notes


@pytest.mark.parametrize(("dress", "least"), [(as_list, 0.9), (as_table, 0.97), (as_code, 1)])
def test_the_same_sample_or_a_message(tmp_path, dress, least):
    rng, outcomes = random.Random(dress.__name__), []
    for _ in range(300):
        units, digits = known_sample(rng)
        text = dress(rng, units, digits)
        try:
            assert read(tmp_path, text)[0] == sorted(units), text
            outcomes.append(True)
        except DataError:
            outcomes.append(False)
    assert sum(outcomes) >= least * len(outcomes)


@pytest.mark.parametrize("dress", [as_list, as_table, as_code])
def test_a_stray_letter_in_a_number_is_never_read_past(tmp_path, dress):
    rng = random.Random(dress.__name__)
    for _ in range(150):
        units, digits = known_sample(rng, censoring=False)
        units[(place := rng.randrange(len(units)))] = (7777.0, True)
        text = re.sub("7777", rng.choice(["77l7", "7O77", "l777", "777x"]), dress(rng, units, digits))
        with pytest.raises(DataError):
            print(place, text, read(tmp_path, text))


def test_any_damage_gives_a_sample_or_a_message(tmp_path):
    rng = random.Random(0)
    for _ in range(1500):
        text = list(
            rng.choice([as_list, as_table, as_code])(rng, *known_sample(rng))[: rng.choice([40, 150, 2000])]
        )
        for _ in range(rng.randint(1, 5)):
            place = rng.randrange(len(text))
            text[place : place + rng.randint(0, 9)] = (
                rng.choice([*'\n\n ,;.:*+-"()[]{}#&\\=<\t\xa0', "", "x", "NA"]) or " "
            )
        try:
            assert read(tmp_path, "".join(text))[0]
        except DataError as error:
            assert str(error).startswith(str(tmp_path))


@pytest.mark.parametrize("header", ["site,event,x\n", "site,x,event\n"])
def test_a_first_column_of_repeated_labels_does_not_turn_the_table(tmp_path, header):
    rows = [{"site": site, "event": i % 2, "x": 10.5 * i + 1} for i, site in enumerate("ABCBCC")]
    text = "".join(",".join(str(row[name]) for name in header.strip().split(",")) + "\n" for row in rows)
    assert read(tmp_path, header + text)[0] == [(row["x"], row["event"]) for row in rows]
