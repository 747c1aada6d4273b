import pytest

from schemasync.emulator import Emulator
from schemasync.observing.standard import standard_entries
from schemasync.xdm.standard_index import StandardEntry, find_by_title
from tests.library.sources import BOAT, FLEET, HORN, OLD_HORN, RIGGING, SAIL, read
from tests.support import Workspace


@pytest.fixture(params=["library", "sandbox", "sandbox and library"])
def listed(request, tmp_path, folder):
    workspace = Workspace(tmp_path / "project", Emulator(xdm=folder))
    workspace.write("kind: class\ntitle: Raft\nbehavior: record\n")
    if "library" in request.param:
        workspace.run("library", "update", "--from", folder)
    options = ["--env", "dev"] if "sandbox" in request.param else []

    def listed(*arguments):
        listing = read(workspace, "list", "--standard", *arguments, *options)
        assert listing["source"] == request.param.split()[0]
        return {entry["id"]: entry["matches"] for entry in listing["resources"] if "/boats/" in entry["id"]}

    with workspace.emulator, workspace.served():
        yield listed


def test_search_covers_field_paths_and_classes(listed):
    assert listed("--search", "CLOTH") == {SAIL: ["clothWeight"], RIGGING: ["mainsail.clothWeight"]}
    for name in (BOAT, "adobe:Boat", "boat"):
        assert listed("--class", name).keys() == {RIGGING, HORN}
    assert listed("--class", "Raft").keys() == {HORN}
    assert listed("--class", "Boat", "--search", "pitch") == {HORN: ["pitch"]}


def test_the_text_shows_matches_and_deprecation(cached):
    first, second, _ = cached.run("list", "--standard", "--search", "tone").stdout.splitlines()
    assert (first.split(), second) == (["fieldgroup", "(deprecated)", "Horn", OLD_HORN], "    tone")


def test_an_exact_title_comes_first():
    entries = {
        "a": StandardEntry("a", "Web Details", "fieldgroup"),
        "b": StandardEntry("b", "Web details", "fieldgroup"),
        "c": StandardEntry("c", "Web Details", "datatype"),
    }
    assert find_by_title(entries, "Web Details", ["fieldgroup"]) == [entries["a"]]
    assert find_by_title(entries, " web  DETAILS", ["fieldgroup"]) == [entries["a"], entries["b"]]
    assert find_by_title(entries, "Web Details", ["class"]) == []


def test_a_sandbox_is_indexed_with_one_request_for_each_kind(workspace):
    with workspace.sandbox() as sandbox:
        entries = standard_entries(sandbox, ["class", "fieldgroup"])
    assert {entry.kind for entry in entries.values()} == {"class", "fieldgroup"}
    assert len([request for request in workspace.emulator.requests if "/global/" in request.path]) == 2


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["describe", "adobe:Horn"], f"{HORN} (field group)\n  {OLD_HORN}"),
        (["describe", "Rigging"], 'use "adobe:Rigging"'),
        (["describe", "--files", "rigging"], 'use "adobe:Rigging"'),
        (["describe", "adobe:Riging"], "Did you mean `adobe:Rigging`?"),
        (["describe", "--union", "Boat"], "has no union"),
        (["list", "--standard", "--class", RIGGING], "has no class"),
        (["list", "--class", "Boat"], "Add --standard"),
        (["list", "--standard", "--usage"], "Leave out --standard"),
        (["list", "mappers", "--usage"], "Leave it out"),
    ],
)
def test_a_wrong_name_or_option_says_what_to_do(cached, arguments, said):
    result = cached.run(*arguments)
    assert result.exit_code == 1
    assert said in result.stderr


def test_a_description_has_standard_titles_beside_ids(cached):
    cached.write(FLEET)
    assert f"Rigging ({RIGGING})" in cached.run("describe", "Fleet").stdout
    assert f"Boat (`{BOAT}`)" in cached.run("describe", "adobe:Rigging", "--format", "markdown").stdout
    assert read(cached, "describe", "adobe:Rigging")["source"] == "library"
    assert read(cached, "describe", "adobe:Rigging", "--env", "local")["source"] == "sandbox"


@pytest.mark.parametrize(
    "arguments", [["list", "--standard"], ["describe", "adobe:XDM Individual Profile"], ["describe", "adobe:Rigging"]]
)
def test_an_embedded_environment_says_what_it_lacks(local, arguments):
    output = local.run(*arguments).output
    assert "only a few built-in" in output
    assert "schemasync library update" in output
