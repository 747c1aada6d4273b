import json

import pytest

from tests.library.sources import DOCUMENTS, LOCAL


@pytest.fixture
def folder(tmp_path):
    """A small library of our own, laid out like adobe/xdm."""
    for name, document in DOCUMENTS.items():
        path = tmp_path / "xdm" / f"{name}.schema.json"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(document))
    return tmp_path / "xdm"


@pytest.fixture
def local(workspace):
    workspace.configure(LOCAL)
    return workspace


@pytest.fixture
def cached(local, folder):
    assert local.run("library", "update", "--from", folder).exit_code == 0
    return local
