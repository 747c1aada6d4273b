import json

from schemasync.ci.gitlab import GitLab
from schemasync.ci.library import provide_library
from schemasync.ci.settings import Settings
from schemasync.library.cache import cache_path, cached_library
from tests.library.sources import DOCUMENTS


def test_an_old_copy_outlasts_a_failed_download_and_a_damaged_one_does_not(workspace, tmp_path_factory, capfd):
    folder = tmp_path_factory.mktemp("library")
    source = folder / "xdm" / "components" / "record.schema.json"
    source.parent.mkdir(parents=True)
    source.write_text(json.dumps(DOCUMENTS["components/record"]))
    given = {"DIRECTORY": workspace.root, "CACHE": folder / "cache", "LIBRARY_FROM": folder / "xdm"}
    settings = Settings.read({f"SCHEMASYNC_{name}": str(value) for name, value in given.items()})
    provide_library(GitLab(), settings)
    source.unlink()

    (settings.cache / "week").write_text("2020-01")
    provide_library(GitLab(), settings)
    assert "uses an earlier copy" in capfd.readouterr().out and cached_library() is not None

    cache_path().write_bytes(b"damaged")
    provide_library(GitLab(), settings)
    assert "goes on without it" in capfd.readouterr().out and cached_library() is None
