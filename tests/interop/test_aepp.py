"""schemasync and aepp, Adobe's Python client, each reading what the other wrote."""

from aepp import fieldgroupmanager, schema

from tests.interop.authoring import build_garage
from tests.interop.views import aepp_types, assert_in_sync, our_types, read_json, succeed


def test_what_aepp_creates_is_pulled_and_replans_to_nothing(served, config):
    build_garage(config)
    succeed(served, "pull")

    assert_in_sync(served)
    resources = served.resources()
    assert resources.keys() == {"Drivers", "Tyre", "Vehicle", "Visits", "Workshop", "Workshop Details", "Workshops"}
    assert sum(len(resource.descriptors) for resource in resources.values()) == len(served.descriptors()) == 8
    assert resources["Drivers"].profile
    assert our_types(served, "Drivers") == aepp_types(config, served.live("schemas", "Drivers")["$id"])


def test_each_client_can_add_a_field_to_what_the_other_wrote(served, config):
    served.write("kind: fieldgroup\ntitle: Garage\nfields:\n  plate: string\n")
    succeed(served, "apply", "--yes")
    group_id = served.live("fieldgroups", "Garage")["$id"]

    group = fieldgroupmanager.FieldGroupManager(group_id, config=config)
    group.addField("_acme.mileage", "long", title="Mileage")
    group.updateFieldGroup()
    assert served.run("drift").exit_code == 2
    succeed(served, "pull")
    assert_in_sync(served)

    served.edit("  plate: string\n", "  plate: string\n  built: date\n")
    (step,) = read_json(served, "plan")["steps"]
    assert [operation["op"] for operation in step["patch"]] == ["add"]
    succeed(served, "apply", "--yes")
    table = fieldgroupmanager.FieldGroupManager(group_id, config=config).to_dataframe()
    types = dict(zip(table["path"], table["xdmType"], strict=True))
    assert types == {"_acme": "object", "_acme.plate": "string", "_acme.mileage": "long", "_acme.built": "date"}


def test_aepp_reads_the_example_with_the_same_paths_and_types(served, config):
    served.copy_example()
    succeed(served, "apply", "--yes")
    client = schema.Schema(config=config)
    ids = {found["title"]: found["$id"] for found in client.getSchemas()}

    for title in ("Purchases", "Stores"):
        assert aepp_types(config, ids[title]) == our_types(served, title)

    # aepp's table ignores `only`, so for this schema it also lists the fields that are left out.
    ours, theirs = our_types(served, "Loyalty Members"), aepp_types(config, ids["Loyalty Members"])
    assert ours.items() <= theirs.items()
    assert {path.split(".")[0] for path in theirs.keys() - ours.keys()} == {"person"}
    person = client.getSchema(ids["Loyalty Members"], schema_type="xed")["properties"]["person"]["properties"]
    assert {name: set(field["properties"]) for name, field in person.items()} == {"name": {"firstName", "lastName"}}

    # aepp's table needs a meta:class, which a relational schema lacks.
    for title in ("retail.products", "retail.stock_counts"):
        columns = client.getSchema(ids[title], schema_type="xed")["properties"]
        assert {name: column["meta:xdmType"] for name, column in columns.items()} == our_types(served, title)

    identities = client.getDescriptors(type_desc="xdm:descriptorIdentity")
    assert {(found["xdm:sourceProperty"], found["xdm:namespace"], found["xdm:isPrimary"]) for found in identities} == {
        ("/personalEmail/address", "Email", True),
        ("/mobilePhone/number", "Phone", False),
    }
