"""References to Adobe's resources as `adobe:TITLE`."""

import shutil

import pytest

from tests.library.sources import BOAT, FLEET, HORN, OLD_HORN, RIGGING, SAIL, read

BY_TITLE = "kind: schema\ntitle: Fleet\nclass: adobe:Boat\nfieldgroups: [adobe:Rigging]\n"
SPARES = "---\nkind: fieldgroup\ntitle: Spares\nclasses: {boat}\nfields: {{spare: {{ref: {sail}}}}}\n"


def apply(workspace):
    result = workspace.run("apply", "--yes")
    assert result.exit_code == 0, result.output


def keep_earlier(workspace):
    return shutil.copytree(workspace.root, workspace.root.with_name("earlier"))


@pytest.mark.parametrize(
    "text",
    [
        BY_TITLE + SPARES.format(boat="adobe:Boat", sail="adobe:Sail"),
        BY_TITLE.replace("adobe:Boat", "{adobe: Boat}").replace("adobe:", "adobe: ")
        + SPARES.format(boat="{adobe: Boat}", sail="{adobe: Sail}"),
        BY_TITLE.replace("[adobe:Rigging]", f"[adobe:rigging, {RIGGING}]") + SPARES.format(boat=BOAT, sail=SAIL),
    ],
)
def test_a_title_is_the_same_reference_as_the_id(cached, text):
    cached.write(FLEET + SPARES.format(boat=BOAT, sail=SAIL))
    apply(cached)
    earlier = keep_earlier(cached)
    cached.write(text)

    assert read(cached, "plan")["changes"] == []
    assert read(cached, "check", "--against", earlier)["changes"] == []
    assert cached.run("validate", "--strict").exit_code == 0
    assert "mainsail.clothWeight" in [field["path"] for field in read(cached, "describe", "Fleet", "--files")["fields"]]


def test_only_may_stand_beside_a_title(cached):
    cached.write(BY_TITLE.replace("[adobe:Rigging]", "[{adobe: Rigging, only: mainsail.clothWeight}]"))
    assert ["field group", "adobe:Rigging (only mainsail.clothWeight)"] in read(cached, "plan")["changes"][0][
        "contents"
    ]


@pytest.mark.parametrize("text", [FLEET, BY_TITLE])
@pytest.mark.parametrize("command", [["plan"], ["plan", "--format", "markdown"], ["graph"]])
def test_plans_and_graphs_show_titles(cached, text, command):
    cached.write(text)
    output = cached.run(*command).stdout.partition("```json")[0]
    assert "Rigging" in output
    assert "boats/" not in output


@pytest.mark.parametrize("command", ["validate", "plan"])
def test_a_title_that_several_have_lists_their_ids(cached, command):
    cached.write(BY_TITLE.replace("Rigging", "Horn"))
    result = cached.run(command)
    assert result.exit_code == 1
    assert "model.yaml:4" in result.output
    assert f"{HORN}, {OLD_HORN}" in result.output


@pytest.mark.parametrize("command", [["validate", "--strict"], ["plan"]])
@pytest.mark.parametrize("written", ["Rigging", "adobe:Riging"])
def test_a_near_miss_is_told_what_to_write(cached, command, written):
    cached.write(BY_TITLE.replace("adobe:Rigging", written))
    result = cached.run(*command)
    assert result.exit_code == 1
    assert "adobe:Rigging" in result.output


@pytest.mark.parametrize("group", ["adobe:Rigging", "Rigging", RIGGING])
def test_without_the_library_each_message_names_the_update(local, group):
    local.write(f"kind: schema\ntitle: Fleet\nclass: adobe:XDM Individual Profile\nfieldgroups: [{group}]\n")
    for command, code in (("plan", 1), ("validate", 0)):
        result = local.run(command)
        assert result.exit_code == code
        assert "`schemasync library update`" in result.output


def test_check_without_the_library_does_not_take_a_title_for_another_resource(local):
    local.write(FLEET)
    earlier = keep_earlier(local)
    local.write(BY_TITLE)
    result = local.run("check", "--against", earlier)
    assert result.exit_code == 1
    assert "may be one resource" in result.output


def test_a_resource_of_the_tenant_with_such_a_title_wins(cached):
    cached.write(BY_TITLE + "---\nkind: fieldgroup\ntitle: adobe:Rigging\nfields: {own: string}\n")
    apply(cached)
    assert "_tenant.own" in [field["path"] for field in read(cached, "describe", "Fleet")["fields"]]


def test_pull_writes_the_id_with_the_title_as_a_comment(cached):
    path = cached.write(BY_TITLE)
    apply(cached)
    path.unlink()
    assert cached.run("pull").exit_code == 0
    (written,) = (cached.root / "schemas").rglob("*.yaml")
    assert [" ".join(line.split()) for line in written.read_text().splitlines() if "#" in line] == [
        f"class: {BOAT} # Boat",
        f"- {RIGGING} # Rigging",
    ]


def test_pull_and_remedies_keep_a_title_that_the_file_has(cached):
    cached.write(BY_TITLE.replace("adobe:Rigging", f"adobe:Rigging, {HORN}"))
    apply(cached)
    assert cached.run("emulator", "ingest", "Fleet").exit_code == 0
    path = cached.write(BY_TITLE)

    assert f"+fieldgroups: [adobe:Rigging, {HORN}]" in cached.run("plan").stdout.replace('"', "")
    assert cached.run("pull").exit_code == 0
    assert path.read_text().replace('"', "") == BY_TITLE.replace("adobe:Rigging", f"adobe:Rigging, {HORN}")


@pytest.mark.parametrize("command", ["plan", "drift", "pull"])
def test_a_title_that_is_not_found_is_never_taken_for_a_change(cached, command):
    cached.write(BY_TITLE)
    apply(cached)
    assert cached.run("emulator", "ingest", "schema/Fleet").exit_code == 0
    path = cached.write(BY_TITLE.replace("Rigging", "Riging"))

    result = cached.run(command)
    assert result.exit_code == 1
    assert "Did you mean `adobe:Rigging`?" in result.output
    assert "detach-fieldgroup" not in result.output
    assert path.read_text() == BY_TITLE.replace("Rigging", "Riging")


def test_a_mistyped_title_of_the_tenant_is_an_error_even_where_it_looks_like_a_blocked_change(cached):
    group = "---\nkind: fieldgroup\ntitle: Spares\nfields: {count: int}\n"
    cached.write(BY_TITLE.replace("adobe:Rigging", "Spares") + group)
    apply(cached)
    cached.run("emulator", "ingest", "Fleet")
    cached.edit("[Spares]", "[Spars]")

    result = cached.run("plan")
    assert result.exit_code == 1
    assert "Did you mean `Spares`?" in result.output


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BY_TITLE.replace("Rigging", "Sail"), 'warning: "adobe:Sail" is a data type'),
        (BY_TITLE + SPARES.format(boat=BOAT, sail="adobe:Rigging"), 'warning: "adobe:Rigging" is a field group'),
        (BY_TITLE.replace("Boat", "Rigging"), 'error: "adobe:Rigging" is a field group'),
        (BY_TITLE.replace("Rigging", "Boat"), 'error: "adobe:Boat" is a class'),
    ],
)
def test_a_title_of_another_kind_says_so(cached, text, message):
    cached.write(text)
    assert message in cached.run("validate").output
