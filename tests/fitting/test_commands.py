"""`lawsmith fit` and `lawsmith simulate`, and what they show."""

import json

import pytest
from pytest import approx

import lawsmith
from lawsmith import InputError


def strict(text):
    return json.loads(text, parse_constant=lambda name: pytest.fail(f"{name} is not JSON"))


def test_fit_prints_one_strict_document(command, tmp_path):
    (tmp_path / "units.csv").write_text("id,hours,failed\n1,2,1\n2,3,1\n3,4,0\n4,3,1\n")
    flags = "--data", "units.csv", "--column", "hours", "--event", "failed", "--json"
    document = strict(command("fit", "EXPONENTIAL", "lomax", *flags).stdout)
    plain, limiting = document["fits"]
    assert (document["format"], document["n"], document["data"]["counts"]["right"]) == (1, 4, 1)
    assert (plain["method"], plain["status"], plain["params"]) == (
        "mle",
        "interior",
        approx({"rate": 3 / 12}),
    )
    assert (limiting["status"], limiting["se"]) == ("boundary", {"shape": None, "scale": None})
    assert limiting["warnings"] and not plain["warnings"]


def test_a_shipped_data_set_is_credited(command):
    text = command("fit", "HMFR", "weibull", "--data", "ocloo:bladder_cancer").stdout
    assert "128 observations" in text and "Lee and Wang" in text and "Ranking by AIC" in text


def test_bad_data_exit_with_one_message(command, tmp_path):
    (tmp_path / "times.csv").write_text("x\n1\n-2\n3\n")
    done = command("fit", "weibull", "--data", "times.csv", "--json", status=2)
    assert done.stdout == "" and done.stderr.count("\n") == 1 and "times.csv, row 3" in done.stderr


def test_simulate_prints_what_the_function_returns(command):
    flags = (
        "--true shape=2,scale=1/2 --sizes 10,20 --replicates 40 --methods mle,ols --seed 3 --jobs 1 --json"
    )
    results = strict(command("simulate", "weibull", *flags.split()).stdout)["results"]
    report = lawsmith.simulate(
        "weibull", {"shape": 2, "scale": 0.5}, [10, 20], 40, methods=["mle", "ols"], seed=3
    )
    assert [(cell["n"], cell["method"]) for cell in results] == [
        (10, "mle"),
        (10, "ols"),
        (20, "mle"),
        (20, "ols"),
    ]
    assert results[3]["params"]["shape"]["rmse"] == report[20, "ols"].performance["shape"].rmse.value


def test_names_stay_text_in_jupyter(times):
    model = lawsmith.model("exponential").named("<b>mine</b>")
    for report in (lawsmith.fit(model, times), lawsmith.simulate(model, "rate=1", 10, 5)):
        assert "&lt;b&gt;mine" in report._repr_html_() and "<b>mine" not in report._repr_html_()
        assert "<b>mine</b>" in repr(report)


def test_a_fixed_value_goes_to_the_models_that_have_the_parameter(times):
    report = lawsmith.fit(["weibull", "exponential"], times, fix={lawsmith.model("weibull")["shape"]: 1})
    assert report[0].params["scale"] == approx(1 / report[1].params["rate"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fix": "shap=1"}, "no parameter 'shap'"),
        ({"fix": "shape"}, "NAME=VALUE"),
        ({"intervals": "profil"}, "did you mean profile"),
        ({"intervals": "profile", "method": "ols"}, "need method mle"),
        ({"fix": "shape=1", "test": "shape=2"}, "is fixed"),
        ({"bootstrap": -1}, "whole number"),
        ({"regress": "scale ~ age", "method": "ols"}, "regression cannot"),
    ],
)
def test_bad_options_are_refused(times, options, message):
    with pytest.raises(InputError, match=message):
        lawsmith.fit("weibull", {"x": times, "age": times}, **options)
