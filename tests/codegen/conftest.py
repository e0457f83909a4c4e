import warnings

import pytest

import lawsmith
from lawsmith.codegen.modules import module_for


@pytest.fixture
def law():
    """The module of a model, or of a model's name. Any warning that it gives fails the test."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        yield lambda model: module_for(lawsmith.model(model))
