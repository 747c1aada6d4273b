import pytest

from schemasync.xdm.standard import Library


@pytest.fixture(scope="session")
def library(shared_data):
    return Library(shared_data / "xdm")


@pytest.fixture(params=["with the library", "without it"])
def any_library(request):
    return request.getfixturevalue("library") if request.param == "with the library" else None


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
