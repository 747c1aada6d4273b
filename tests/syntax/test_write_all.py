from pathlib import Path

import pytest

from schemasync.errors import SchemasyncError
from schemasync.syntax import write_all


@pytest.fixture
def texts(tmp_path):
    (tmp_path / "changed.yaml").write_text("old")
    (tmp_path / "changed.yaml").chmod(0o604)
    (tmp_path / "deleted.yaml").write_text("old too")
    return {
        tmp_path / "changed.yaml": "new",
        tmp_path / "deleted.yaml": None,
        tmp_path / "never-there.yaml": None,
        tmp_path / "new/deep/added.yaml": "added",
    }


def contents(root):
    return {path.relative_to(root).as_posix(): path.is_file() and path.read_text() for path in root.rglob("*")}


def test_files_are_changed_deleted_and_added(tmp_path, texts):
    write_all(texts)
    expected = {"changed.yaml": "new", "new": False, "new/deep": False, "new/deep/added.yaml": "added"}
    assert contents(tmp_path) == expected


@pytest.mark.parametrize(
    ("name", "text"),
    [("folder", "text"), ("folder", None), ("changed.yaml/below", "text"), ("new", "text"), ("half.yaml", "\ud800")],
    ids=ascii,
)
def test_one_file_that_cannot_be_written_leaves_everything_as_it_was(tmp_path, texts, name, text):
    (tmp_path / "folder").mkdir()
    before = contents(tmp_path)
    with pytest.raises(SchemasyncError, match=f"cannot write .*{name}: "):
        write_all(texts | {tmp_path / name: text})
    assert contents(tmp_path) == before


@pytest.mark.parametrize("failing", [1, 2, 3])
@pytest.mark.parametrize("hard_links", [True, False])
@pytest.mark.parametrize("error", [PermissionError(13, "Permission denied"), KeyboardInterrupt()])
def test_a_failure_at_any_rename_is_taken_back(tmp_path, texts, monkeypatch, failing, hard_links, error):
    renames, replace = [], Path.replace

    def replace_or_fail(source, target):
        renames.append(target)
        if len(renames) == failing:
            raise error
        return replace(source, target)

    def unsupported(*_):
        raise OSError(95, "Operation not supported")

    monkeypatch.setattr(Path, "replace", replace_or_fail)
    if not hard_links:
        monkeypatch.setattr(Path, "hardlink_to", unsupported)
    before = contents(tmp_path)
    with pytest.raises((SchemasyncError, KeyboardInterrupt)):
        write_all(texts)
    assert contents(tmp_path) == before
    assert (tmp_path / "changed.yaml").stat().st_mode & 0o777 == 0o604


def test_deleting_a_link_keeps_its_target(tmp_path):
    (tmp_path / "target.yaml").write_text("kept")
    (tmp_path / "link.yaml").symlink_to("target.yaml")
    write_all({tmp_path / "link.yaml": None})
    assert contents(tmp_path) == {"target.yaml": "kept"}
