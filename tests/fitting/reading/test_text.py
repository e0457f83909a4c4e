"""Each layout gives the clean file's sample, or one message with the cause and the row."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lawsmith.derivations
from lawsmith.common.errors import DataError
from lawsmith.common.messages import ADVICE, pieces
from lawsmith.fitting.reading import read_sample, requests

TIMES = [1.5, 2.25, 30.0, 4.125, 0.5, 6.0]
CLEAN = "x,event\n1.5,1\n2.25,0\n30,1\n4.125,1\n0.5,0\n6,1\n"
SEEN = [True, False, True, True, False, True]


@pytest.fixture
def read(tmp_path):
    def reader(content, **options):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_sample(path, **options)

    return reader


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("Durée de vie\n\n" + CLEAN).encode("cp1252"),
        ("Время безотказной работы\n" + CLEAN).encode("cp1251"),
        ("寿命試験の結果\n" + CLEAN).encode("shift_jis"),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n", " \n")),
        *(CLEAN.replace(",", separator) for separator in (";", "\t", "|", "   ", ", ")),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " ").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Table 3, failure times\nUnits,6\n\n" + CLEAN,
        "# made in 2020\n# " + CLEAN + "# end\n",
        "```csv\n" + CLEAN + "```\n",
        CLEAN.replace("x,event", " X (hours) ,Event"),
        CLEAN.replace("x,event", "hours,event"),
        CLEAN.replace("event\n", "event\n(h),\n"),
        CLEAN.replace(",1\n", ",TRUE\n").replace(",0\n", ",FALSE\n"),
        CLEAN.replace(",1\n", ",Yes\n").replace(",0\n", ",no\n"),
        CLEAN + "44.375,Total\n",
        CLEAN.replace("30", "３０"),
        "| x | event |\n|---|---|\n"
        + "".join(f"| {t} | {int(e)} |\n" for t, e in zip(TIMES, SEEN, strict=True)),
        '"x" "event"\n' + "".join(f'"{i + 1}" {TIMES[i]} {int(SEEN[i])}\n' for i in range(6)),
        "1.5\n2.25+\n30\n4.125\n>0.5\n6\n",
        "1.5, 2.25+, 30, 4.125,\n0.5+, 6.\n",
    ],
)
def test_censored_layouts(read, content):
    sample = read(content)
    assert (sample.x.tolist(), sample.event.tolist()) == (TIMES, SEEN)


@pytest.mark.parametrize(
    "content",
    [
        "1.5\n2.25\n30\n4.125\n0.5\n6",
        "time to failure\n1,5\n2,25\n30\n4,125\n0,5\n6\n",
        'x\n"1,5"\n"2,25"\n30\n"4,125"\n"0,5"\n6\n',
        "1.5,2.25,30,4.125,0.5,6",
        "1.5 2.25 30 4.125\n0.5 6\n",
        "1.5\t2.25\t30\n4.125\t0.5\t6\n",
        "Table 2: Failure times of 6 units\n1.5, 2.25, 30, 4.125,\n0.5 and 6.",
        "1,5; 2,25; 30; 4,125;\n0,5; 6",
        "1,5 2,25 30 4,125 0,5 6",
        "times <- c(1.5,2.25,30L, # first batch (A)\n  4.125, .5, 6)\n",
        "np.array([1.5, 2.25, 30, 4.125, 5e-1, 6.])",
        "[1]  1.500  2.250 30.000\n[4]  4.125  0.500  6.000\n",
        "1.5 & 2.25 & 30 \\\\\n\\hline\n4.125 & 0.5 & 6 \\\\\n",
        '"","hours"\n' + "".join(f'"{i + 1}",{t}\n' for i, t in enumerate(TIMES)),
        "part,hours\n" + "".join(f'"a, b",{t}\n' for t in TIMES) + "Total,44.375\n",
    ],
)
def test_complete_layouts(read, content):
    sample = read(content)
    assert sample.x.tolist() == TIMES
    assert sample.complete


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no observations"),
        ("x,event\n", "only a header"),
        ("x\n1\nNA\n3\n", "row 3: the value in column 'x' is missing"),
        ("time\nNA\n2\n3\n", "row 2: .* missing"),
        ('x\n1\n""\n3\n', "row 3: .* missing"),
        ("x,event\n1,1\n,1\n3,\n", r"row 3: .* missing \(others are missing in 4\)"),
        ("1.5,,3.5,4", "row 1: the value is missing"),
        ("c(1, 2,\nNA)", "row 2: the value is missing"),
        ("x\nabout 2\n3\n4\n", "row 2: 'about 2' in column 'x' is not a number"),
        ("1.2.3\n4\n5\n", "row 1: '1.2.3' is not a number"),
        ("x\n1\n1_2\n", "row 3: '1_2'"),
        ("x\n1\n10³\n2\n", "row 3: '10³'"),
        ("x\n12 h\n30 min\n4 h\n", "several units"),
        ("x\n1\ninf\n", "row 3: the value is infinite"),
        ("x\n1,234\n2,345\n", "row 2: '1,234' may be 1.234 or 1234"),
        ("x;event\n1.234;1\n2.345;0\n", "row 2: '1.234' may be"),
        ("x\n950\n1.020\n1.130\n", "row 3: '1.020' may be"),
        ("x;event\n1.5;1\n2,5;1\n", "row 3: '2,5' .* with a point as the decimal mark"),
        ("12,1\n13,0\n15,1\n", "row 1: '12,1' may be one number or several"),
        ("1.5 1\n2.5 0\n3.5 1\n", "2 columns of numbers"),
        ("0.2,18,20.8\n0.3,25,25.3\n0.1,61,22.0\n0.4,40,19.5\n", "3 columns of numbers"),
        ("x,event\n1,1\n2,5,1\n3,0\n", "row 3: there are 3 cells where 2"),
        ("x,event\n1,1\n2,2\n", "row 3: '2' .* --event .event=2"),
        ("x,event\n1,1\n2+,1\n", "row 3: .* contradicts"),
        ("time,age\n5,60\n7,50\n", "--column from 'time', 'age'"),
        ("x,x\n1,2\n3,4\n", "columns 1, 2 are all called 'x'"),
        ('x,note\n1,a\n2,"b\n3,c\n', "row 3: a quotation mark"),
        ("lower,upper\n1,2\n4,3\n", "row 3: the lower bound is above"),
        (b"%PDF-1.4", "a PDF"),
        (b"\x01\x00\x00\x00\x02\x80\x00\x00", "not a text file"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(DataError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "options", "times"),
    [
        ("x\n1,234\n2,345\n", {"decimal": ","}, [1.234, 2.345]),
        ("x\n1,234\n2,345\n", {"decimal": "."}, [1234, 2345]),
        ("x\n1.234\n2.345\n", {}, [1.234, 2.345]),
        ('x\n"1,234.5"\n"2,345"\n', {}, [1234.5, 2345]),
        ("x\n1.234,5\n2.345\n", {}, [1234.5, 2345]),
        ("x\n1\xa0234,5\n17\n", {}, [1234.5, 17]),
        ("0,08\n2,09\n", {}, [0.08, 2.09]),
        ("12,1\n13,0\n", {"column": "1", "event": "2"}, [12, 13]),
        ("1.5 2\n2.5 7\n", {"column": "all"}, [1.5, 2, 2.5, 7]),
        ("Zeit;Größe\n1;2\n3;4\n".encode("cp1252"), {"column": "größe"}, [2, 4]),
    ],
)
def test_marks_and_options(read, content, options, times):
    assert read(content, **options).x.tolist() == times


def test_what_was_left_out_is_said(read):
    sample = read("Trial\n\nx,status\n1,1\n\nNA,0\n3,1\n", drop_missing=True, uncensored=True)
    assert (sample.x.tolist(), sample.rows.tolist()) == ([1, 3], [4, 7])
    notes = " ".join(sample.notes)
    for fragment in ("row 1 is not data", "skipped: 5", "missing values: 6", "'status' was not used"):
        assert fragment in notes


def test_intervals_truncation_and_covariates(read):
    text = "entry,lower,upper,arm,age\n0,1,2,a,50\n0,,3,b,60\n1,4,Inf,a,70\n2,5,5,None,55\n"
    sample = read(text, covariates=["arm", "age"])
    assert sample.counts == {"exact": 1, "right": 1, "left": 1, "interval": 1, "truncated": 4}
    assert sample.covariates["arm"].tolist() == ["a", "b", "a", "None"]
    assert sample.covariates["age"].tolist() == [50, 60, 70, 55]
    with pytest.raises(DataError, match="row 3: '6O' in column 'age'"):
        read(text.replace("60", "6O"), covariates=["age"])
    with pytest.raises(DataError, match=r"row 3: 'A' .* also spelled 'a'"):
        read(text.replace(",b,", ",A,"), covariates=["arm"])


def test_size_limits(tmp_path, read, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as stream:
        stream.truncate(requests.MOST_BYTES + 1)
    with pytest.raises(DataError, match="larger than 256 MB"):
        read_sample(tmp_path / "huge.csv")
    monkeypatch.setattr(requests, "MOST_CELLS", 10)
    with pytest.raises(DataError, match="more than 10 cells"):
        read(CLEAN)


def test_shipped_sets_read_as_numpy_reads_them():
    paths = sorted(Path(lawsmith.derivations.__file__).parent.glob("sources/*/data/*.csv"))
    assert len(paths) > 30
    for path in paths:
        sample = read_sample(path)
        assert sample.x.tolist() == np.loadtxt(path, delimiter=",", skiprows=1, usecols=0).tolist()
        assert all("not used" in note for note in sample.notes)


def test_text_needs_no_pandas(tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN)
    code = "import sys, lawsmith.fitting.reading as r; r.read_sample('a.csv'); print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).strip() == "False"


@settings(max_examples=400, deadline=None, derandomize=True, database=None)
@given(
    st.lists(
        st.sampled_from([*'0112.,,;\t \n\n\n"+#|()[]', "x", "event", "NA", "c(", "25", "1.5"]), max_size=25
    )
)
def test_any_text_gives_a_sample_or_a_message(tmp_path_factory, pieces):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text("".join(pieces))
    try:
        assert np.isfinite(read_sample(path).x).all()
    except DataError as error:
        assert str(error).startswith(str(path))


def test_a_note_keeps_the_users_words_and_the_advice_apart(read):
    (note,) = read("x,sex {k} $\n1,1\n2,0\n4,1\n").notes
    assert note == "the column 'sex {k} $' was not used; if it marks censoring, name it with --event"
    assert list(pieces(note, without=ADVICE)) == ["the column ", "'sex {k} $'", " was not used"]
