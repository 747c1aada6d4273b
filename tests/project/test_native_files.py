"""Native XDM as people save it: request bodies, resolved replies and mixtures with the short form."""

import json

import pytest

from tests.acceptance.definitions import PERSON, datatype, deploy, group, members, write
from tests.interop.views import succeed
from tests.planning.live_documents import STRING, defined, settle, tenant
from tests.support import EVENT, NS, PROFILE

OWN = {"properties": {"_ferry": {"type": "object", "properties": {"pass": STRING, "deck": STRING}}}}
GROUP = {"title": "Passes", "type": "object", "meta:intendedToExtend": [PROFILE], **defined(own=OWN)}
SCHEMA = {"title": "Riders", "type": "object", "allOf": [{"$ref": PROFILE}, {"$ref": "Passes"}]}


def save(workspace, *documents):
    return workspace.write(json.dumps(documents, indent=1), "saved.json")


def about(type_name, **keys):
    keys = {"sourceSchema": "Riders", "sourceVersion": 1, **keys}
    return {"@type": f"xdm:{type_name}", **{f"xdm:{key}": value for key, value in keys.items()}}


DESCRIPTORS = {
    "identity": about("descriptorIdentity", sourceProperty="/_ferry/pass", namespace="Email", property="xdm:code"),
    "list": about("descriptorDeprecated", sourceProperty=["/_ferry/pass"]),
    "label": about("descriptorLabel", sourceProperty="/_ferry/pass", labels=["core/I1"], sourceSchema="Passes"),
    "link": about(
        "descriptorRelationship",
        sourceProperty="/_ferry/pass",
        destinationSchema="Riders",
        destinationProperty="/_ferry/deck",
        cardinality="M:1",
    ),
}


@pytest.mark.parametrize("descriptor", DESCRIPTORS.values(), ids=DESCRIPTORS)
@pytest.mark.parametrize("parts", ["native", "short group", "imported"])
def test_a_descriptor_body_gets_the_sandboxs_tenant_key(workspace, descriptor, parts):
    saved = save(workspace, GROUP, SCHEMA, descriptor)
    if parts == "short group":
        write(workspace, group("Passes", "pass: string, deck: string"))
        save(workspace, SCHEMA, descriptor)
    if parts == "imported":
        succeed(workspace, "import", saved.rename(workspace.root / "saved.json"))
        assert "_ferry" not in "".join(path.read_text() for path in workspace.root.rglob("*.yaml"))

    settle(workspace)

    (live,) = workspace.descriptors()
    assert ("/_acme/pass" in json.dumps(live), "_ferry" in json.dumps(live)) == (True, False)


def test_a_schema_body_picks_and_requires_by_the_sandboxs_tenant_key(workspace):
    picked = [{"$ref": PROFILE}, {"$ref": "Passes", "meta:refProperty": "/_ferry/pass"}]
    save(workspace, GROUP, SCHEMA | {"allOf": picked, "required": ["_ferry"]})

    assert settle(workspace).notes == []

    live = workspace.live("schemas", "Riders")
    assert list(workspace.resolved(live["$id"])["properties"]["_acme"]["properties"]) == ["pass"]
    assert "_ferry" not in json.dumps(live)


def resolved(workspace, collection, title):
    """The reply to a lookup in the xed-full form."""
    with workspace.sandbox() as sandbox:
        return sandbox.registry.resolved(collection, workspace.live(collection, title)["$id"])


FARE = datatype("Fare", "cents: int, zone: {type: string, title: Zone}")


@pytest.mark.parametrize(
    "spec",
    [
        "{ref: Fare, title: Price, required: true}",
        "{items: {ref: Fare, title: Price}}",
        "{fields: {last: {ref: Fare, title: Price}}}",
        f"{{ref: '{NS}/xdm/common/address', title: Home, description: Where}}",
    ],
)
def test_a_resolved_group_keeps_its_references(workspace, spec):
    deploy(workspace, FARE, group("Loyalty", f"fare: {spec}"), members())
    write(workspace, members())
    save(workspace, resolved(workspace, "fieldgroups", "Loyalty"))

    assert workspace.plan().changes == []


def test_a_resolved_field_without_a_title_of_its_own_only_gains_its_data_types(workspace):
    deploy(workspace, FARE, group("Loyalty", "fare: {ref: Fare}"))
    write(workspace, FARE)
    save(workspace, resolved(workspace, "fieldgroups", "Loyalty"))

    assert [(change.rule, change.detail) for change in settle(workspace).changes] == [("edit-text", 'title: "Fare"')]


@pytest.mark.parametrize("keys", [{}, {"base": EVENT}, {"required": ["_tenant"]}], ids=str)
def test_a_resolved_schema_is_rebuilt_from_its_parts(workspace, keys):
    deploy(workspace, FARE, group("Loyalty", "id: string, fare: {ref: Fare, title: Price}"), members(**keys))
    (workspace.root / "schemas" / "model.yaml").unlink()
    parts = [("datatypes", "Fare"), ("fieldgroups", "Loyalty"), ("schemas", "Members")]
    save(workspace, *(resolved(workspace, *part) for part in parts))

    plan = workspace.plan()

    assert (plan.changes, plan.unmanaged) == ([], [])


@pytest.mark.parametrize("part", [PERSON, {"ref": "Loyalty", "only": ["_tenant.id"]}], ids=["standard", "picked"])
def test_a_resolved_schema_that_proves_too_little_names_an_export_that_works(workspace, part):
    deploy(workspace, group("Loyalty", "id: string, tier: string"), members(part))
    (workspace.root / "schemas" / "model.yaml").unlink()
    save(workspace, resolved(workspace, "fieldgroups", "Loyalty"), resolved(workspace, "schemas", "Members"))

    refused = workspace.run("validate")

    assert (refused.exit_code, "/rpc/export" in refused.stderr) == (1, True)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("profile", True),
        ("identities", {"_tenant.pass": "Email"}),
        ("fieldgroups", ["Passes"]),
        ("class", PROFILE),
        ("labels", {"*": "core/C1"}),
        ("primary_identity", False),
    ],
)
def test_a_key_of_the_short_form_is_an_error(workspace, key, value):
    save(workspace, GROUP, SCHEMA | {key: value})

    refused = workspace.run("validate")

    assert (refused.exit_code, f"`{key}` belongs to the short form" in refused.stderr) == (1, True)


def test_a_short_form_key_on_a_field_warns(workspace):
    save(workspace, GROUP | defined(own=tenant(code=STRING | {"deprecated": True})))

    (note,) = workspace.plan().notes

    assert (note.warning, "meta:status" in note.hint) == (True, True)


def test_previous_titles_and_absent_work_and_are_not_stored(workspace):
    save(workspace, GROUP)
    settle(workspace)
    first_id = workspace.live("fieldgroups", "Passes")["$id"]

    save(workspace, GROUP | {"title": "Tickets", "previous_titles": ["Passes"]})
    settle(workspace)
    live = workspace.live("fieldgroups", "Tickets")
    assert (live["$id"], "previous_titles" in live) == (first_id, False)

    save(workspace, GROUP | {"title": "Tickets", "absent": True})
    settle(workspace, "delete-resource")
    assert workspace.listing("fieldgroups") == []


@pytest.mark.parametrize(
    "mark",
    [
        {"meta:class": PROFILE},
        {"meta:resourceType": "schemas"},
        {"$id": f"{NS}/ferry/schemas/1"},
        {"meta:immutableTags": ["union"]},
    ],
    ids=lambda mark: next(iter(mark)),
)
def test_a_schema_on_a_behavior_is_not_taken_for_a_class(workspace, mark):
    save(workspace, {"title": "Piers", "type": "object", "allOf": [{"$ref": f"{NS}/xdm/data/record"}, OWN], **mark})

    refused = workspace.run("validate")

    assert (refused.exit_code, "names no class" in refused.stderr) == (1, True), refused.output


@pytest.mark.parametrize(
    "own",
    [{"allOf": [{"$ref": PROFILE}, OWN]}, {"allOf": [{"$ref": PROFILE}], **OWN}],
    ids=["in allOf", "at the root"],
)
def test_a_schema_with_fields_gets_one_message_from_plan_and_import(served, own):
    saved = save(served, SCHEMA | own)
    planned = served.run("plan")
    imported = served.run("import", saved.rename(served.root / "saved.json"))

    assert (planned.exit_code, planned.output.count("error:")) == (1, 1)
    assert list((served.root / "schemas").iterdir()) == []
    for result in (planned, imported):
        assert result.output.count('the schema "Riders" has fields of its own') == 1, result.output
        assert "Move them into a field group" in result.output


def test_what_the_editor_leaves_in_standard_objects_applies_without_a_warning(workspace):
    name = {"type": "object", "properties": {"firstName": STRING, **OWN["properties"]}}
    person = {"type": "object", "properties": {"name": name, "left": {"type": "object", "properties": {}}}}
    body = GROUP | defined(own={"properties": {"person": person}})
    save(workspace, body | {"allOf": [*body["allOf"], {"$ref": PERSON}]}, SCHEMA)

    assert settle(workspace).notes == []

    fields = workspace.resolved(workspace.live("schemas", "Riders")["$id"])["properties"]
    assert "pass" in fields["person"]["properties"]["name"]["properties"]["_acme"]["properties"]
