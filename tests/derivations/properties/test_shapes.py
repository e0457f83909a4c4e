import lawsmith
from lawsmith.derivations.properties.shapes import shapes


def found(name, of):
    return {example.shape: example.point for example in shapes(lawsmith.model(name))[of]}


def test_the_weibull_hazard_follows_its_shape_parameter():
    hazard = found("weibull", "hazard")
    assert set(hazard) == {"constant", "increasing", "decreasing"}
    assert hazard["decreasing"]["shape"] < hazard["constant"]["shape"] == 1 < hazard["increasing"]["shape"]


def test_the_exponentiated_weibull_has_the_regions_of_mudholkar_and_srivastava():
    hazard = found("exponentiated(weibull)", "hazard")
    bathtub, unimodal = hazard["bathtub"], hazard["unimodal"]
    assert bathtub["shape"] > 1 > bathtub["shape"] * bathtub["a"]
    assert unimodal["shape"] < 1 < unimodal["shape"] * unimodal["a"]


def test_the_lognormal_hazard_is_never_monotone():
    assert set(found("lognormal", "hazard")) == {"unimodal"}
