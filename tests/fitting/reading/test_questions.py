"""What is read without a question, what is asked, and which option settles it."""

import openpyxl
import pandas as pd
import pytest

from lawsmith.common.errors import DataError
from lawsmith.fitting.reading import read_sample

INF = float("inf")


@pytest.fixture
def read(tmp_path):
    def reader(text, **options):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return read_sample(tmp_path / "data.csv", **options)

    return reader


def spelled(sample):
    pairs = zip(sample.lower.tolist(), sample.upper.tolist(), strict=True)
    return " ".join(
        f"{a:g}" if a == b else f"{a:g}+" if b == INF else f"<{b:g}" if a == -INF else f"{a:g}-{b:g}"
        for a, b in pairs
    )


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("Lee (2003) gives 1.5, 2, 7, 4 and 3.5. These were also fitted by Khan (2019).", "1.5 2 7 4 3.5"),
        ("Table 2. 1.5, 2, 7, 4", "1.5 2 7 4"),
        ("Lifetimes (n = 4): 1.5, 2, 7, 4 months.", "1.5 2 7 4"),
        ("Tested at 10, 20, 30 degrees in the lab\n1.5 2 7 4 9 3\n", "1.5 2 7 4 9 3"),
        ("Sample size: 4\n1.5, 2, 7, 4\n", "1.5 2 7 4"),
        ("6, 7*, 9, 10* (* censored)", "6 7+ 9 10+"),
        ("6, 7+, 9, 10+.\nA + denotes censoring.", "6 7+ 9 10+"),
        ("$6$ & $7^{*}$ & $9$ \\\\\n$10^*$ & \\textbf{12} & 13 \\\\ \\hline", "6 7+ 9 10+ 12 13"),
        ("\\begin{table}[h]\n\\caption{Times of 3 units}\n\\begin{tabular}{|r|r|}\nTime & Status \\\\\n"
         "6 & dead \\\\\n7 & alive \\\\\n9 & dead \\\\\n\\end{tabular}\n\\end{table}", "6 7+ 9"),
        ("x\n1.2 × 10^3\n2.5×10⁻¹\n", "1200 0.25"),
        ("x\n6\n7 (censored)\n9\n", "6 7+ 9"),
        ("time,status\n6,\n7,censored\n9,\n", "6 7+ 9"),
        ("6,dead\n7,alive\n9,dead\n", "6 7+ 9"),
        ("6 dead\n7 alive\n9 dead\n", "6 7+ 9"),
        ("time,event (1=censored)\n6,0\n7,1\n9,0\n", "6 7+ 9"),
        ("0    1.5\n1    2.0\n2    7.0\n3    4.0\nName: time, dtype: float64\n", "1.5 2 7 4"),
        ("# A tibble: 3 × 2\n   time event\n  <dbl> <dbl>\n1  6  1\n2  7  0\n3  9  1\n", "6 7+ 9"),
        ("> x\n [1] 1.5 2.0 7.0\n [4] 4.0\n", "1.5 2 7 4"),
        ("d <- data.frame(time = c(6, 7, 9), event = c(1, 0, 1))", "6 7+ 9"),
        ('[{"x": 6, "event": true}, {"x": 7, "event": false}]', "6 7+"),
        ("Interval;Number of failures\n(0,5];2\n(5,10];1\n>10;1\n", "0-5 0-5 5-10 10+"),
        ("class,freq\nunder 5,1\n5–10,0\n10–20,2\n20 and over,1\nTotal,4\n", "<5 10-20 10-20 20+"),
        ("x 1 2 3 4\nf 1 0 2 1\nx 5 6 7 8\nf 0 0 1 0\n", "1 3 3 4 7"),
        ("x,event,count\n5,1,2\n9,0,3\n", "5 5 9+ 9+ 9+"),
        ("count\n5\n2\n9\n", "5 2 9"),
        ("id,count\n1,5\n2,2\n3,9\n4,4\n", "5 2 9 4"),
        ("x,frequency\n5,0.5\n2,2.5\n9,50\n", "5 2 9"),
        ("x,sex\n5,1\n2,0\n9,1\n", "5 2 9"),
        ("x,status\n5,1\n2,1\n9,1\n", "5 2 9"),
        ("x,weight\n5,70\n7,82\n9,64\n", "5 7 9"),
        ("part,x\n" + "".join(f"{c},{i + 3}\n" for i, c in enumerate("KLMN")), "3 4 5 6"),
        ("g,x\na,1\na,2\na,5\na,3\nSubtotal,11\nb,4\nb,4\nb,6\nb,7\nb,1\nTotal,33\n", "1 2 5 3 4 4 6 7 1"),
        ("x\n1.5\n2\n7\n4\n3\n2.5\n6\n1\n27\n", "1.5 2 7 4 3 2.5 6 1"),
        ("x\n1\n1\n2\n4\n8\n16\n", "1 1 2 4 8 16"),
        ("0\n1\n2\n5\n9\n", "0 1 2 5 9"),
        ("Survival time (days)\n12\n30\n7\n", "12 30 7"),
        ("x,age\n2003,05\n2004,11\n", "2003 2004"),
    ],
)  # fmt: skip
def test_what_a_statistician_would_read(read, text, right):
    assert spelled(read(text)) == right


@pytest.mark.parametrize(
    ("text", "asked", "options", "right"),
    [
        ("id,x,\n1,6,1\n2,7,0\n3,9,1\n", "column 3 may say which", {"event": 3}, "6 7+ 9"),
        ("x,V2\n6,1\n7,0\n9,1\n", "--uncensored", {"uncensored": True}, "6 7 9"),
        ("x,status\n6,2\n7,0\n9,1\n", '--event "status=VALUE"', {"event": "status=1,2"}, "6 7+ 9"),
        ("x,remark\n6,worn\n7,censored\n9,rust\n", "may say", {"event": "remark!=censored"}, "6 7+ 9"),
        ("x,censored\n6,0\n7,1\n9,0\n", "--event .censored=", {"event": "censored=0"}, "6 7+ 9"),
        ("x,n\n6,2\n7,1\n9,1\n", "--count n .* --ignore n", {"count": "n"}, "6 6 7 9"),
        ("x,n\n6,2\n7,1\n9,1\n", "--count n", {"ignore": "n"}, "6 7 9"),
        ("x,freq\n6,0.5\n7,0.25\n9,0.25\n", "shares", {"ignore": "freq"}, "6 7 9"),
        ("x,start\n6,2\n7,1\n9,0\n", "--entry start", {"entry": "start"}, "6 7 9"),
        ("x,unit\n6,days\n7,weeks\n9,days\n", "several units", {"ignore": 2}, "6 7 9"),
        ("id,x\n1,6\n2,7\n3,9\n4,2\nOrtalama,6\n", "but not row 6", {"ignore": "id"}, "6 7 9 2 6"),
        ("6, 7*, 9, 10*\n* possible outlier", "does not say that", {"uncensored": True}, "6 7 9 10"),
        ("6, 7*, 9†, 10", "different things", {"uncensored": True}, "6 7 9 10"),
        ("6, 7, 9, 10.\nCensored times: 12, 15", "not marked", {"uncensored": True}, "6 7 9 10"),
        ("Set A: 1.5, 2, 7, 4\nSet B: 3, 9, 8, 6, 5", "--column", {"column": "all"}, "1.5 2 7 4 3 9 8 6 5"),
        ("1 2 3 5\n2 1 3 1\n", "--count 2", {"column": 1, "count": 2}, "1 1 2 3 3 3 5"),
        ("1,2\n2,1\n3,3\n5,1\n", "--count 2", {"column": 1, "count": 2}, "1 1 2 3 3 3 5"),
        ("[[6, 1], [7, 0], [9, 1]]", "--event 2", {"column": 1, "event": 2}, "6 7+ 9"),
        ("9, 3, 10,5, 7, 2", "one number or two", {"decimal": ","}, "9 3 10.5 7 2"),
        ("80, 95 100, 120, 60", "one number or two", {"column": "all"}, "80 95 100 120 60"),
        ("1:30, 2:15, 0:45", "--decimal :", {"decimal": ":"}, "1.3 2.15 0.45"),
        ("0\n0.5\n1.5\n2.5\n", "pandas", {"column": 1}, "0 0.5 1.5 2.5"),
        ("a <- c(1, 2, 5)\nb <- c(3, 4)", "differ in length", {"column": "b"}, "3 4"),
    ],
)  # fmt: skip
def test_a_question_and_its_answer(read, text, asked, options, right):
    with pytest.raises(DataError, match=asked):
        read(text)
    assert spelled(read(text, **options)) == right


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("x <- c(1, 2, 5)/100", {}, "code that is not run"),
        ("x <- c(rep(1:2, 5), 2, 7)", {}, "not"),
        ("   x\n0  1.5\n1  2.5\n..  ...\n99  4.5\n", {}, "row 4"),
        ("class,count\n0-4,2\n5-9,3\n10-14,1\n", {}, "unclear where they meet"),
        ("x,count\n1,2\n2,-1\n", {}, "row 3: -1 .* no count"),
        ("950 1 020 1 130 870", {}, "'020' seems to be the end"),
        ("x age event\n6 50 1\n7 0\n9 47 1\n", {}, "row 3: there are 2 cells"),
        ("x,status\n6,2\n7,1\n", {"event": "status=3"}, "no row has '3' .* '1', '2'"),
        ("x,event\n6,F\n7,F\n", {}, "no event code"),
        ("6, 7+, 9", {"uncensored": True}, "against --uncensored"),
        ("x,count\n1,1e16\n", {}, "the limit"),
    ],
)
def test_what_must_be_corrected(read, text, options, said):
    with pytest.raises(DataError, match=said):
        read(text, **options)


def test_every_number_that_is_not_used_is_named(read):
    caption = "Remission times of the patients with cancer of the bladder in 1987"
    notes = " ".join(read(f"{caption}\nx,age\n6,50\n# 7,61\n9,47\nMean,48.5\n").notes)
    for named in ("with 1987", "in rows 4", "'Mean 48.5'", "'age' was not used"):
        assert named in notes


def test_a_column_that_a_formula_names_is_no_count_and_no_status(read):
    sample = read("x,frequency,status\n6,50,1\n7,60,0\n", covariates=["frequency", "status"])
    assert (sample.n, sample.complete) == (2, True)


def test_a_data_frame_is_asked_about_too():
    frame = pd.DataFrame({"time": [6, 7, 9], "status": [2, 1, 2], "lot": pd.Categorical([10, 2, 10])})
    with pytest.raises(DataError, match="'status' may say"):
        read_sample(frame, column="time")
    sample = read_sample(frame, event="status=2", covariates=["lot"])
    assert (spelled(sample), sample.covariates["lot"].tolist()) == ("6 7+ 9", ["10", "2", "10"])


def test_a_workbook_on_its_side(tmp_path):
    book = openpyxl.Workbook()
    for row in (["hours", 6.5, 7, 9, 12], ["event", 1, 0, 1, 1]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert spelled(read_sample(tmp_path / "a.xlsx")) == "6.5 7+ 9 12"


def outcome_of(folder, text, **options):
    (folder / "data.txt").write_text(text.replace(" / ", "\n"), encoding="utf-8")
    sample = read_sample(folder / "data.txt", **options)
    bounds = zip(sample.lower, sample.upper, strict=True)
    return " ".join(
        f"{a:g}" if a == b else f"{a:g}+" if b == float("inf") else f"{a:g}-{b:g}" for a, b in bounds
    )


@pytest.mark.parametrize(
    ("text", "units"),
    [
        ("Life (h),No. of bulbs / 0-100,2 / 100-200,1", "0-100 0-100 100-200"),
        ("Class,Frequency / 0 to under 10,2 / 10~20,1", "0-10 0-10 10-20"),
        (" (0,10] (10,20] /  2 1", "0-10 0-10 10-20"),
        ("x,Observed,Expected / 1,2,1.9 / 2,1,1.1", "1 1 2"),
        ("+-------+ / | t  event | / 1. | 2.5 1 | / 2. | 3.1 0 | / 3. | 7.2 1 | / +-------+", "2.5 3.1+ 7.2"),
        ("time | Freq. Percent Cum. / ------+------ / 1 | 2 66.67 66.67 / 4 | 1 33.33 100.00", "1 1 4"),
        ("   time event /  <num> <num> / 1: 2.5 1 / 2: 3.1 0 / 3: 7.2 1", "2.5 3.1+ 7.2"),
        ("## [1] 2.5 3.1 / ## [3] 7.2", "2.5 3.1 7.2"),
        ("x <- c(rep(1, 2), 4)", "1 1 4"),
        (
            'structure(list(time = c(2, 3), event = c(1L, 0L)), class = "data.frame", row.names = c(NA,-2L))',
            "2 3+",
        ),
        ("$2.5, 3.1^{+}, 7.2$", "2.5 3.1+ 7.2"),
        ("They are 2.5, 3.1, 4.4 and 7.2 hours, see [12].", "2.5 3.1 4.4 7.2"),
        ("Failures: 2.5, 7.2 / Censored times: 3.1, 4.", "2.5 7.2 3.1+ 4+"),
        ("time,event / 12,0 / 7,1 / 30,0 / Note: 0 = failure, 1 = censored", "12 7+ 30"),
        ("# event: 1 for censored, 0 for failed / time,event / 12,0 / 7,1 / 30,0", "12 7+ 30"),
        ("time,status (1 = censored) / 12,0 / 7,1 / 30,0", "12 7+ 30"),
        ("x,vital_status / 1,0:LIVING / 2,1:DECEASED", "1+ 2"),
        ("No. Time No. Time / 1 2.5 4 8.5 / 2 3.1 5 1.5 / 3 7.2 6 9.5", "2.5 3.1 7.2 8.5 1.5 9.5"),
        ("unit,time / U1,2 / U2,3 / U3,9 / U4,4 / U5,7 / Q1,3 / CV (%),58", "2 3 9 4 7"),
    ],
)
def test_what_programs_and_papers_print(tmp_path, text, units):
    assert outcome_of(tmp_path, text) == units


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("time,count / 12 h,3 / 15 h,7 / 30 h,5", "'12 h' .* one unit"),
        ("Patient,Survival,Age / A,12 months,54 / B,7 months,61", "'12 months'"),
        ("Age,Frequency / 0-,4 / 10-,6 / 20-,3", "'0-' .* not a number"),
        ("Hours,Bulbs / 0-100,12 / 100-200,7 / 200-300,3", "--count Bulbs"),
        ("Class,Cumulative frequency / 0-10,4 / 10-20,10", "cumulative"),
        ("Class,Frequency (%) / 0-10,20 / 10-20,80", "shares"),
        ("Interval,Deaths,Withdrawn / 0-5,4,1 / 5-10,6,2", "censored units"),
        ("x,qualifier / 0.5,< / 2.5, / 7.7,", "signs of censoring"),
        ("12.5, 3.1, 47.2*, 8.8 / * left-censored", "Write <"),
        ("Times: 12.5, 3.1, 8.8. / The remaining 15 units were still running at 40 hours.", "not marked"),
        ("Class,Frequency / 0-10,12 / 10-20,7 / Total,30", "add up to 19"),
        ("Class,Frequency / Less than 10,4 / Less than 20,10 / Less than 30,13", "cumulative"),
        ("6 1 7 1 9 0 10 1 11 0", "every second number"),
        ("Min. 1st Qu. Median Mean 3rd Qu. Max. / 3.10 8.00 13.90 18.48 24.52 47.20", "summary"),
    ],
)
def test_no_other_column_or_number_stands_in(tmp_path, text, said):
    with pytest.raises(DataError, match=said):
        outcome_of(tmp_path, text)
