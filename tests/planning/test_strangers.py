"""Live things that no file could define, and that still bear on a verdict."""

from tests.support import NS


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
