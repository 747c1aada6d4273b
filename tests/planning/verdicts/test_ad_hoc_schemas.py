"""No file can define an ad hoc schema, but its data still locks what it uses."""

from tests.planning.seeded_schema import seed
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


def test_data_in_an_ad_hoc_schema_locks_the_field_group_that_it_uses(workspace):
    seed(workspace, **{"meta:datasetNamespace": "_flow"})
    workspace.ingest("S")
    workspace.write("kind: fieldgroup\ntitle: G\nfields: {a: string}")

    assert [change.verdict for change in workspace.plan(allow=["remove-field"]).changes] == ["blocked"]
