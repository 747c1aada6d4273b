import os
import stat
import unicodedata
from pathlib import Path

import pytest

from schemasync.errors import InvalidFilesError, SchemasyncError
from schemasync.syntax import Stems, find_files, inside, read_file, write_atomic


@pytest.fixture
def root(tmp_path):
    (tmp_path / "project/schemas").mkdir(parents=True)
    (tmp_path / "outside").mkdir()
    (tmp_path / "outside/other.yaml").write_text("a: b")
    return tmp_path / "project"


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("a: b")


def search(root):
    files, problems = find_files(root / "schemas", root)
    return [path.relative_to(root / "schemas").as_posix() for path in files], list(map(str, problems))


def test_files_are_found_in_order_without_litter(root):
    touch(root / "schemas", "z.YAML", "b/c.Json", "a.yml", "d.yaml/e.yaml")
    touch(root / "schemas", ".git/x.yaml", "._a.yml", "a.yml~", "~$a.json", "__MACOSX/x.yaml", "notes.md")
    (root / "schemas/.#a.yml").symlink_to("editor@lock")
    assert search(root) == (["a.yml", "b/c.Json", "d.yaml/e.yaml", "z.YAML"], [])


def test_links_within_the_project_are_followed_and_each_file_is_found_once(root):
    touch(root, "schemas/z/real.yaml", "common/more.yaml")
    for link, target in {"a.yaml": "z/real.yaml", "b": "z", "c": "../common", "d": "../common"}.items():
        (root / "schemas" / link).symlink_to(target)
    assert search(root) == (["c/more.yaml", "z/real.yaml"], [])


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("../../outside/other.yaml", "leaves the project"),
        ("../../outside", "leaves the project"),
        ("gone.yaml", "leads nowhere"),
        ("link.yaml", "loops"),
        (".", "loops"),
        ("..", "loops"),
    ],
)
def test_a_bad_link_is_a_problem_and_is_not_followed(root, target, cause):
    touch(root, "schemas/a.yaml", "top.yaml")
    (root / "schemas/link.yaml").symlink_to(target)
    files, (problem,) = search(root)
    assert files == ["a.yaml"]
    assert problem.startswith(f"schemas/link.yaml:1: the symbolic link {cause}")


def test_the_folder_itself_must_exist_inside_the_project(root):
    (root / "link").symlink_to("../outside")
    for folder, cause in {"link": "leaves the project", "../outside": "outside", "gone": "cannot read"}.items():
        files, (problem,) = find_files(root / folder, root)
        assert (files, cause in problem.message) == ([], True)


def test_inside_resolves_links(root):
    (root / "out").symlink_to("../outside")
    (root / "loop").symlink_to("loop")
    (root.parent / "alias").symlink_to("project")
    assert inside(root.parent / "alias", root / "schemas/new/file.yaml")
    for path in ("out/other.yaml", "out/new.yaml", "../project2", "loop/../out/x", "gone/../loop/../out/x", "a\0b"):
        assert not inside(root, root / path)


def test_a_file_goes_by_its_display_name(root):
    touch(root, "a.yaml")
    assert str(read_file(root / "a.yaml", "shown.yaml")[0].position("a")) == "shown.yaml:1"


@pytest.mark.parametrize(
    ("make", "cause"), [(os.mkdir, "not a regular file"), (os.mkfifo, "not a regular file"), (str, "cannot read")]
)
def test_only_regular_files_are_read(root, make, cause):
    make(root / "a.yaml")
    with pytest.raises(InvalidFilesError, match=f"a.yaml:1: .*{cause}"):
        read_file(root / "a.yaml", "a.yaml")


def test_a_new_file_is_utf8_in_new_folders_under_the_umask(root):
    path = root / "new/deep/a.yaml"
    before = os.umask(0o027)
    try:
        write_atomic(path, "é: 顧客\nb: c\r\n")
    finally:
        os.umask(before)
    assert path.read_bytes() == "é: 顧客\nb: c\r\n".encode()
    assert stat.S_IMODE(path.stat().st_mode) == 0o640
    assert list(path.parent.iterdir()) == [path]


def test_replacing_keeps_the_mode_and_a_link(root):
    touch(root, "a.yaml")
    (root / "a.yaml").chmod(0o604)
    (root / "link.yaml").symlink_to("a.yaml")
    write_atomic(root / "link.yaml", "new")
    assert (root / "link.yaml").is_symlink()
    assert ((root / "a.yaml").read_text(), stat.S_IMODE((root / "a.yaml").stat().st_mode)) == ("new", 0o604)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(root, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    touch(root, "schemas/a.yaml")
    monkeypatch.setattr(Path, "replace", full)
    with pytest.raises(SchemasyncError, match=r"cannot write .*a\.yaml: no space left"):
        write_atomic(root / "schemas/a.yaml", "new")
    assert [path.read_text() for path in (root / "schemas").iterdir()] == ["a: b"]


def test_a_folder_is_never_replaced(root):
    with pytest.raises(SchemasyncError, match="not a regular file"):
        write_atomic(root / "schemas", "new")


@pytest.mark.parametrize(
    ("title", "stem"),
    [
        ("Loyalty Members (v2)", "loyalty-members-v2"),
        ("marketing.customer_ids", "marketing-customer_ids"),
        (unicodedata.normalize("NFD", "Fidélité 顧客"), "fidélité-顧客"),
        ("../../a\\b:c", "a-b-c"),
        ("a\x1b\0\u202e\ud800b", "a-b"),
        ("CON", "con_"),
        ("lpt1", "lpt1_"),
        ("..", "untitled"),
        ("", "untitled"),
        ("顧" * 500, "顧" * 26),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_stem_is_safe_and_readable(title, stem):
    assert Stems().new(title) == stem


def test_stems_differ_beyond_case_and_normalisation():
    taken = Stems([unicodedata.normalize("NFD", "CAFÉ"), "A"])
    stems = [taken.new(title) for title in ("Café", "café!", "a")]
    assert stems == ["café-2", "café-3", "a-2"]
