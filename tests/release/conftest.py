import pytest

from . import surface


@pytest.fixture(scope="session")
def user_folder(tmp_path_factory):
    return surface.furnish(tmp_path_factory.mktemp("user"))


@pytest.fixture(autouse=True)
def _in_user_folder(user_folder, monkeypatch):
    monkeypatch.chdir(user_folder)


@pytest.fixture(scope="session")
def results():
    return surface.Results()
