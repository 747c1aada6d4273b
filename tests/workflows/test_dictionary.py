"""The data behind every export."""

import pytest

import schemasync
from schemasync.errors import UPDATE_LIBRARY, ConfigError
from schemasync.workflows.dictionary import dictionary_of
from schemasync.workflows.dictionary_data import Choice, End, Identity
from schemasync.workflows.dictionary_entities import entities_of
from tests.support import EXAMPLE, PROFILE

LAYERED = """
kind: datatype
title: Money
fields: {amount: number, currency: string}
labels: {amount: core/C1}
---
kind: class
title: Thing
---
kind: fieldgroup
title: Inner
fields:
  code: {type: string, maxLength: 9, suggestions: {a: A, b: B}}
  dropped: string
---
kind: fieldgroup
title: Outer
include: [{ref: Inner, only: [_tenant.code]}]
fields:
  code: {type: string, maxLength: 5}
  prices: {type: array, items: {ref: Money}}
  tags: {type: array, items: {type: string, enum: [x]}}
  emails: {type: array, items: string}
labels:
  "*": {labels: core/S1, exclude: [_tenant.tags]}
---
kind: schema
title: Things
class: Thing
fieldgroups: [Outer]
required: [_tenant]
identities: {"_tenant.emails[*]": Email}
deprecated_fields: [_tenant.tags]
display:
  _tenant.code: {title: {de_de: Kennung}, suggestions: {c: C}, hide_suggestions: {a: A}}
---
kind: dataset
title: All things
schema: Things
"""


def by_path(described):
    return {entry.path: entry for entry in described.fields}


def titles(named):
    return [item.title for item in named]


@pytest.fixture
def layered(workspace):
    workspace.write(LAYERED)
    return dictionary_of(schemasync.load(workspace.root))


def test_fields_come_in_tree_order_with_items_only_where_they_add_something(layered):
    assert [(entry.depth, entry.path, entry.type) for entry in layered.schemas[0].fields] == [
        (0, "_tenant", "object"),
        (1, "_tenant.code", "string"),
        (1, "_tenant.prices", "array of object"),
        (2, "_tenant.prices[*].amount", "number"),
        (2, "_tenant.prices[*].currency", "string"),
        (1, "_tenant.tags", "array of string"),
        (2, "_tenant.tags[*]", "string"),
        (1, "_tenant.emails", "array of string"),
        (2, "_tenant.emails[*]", "string"),
    ]
    assert layered.schemas[0].field_count == 6


def test_a_field_names_its_groups_its_data_type_and_its_labels(layered):
    fields = by_path(layered.schemas[0])
    amount = fields["_tenant.prices[*].amount"]

    assert titles(fields["_tenant.code"].sources) == ["Inner", "Outer"]
    assert fields["_tenant.code"].constraints == {"maxLength": 5}
    assert fields["_tenant.prices"].data_type.title == "Money"
    assert (titles(amount.sources), amount.labels, amount.inherited_labels) == (["Outer"], ("core/C1",), ("core/S1",))
    assert fields["_tenant.tags[*]"].inherited_labels == ()


def test_what_a_schema_says_about_a_field_holds_in_that_schema_alone(layered):
    fields = by_path(layered.schemas[0])
    (outer,) = (found for found in layered.components if found.named.title == "Outer")
    code = fields["_tenant.code"]

    assert (code.title, code.suggestions) == ("Kennung", (Choice("b", "B"), Choice("c", "C")))
    assert code.set_by_schema == ("title", "suggestions")
    assert (fields["_tenant"].required, fields["_tenant"].set_by_schema) == (True, ("required",))
    assert fields["_tenant.tags"].deprecated
    assert fields["_tenant.emails[*]"].identity == Identity("Things", "_tenant.emails[*]", "Email", False)
    assert (by_path(outer)["_tenant.code"].title, by_path(outer)["_tenant.tags"].deprecated) == ("", False)


def test_each_part_says_where_it_is_used(layered):
    assert [(found.named.title, titles(found.used_by), found.schemas) for found in layered.components] == [
        ("Thing", ["Things"], ["Things"]),
        ("Inner", ["Outer"], ["Things"]),
        ("Outer", ["Things"], ["Things"]),
        ("Money", ["Outer"], ["Things"]),
    ]
    assert layered.schemas[0].datasets == ["All things"]


def test_without_the_library_what_the_files_name_is_listed_and_the_gap_is_said():
    dictionary = dictionary_of(schemasync.load(EXAMPLE))
    fields = by_path(dictionary.schemas[0])

    assert dictionary.needs_library
    assert UPDATE_LIBRARY in dictionary.notes[0]
    assert PROFILE in titles(dictionary.schemas[0].unknown)
    assert (fields["personalEmail.address"].type, fields["personalEmail.address"].identity.primary) == ("", True)
    assert fields["person.name.lastName"].sources[0].ref in dictionary.schemas[0].partly_taken


def test_a_part_without_a_file_is_noted(workspace):
    workspace.write("kind: class\ntitle: Thing\n---\nkind: schema\ntitle: Things\nclass: Thing\nfieldgroups: [Gone]")

    notes = dictionary_of(schemasync.load(workspace.root)).notes

    assert 'The field group "Gone" was not found, so its fields are missing.' in notes


@pytest.mark.parametrize(
    ("names", "schemas"),
    [
        (["Stores", "retail.products"], ["Stores", "retail.products"]),
        (["Payment Card"], ["Loyalty Members", "Purchases"]),
        (["class/Store"], ["Stores"]),
        ([PROFILE], ["Loyalty Members"]),
    ],
)
def test_titles_select_schemas_or_the_users_of_a_part(names, schemas):
    assert titles(dictionary_of(schemasync.load(EXAMPLE), names).schemas) == schemas


@pytest.mark.parametrize(("name", "message"), [("Purchase", "`Purchases`"), ("crmExport", "No file defines a schema")])
def test_a_title_that_selects_nothing_is_refused(name, message):
    with pytest.raises(ConfigError, match=message):
        dictionary_of(schemasync.load(EXAMPLE), [name])


def test_a_relationship_reaches_a_schema_that_was_not_selected():
    dictionary = dictionary_of(schemasync.load(EXAMPLE), ["retail.products"])
    (relationship,) = dictionary.relationships
    products, counts = entities_of(dictionary)

    assert relationship.target == End("retail.products", ("sku",), ("string",))
    assert [(field.path, field.primary) for field in products.fields] == [("sku", True), ("updated_at", False)]
    assert (counts.schema, [(field.path, field.foreign) for field in counts.fields]) == (None, [("sku", True)])


def test_a_union_merges_its_members(workspace):
    for name, kind in (("A", "string"), ("B", "int")):
        workspace.write(
            f"""
            kind: fieldgroup
            title: {name} fields
            fields: {{id{name}: string, shared: {kind}}}
            ---
            kind: schema
            title: {name}
            class: {PROFILE}
            fieldgroups: [{name} fields]
            profile: true
            identities: {{_tenant.id{name}: {{namespace: Email, primary: true}}}}
            """,
            f"{name}.yaml",
        )
    project = schemasync.load(workspace.root)

    (union,) = dictionary_of(project).unions

    assert titles(by_path(union)["_tenant.shared"].sources) == union.members == ["A", "B"]
    assert by_path(union)["_tenant.idB"].identity == union.identities[1]
    assert union.notes[0].startswith("_tenant.shared is")
    assert "only 1 of the union's 2" in dictionary_of(project, ["A"]).unions[0].notes[0]


def test_a_sandbox_adds_locks_and_datasets(workspace):
    workspace.copy_example()
    workspace.apply()
    workspace.ingest("Stores", name="Store master")

    with workspace.connection() as connection:
        dictionary = dictionary_of(connection)

    schemas = {schema.title: schema for schema in dictionary.schemas}
    assert (dictionary.origin, dictionary.name) == ("sandbox", "dev")
    assert (schemas["Stores"].lock.state, schemas["Stores"].datasets) == ("locked", ["Store master"])
    assert schemas["retail.products"].lock.state == "free"
    assert 'used by "Stores"' in dictionary.components[0].lock.evidence[0]
