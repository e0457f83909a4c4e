import pytest

from lawsmith.codegen.modules import module_for
from lawsmith.derivations import catalogue


@pytest.fixture(scope="session")
def law():
    return lambda name: module_for(catalogue.model(name))
