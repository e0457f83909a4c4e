"""The exponential rate's estimate is n / Gamma(n), whose mean and MSE are known."""

import numpy as np
import pytest

from lawsmith.derivations.catalogue import model
from lawsmith.derivations.claims.printed import Design, SimulationTable, SimulationTrend
from lawsmith.verification.tables.simulations import judge_simulation_table, judge_simulation_trend

EXPONENTIAL = model("exponential")


def table(measures):
    printed = {
        ("mle", n, name): {"rate": f"{value:.4f}"} for n in (20, 80) for name, value in measures(n).items()
    }
    return SimulationTable(
        "s", EXPONENTIAL, [Design(EXPONENTIAL, {"rate": 1}, (20, 80), 1000, printed=printed)]
    )


@pytest.mark.parametrize("seed", range(5))
def test_another_run_of_the_same_design_holds(seed):
    def measures(n):
        errors = n / np.random.default_rng([seed, n]).gamma(n, size=1000) - 1
        return {
            "mean": 1 + errors.mean(),
            "absolute_bias": np.abs(errors).mean(),
            "rmse": np.sqrt((errors**2).mean()),
        }

    assert judge_simulation_table(table(measures), 0).verdict == "confirmed"


@pytest.mark.parametrize(("factor", "verdict"), [(1, "confirmed"), (0.3, "refuted"), (2, "refuted")])
def test_the_exact_mse(factor, verdict):
    found = judge_simulation_table(table(lambda n: {"mse": factor * (n + 2) / ((n - 1) * (n - 2))}), 0)
    assert found.verdict == verdict


@pytest.mark.parametrize(("best", "verdict"), [("mle", "confirmed"), ("ols", "refuted")])
def test_trends(best, verdict):
    design = Design(EXPONENTIAL, {"rate": 1}, (40, 120), 4000, ("mle", "ols"))
    assert (
        judge_simulation_trend(SimulationTrend("t", EXPONENTIAL, [design], ["mse"], best), 0).verdict
        == verdict
    )
