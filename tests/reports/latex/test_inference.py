"""Schemes, posteriors and predictions in a report."""

import re

import lawsmith
from lawsmith.reports.latex.folder import compiled

FLUID = {"x": [0.19, 0.78, 0.96, 1.31, 2.78, 4.85, 6.50, 7.35], "removed": [0, 0, 3, 0, 3, 0, 0, 5]}


def test_a_bayesian_chapter_under_a_scheme(tmp_path, text_of):
    study = {"true": "rate=2", "methods": "mle,bayes", "replicates": 20, "censoring": "progressive(5,0*4)"}
    options = {"method": "mle,bayes", "prior": "rate ~ gamma(shape=2, rate=2)", "predict": "sf(5)"}
    made = lawsmith.report("exponential", tmp_path, data=FLUID, bootstrap=99, jobs=1, **study, **options)
    result = compiled(made.folder)
    text = text_of(result.pdf)
    assert result.overfull == 0 and not re.search("undefined|multiply", result.log)
    # The total time on test is 72.69, so the estimate is 8 / 72.69 and the posterior's mean 10 / 74.69.
    assert "0.1101(" in text and re.search(r"0\.13\d+\(0\.04", text) and "sf(5)0.5768" in text
    assert (
        "removals0,0,3,0,3,0,0,5" in text
        and "removals5,0*4" in text
        and text.count("gamma(shape=2,rate=2)") == 2
    )
    drawn = {path.stem.rpartition("-")[2] for path in made.files if path.suffix == ".pdf"}
    assert drawn >= {"bands", "trace", "density"}


def test_a_run_that_has_not_mixed_is_flagged_above_all_else(tmp_path):
    made = lawsmith.report("exponential", tmp_path, data=FLUID, method="bayes", chains=2, draws=10)
    assert made.text().startswith("WARNING")
    (section,) = (tmp_path / "sections").glob("application-*")
    after_heading = section.read_text(encoding="utf-8").partition("\\section")[2].split("\n\n")[1]
    assert "The chains have not mixed" in after_heading
