"""Live things that no file could define, and that still bear on a verdict."""

from tests.support import NS, PROFILE, SANDBOX

GROUP_ID = f"{NS}/acme/mixins/1"
SCHEMA_ID = f"{NS}/acme/schemas/2"


def test_data_in_an_ad_hoc_schema_locks_the_data_type_that_it_uses(workspace):
    workspace.write("kind: datatype\ntitle: Money\nfields: {amount: number, currency: string}")
    workspace.apply()
    fields = {
        "_adhoc": {"type": "object", "properties": {"price": {"$ref": workspace.live("datatypes", "Money")["$id"]}}}
    }
    with workspace.sandbox() as sandbox:
        entries = [{"$ref": f"{NS}/xdm/data/adhoc"}, {"properties": fields}]
        base = sandbox.registry.create("classes", {"title": "Flow class", "type": "object", "allOf": entries})
        sandbox.registry.create("schemas", {"title": "Flow", "type": "object", "allOf": [{"$ref": base["$id"]}]})
    workspace.ingest("Flow")
    workspace.edit(", currency: string", "")

    plan = workspace.plan(allow=["remove-field"])

    assert [(change.verdict, change.affects[0][:12]) for change in plan.changes] == [("blocked", "Flow (ad hoc")]
    assert plan.unmanaged == []


def test_a_live_mapper_cannot_be_made_absent(workspace):
    workspace.write("kind: mapper\ntitle: M\njson_schema: {type: object}")
    workspace.apply()
    workspace.edit("title: M", "title: M\nabsent: true")

    assert [(change.rule, change.verdict) for change in workspace.plan().changes] == [("change-mapper", "blocked")]


def seed(workspace, *descriptors, **schema_keys):
    fields = {"_acme": {"type": "object", "properties": {"a": {"type": "string"}, "b": {"type": "string"}}}}
    group = {"$id": GROUP_ID, "meta:resourceType": "mixins", "title": "G", "meta:intendedToExtend": []}
    group |= {"definitions": {"own": {"properties": fields}}, "allOf": [{"$ref": "#/definitions/own"}]}
    schema = {"$id": SCHEMA_ID, "meta:resourceType": "schemas", "title": "S", "meta:class": PROFILE}
    schema |= {"allOf": [{"$ref": PROFILE}, {"$ref": GROUP_ID}], **schema_keys}
    place = {"xdm:sourceSchema": SCHEMA_ID, "xdm:sourceVersion": 1, "xdm:sourceProperty": "/_acme/a"}
    numbered = [{"@id": f"{number:040}"} | place | raw for number, raw in enumerate(descriptors)]
    workspace.emulator.load([group | {"type": "object"}, schema | {"type": "object"}, *numbered], SANDBOX)
    workspace.write(f"kind: schema\ntitle: S\nclass: {PROFILE}\nfieldgroups: [G]\nidentities: {{_tenant.a: Email}}")


def identity(namespace):
    return {"@type": "xdm:descriptorIdentity", "xdm:namespace": namespace, "xdm:property": "xdm:code"}


def test_a_second_descriptor_in_one_place_is_removed_only_with_approval(workspace):
    seed(workspace, identity("Email"), identity("Phone"))

    plan = workspace.plan()
    assert [(c.rule, c.detail, c.stops) for c in plan.changes] == [("remove-descriptor", "identity (Phone)", True)]

    workspace.apply(allow=["remove-descriptor"])
    assert [raw["xdm:namespace"] for raw in workspace.descriptors()] == ["Email"]


def test_a_second_descriptor_in_one_place_is_pulled_and_never_created(served):
    seed(served, identity("Email"), identity("Phone"))

    served.run("pull")
    assert (served.plan().changes, len(served.resources()["S"].descriptors)) == ([], 2)

    served.emulator.reset(SANDBOX)
    assert "the second of its type in that place" in served.run("plan").stderr


def test_data_in_an_ad_hoc_schema_locks_the_field_group_that_it_uses(workspace):
    seed(workspace, **{"meta:datasetNamespace": "_flow"})
    workspace.ingest("S")
    workspace.write("kind: fieldgroup\ntitle: G\nfields: {a: string}")

    assert [change.verdict for change in workspace.plan(allow=["remove-field"]).changes] == ["blocked"]


def test_what_the_registry_fills_in_is_no_difference(workspace):
    link = {"@type": "xdm:descriptorOneToOne", "xdm:sourceProperty": "/_acme/b", "xdm:destinationSchema": SCHEMA_ID}
    link |= {"xdm:destinationProperty": "/_acme/a", "xdm:novelty": 1}
    seed(workspace, identity("Email"), link, required=["xdm:segmentName", "xdm:personID"])
    own = "relationships: {_tenant.b: {to: S, reference_identity: false}}\nextra: {required: [personID]}\nidentities:"
    workspace.edit("identities:", own)

    assert workspace.plan().changes == []


def test_an_edited_mapper_that_cannot_be_traced_is_noted(workspace):
    workspace.write("kind: mapper\ntitle: M\njson_schema: {a: 1}")
    workspace.apply()
    workspace.edit("a: 1", "a: 2")

    assert [note.message for note in workspace.plan().notes] == [
        '"M" is a new mapper, beside 1 that no file stands for'
    ]
