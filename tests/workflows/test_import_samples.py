"""`import` of sample records."""

import gzip
import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import schemasync
from schemasync.errors import UPDATE_LIBRARY, ConfigError, InvalidFilesError
from schemasync.importing.draft import Request
from schemasync.importing.shapes.samples import MAX_NAMES
from schemasync.library.cache import write_cache
from schemasync.planning.checks.review import static_findings
from schemasync.planning.facts import OfflineFacts
from schemasync.workflows.import_samples import read_samples
from schemasync.workflows.records_check import check_records
from schemasync.workflows.validate import validate
from schemasync.xdm.standard import Library
from tests.importing.importing_json import Imported, assert_applies_cleanly, written_files
from tests.support import EVENT, NS, PROFILE

NOON = "2025-06-01T12:00:00Z"
EVENT_KEYS = {"_id": "e1", "timestamp": NOON}
RECORD = EVENT_KEYS | {"_acme": {"plan": "secret-plan"}}


def imported(workspace, *records, **options):
    return Imported(workspace, records, "sample", **options)


def holding(*values):
    return [{"_acme": {"a": value}} for value in values]


@pytest.mark.parametrize(
    ("values", "field", "comment"),
    [
        (["x", "x", "x"], "string", ""),
        (["010", "12"], "string", ""),
        ([True], "boolean", ""),
        ([1, 2.5], "number", ""),
        ([1.0], "number", ""),
        ([1, None], "long", "guess: only whole numbers were seen"),
        ([1, 2**60], "number", "guess: too large for a long, and a number loses digits"),
        (["2025-06-01"], "date", "guess: every value was a date"),
        ([NOON, "2025-06-01T12:00:00.5+02:00"], "date-time", "guess: every value was a date and time"),
        *[
            (values, "string", "guess: some values look like dates, but not all fit one date type")
            for values in (
                [NOON, "2025-06-01"],
                ["2025-06-01", ""],
                ["2025-06-01 12:00:00"],
                ["2025-02-30"],
                ["1/6/2025"],
                ["June 1, 2025"],
            )
        ],
        ([None], "string", "guess: only null was seen"),
        ([[]], {"type": "array", "items": "string"}, "guess: the list was always empty"),
        ([[], [True]], {"type": "array", "items": "boolean"}, ""),
        ([{}], "object", "guess: the object was always empty"),
        ([1, "x"], "string", "guess: the source has string and long"),
        (["x", ["y"]], {"type": "array", "items": "string"}, "guess: the source has string and array"),
        (
            [{"b": "x"}, [{"c": "y"}]],
            {"type": "array", "items": {"type": "object", "fields": {"c": "string", "b": "string"}}},
            "guess: the source has array and object",
        ),
        ([{"b": "x"}, {"c": True}], {"type": "object", "fields": {"b": "string", "c": "boolean"}}, ""),
        (
            [{"ada@example.com": "x"}, {"1042": "y"}],
            {"type": "map", "values": "string"},
            "guess: its keys look like data",
        ),
        (
            [{"sales2024": True, "b": True, "cust_90210": True}],
            {"type": "object", "fields": {"sales2024": "boolean", "b": "boolean"}},
            "keys that look like data were left out",
        ),
        (
            [{f"k{number}": "x" for number in range(MAX_NAMES + 1)}],
            {"type": "map", "values": "string"},
            "guess: its keys look like data",
        ),
    ],
)
def test_values_give_a_type_and_nothing_stricter(workspace, values, field, comment):
    done = imported(workspace, *holding(*values))

    assert (done.fields, done.comments) == ({"a": field}, comment)


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORD, indent=2),
        json.dumps(EVENT_KEYS) + "\r\n\r\n" + json.dumps(RECORD),
        json.dumps({"header": {"datasetId": "d"}, "body": {"xdmMeta": {}, "xdmEntity": RECORD}}),
        json.dumps({"messages": [{"body": {"xdmEntity": EVENT_KEYS}}, {"body": {"xdmEntity": RECORD}}]}),
        json.dumps({"xdm": {"_acme": RECORD["_acme"]}, "data": {"a": 1}}),
        json.dumps({"@id": "e1", "xdm:timestamp": NOON, f"{NS}/acme/plan": "a"}),
        json.dumps({"event": {"xdm": RECORD}}),
        json.dumps({"meta": {}, "events": [{"xdm": RECORD}]}),
    ],
)
@pytest.mark.parametrize("pack", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))])
def test_every_form_of_file_gives_the_same_definitions(tmp_path, text, pack):
    plain, packed = tmp_path / "plain.json", tmp_path / "packed"
    plain.write_text(json.dumps([RECORD]))
    packed.write_bytes(pack(text))

    assert read_samples([packed], Request("T")).resources == read_samples([plain], Request("T")).resources


def test_files_are_merged_and_no_value_or_tenant_is_written(workspace):
    (workspace.root / "plans.jsonl").write_text(json.dumps(RECORD))
    (workspace.root / "more.ndjson").write_text(json.dumps({"_acme": {"by": {"ada@example.com": "secret"}}}))

    done = workspace.run("import", "plans.jsonl", "more.ndjson")

    text = "".join(path.read_text() for path in written_files(workspace))
    assert [path.name for path in written_files(workspace)] == ["plans-fields.yaml", "plans.yaml"]
    assert [word for word in ("plan:", "by:", "timestamp", "_id", "acme") if word in text] == ["plan:", "by:"]
    assert [word for word in ("secret", "ada@", "2025") if word in text + done.output] == []
    assert_applies_cleanly(workspace)


def test_plain_records_go_under_the_tenant_with_names_that_xdm_allows(workspace):
    record = {
        "events": [{"x": "a"}],
        "First name": "a",
        "e-mail": "a",
        "Id": "a",
        "id": "a",
        "_tenant": "a",
        "a\nb": "a",
    }

    done = imported(workspace, record | {"_links": {"self": "a"}, "person": {"age": "a"}})

    assert list(done.fields) == ["events", "First_name", "e_mail", "Id", "id_2", "tenant", "a_b", "links", "person"]
    assert done.fields["First_name"] == {"type": "string", "title": "First name"}
    assert '"First name" to _tenant.First_name' in done.note("renamed")
    assert done.note("now under _tenant")
    assert (done.schema["class"], done.schema["fieldgroups"]) == (PROFILE, ["Things"])
    assert_applies_cleanly(workspace)


def test_under_a_real_tenant_key_only_refused_names_change(workspace):
    assert list(imported(workspace, {"_acme": {"e-mail": "a", "a b": "a"}}).fields) == ["e-mail", "a_b"]


def test_a_field_of_the_class_with_another_type_is_custom_only_in_plain_records(workspace):
    plain = imported(workspace, {"_id": "a", "timestamp": 1700000000})
    assert (plain.schema["class"], plain.fields) == (EVENT, {"timestamp": "long"})

    xdm = imported(workspace, RECORD | {"timestamp": 1700000000}, title="Other")
    assert xdm.note("another type").endswith("timestamp (date-time, not long)")


def test_a_class_of_the_project_keeps_its_own_fields(workspace):
    workspace.write(
        "{kind: class, title: Store, behavior: record, fields: {code: string, hours: {fields: {from: int}}}}"
    )

    done = imported(
        workspace, {"_id": "a", "_acme": {"code": "a", "hours": {"from": 9, "note": "a"}}}, class_name="store"
    )

    assert done.fields == {"hours": {"type": "object", "fields": {"note": "string"}}}
    assert "guess" not in done.text("schemas", "things-schema")
    assert_applies_cleanly(workspace)
    with pytest.raises(ConfigError, match="Did you mean `Store`"):
        imported(workspace, RECORD, class_name="Stor")


def test_update_adds_the_fields_of_later_samples_to_the_same_class(workspace):
    imported(workspace, RECORD)

    done = imported(workspace, {"_acme": {"seats": 2}}, update=True)

    assert (done.fields, done.schema["class"]) == ({"plan": "string", "seats": "long"}, EVENT)
    assert "whole numbers" in done.comments


def test_without_the_library_only_common_groups_are_known(workspace):
    items = [{"SKU": "a", "_acme": {"make": "a"}}]

    done = imported(workspace, RECORD | {"productListItems": items, "order": {"orderID": "a"}})

    assert done.schema["fieldgroups"][1] == {
        "ref": f"{NS}/xdm/context/experienceevent-commerce",
        "only": ["productListItems"],
    }
    assert list(done.definition()["root_fields"]["productListItems"]["items"]["fields"]) == ["_tenant"]
    assert done.note("left out").endswith(": order")
    assert UPDATE_LIBRARY in done.result.notes[-1].hint


def standard(name, fits, **properties):
    return {"$id": f"{NS}/{name}", "title": name, "meta:intendedToExtend": [fits], "properties": properties}


def texts(*names):
    return {"type": "object", "properties": {name: {"type": "string"} for name in names}}


@pytest.fixture
def library():
    documents = [
        standard("vendor/pages", EVENT, page=texts("name")),
        standard("xdm/context/pages", EVENT, page=texts("name", "url", "kind"), cart=texts("id")),
        standard("xdm/context/carts", EVENT, cart=texts("id"), type={"type": "string"}),
        standard("xdm/context/people", PROFILE, page=texts("name")),
    ]
    write_cache(Library({document["$id"]: document for document in documents}), "tests")


def test_standard_fields_come_from_few_fitting_groups(workspace, library):
    done = imported(workspace, RECORD | {"page": {"name": "a", "mine": "a"}, "cart": {"id": "a"}, "plan": "a"})

    assert done.schema["fieldgroups"][1:] == [{"ref": f"{NS}/xdm/context/pages", "only": ["cart", "page.name"]}]
    assert done.fields == {"plan": "string", "plan_2": "string"}
    assert done.definition()["root_fields"]["page"]["fields"]["_tenant"]["fields"] == {"mine": "string"}
    assert done.note("now under _tenant").endswith(": page.mine, plan")


def test_update_keeps_the_groups_that_the_schema_has(workspace, library):
    imported(workspace, RECORD | {"cart": {"id": "a"}})

    done = imported(workspace, RECORD | {"cart": {"id": "a"}, "page": {"url": "a"}}, update=True)

    assert [group["only"] for group in done.schema["fieldgroups"][1:]] == [["cart"], ["page.url"]]


def test_in_plain_records_only_an_object_that_matches_wholly_is_adobes(workspace, library):
    done = imported(workspace, EVENT_KEYS | {"type": "a", "page": {"name": "a", "mine": "a"}, "cart": {"id": "a"}})

    assert list(done.fields) == ["type", "page"]
    assert done.schema["fieldgroups"][1:] == [{"ref": f"{NS}/xdm/context/carts", "only": ["cart"]}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", ":1: the file has no records"),
        ("[]", "no records"),
        ('{"a": 1}\n{"a": }\n{"a": 2}\n3', r":2: a record is not valid JSON(.|\n)*:4: a record is not an object"),
        ('{"a": NaN}', "JSON does not allow"),
        ('{"a":' * 50 + "1" + "}" * 50, "40 levels"),
        (json.dumps({f"k{number}": 1 for number in range(MAX_NAMES)}), "keys must be data"),
        ('{"1042": {"a": 1}}', "no field is left"),
        ('{"_id": "a"}', "no field is left"),
        ('{"_acme": {"a": 1}}\n{"_other": {"a": 1}}', "any of _acme, _other"),
    ],
    ids=range(9),
)
def test_records_that_give_no_definition_are_refused(tmp_path, text, message):
    (tmp_path / "a.json").write_text(text)

    with pytest.raises(InvalidFilesError, match=message):
        read_samples([tmp_path / "a.json"], Request())


def test_real_records_pass_the_schema_that_they_give(workspace, shared_data):
    files = sorted((shared_data / "tenants/dep/records").iterdir())
    workspace.configure(f"xdm_library: {shared_data / 'xdm'}\nenvironments: {{dev: {{sandbox: dev}}}}")

    done = workspace.run("import", *files, "--as", "sample", "--title", "Events")

    project = schemasync.load(workspace.root)
    report = check_records(project, "Events Schema", files)
    assert (done.exit_code, report.records, report.findings) == (0, 40, [])
    assert validate(project).errors == []
    assert "only: [web.webPageDetails.name, " in (workspace.root / "schemas/schemas/events-schema.yaml").read_text()


keys = st.sampled_from(["a", "A", "a b", "", "_tenant", "_acme", "[*]", "1042", "events", "xdm", "timestamp", "web"])
values = st.recursive(
    st.sampled_from([None, True, 1, 2**70, 1.5, "x", NOON]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(keys, inner, max_size=3),
    max_leaves=6,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck))
@given(st.lists(st.dictionaries(keys, values, max_size=3), max_size=3))
def test_any_records_give_valid_definitions(tmp_path, records):
    (tmp_path / "any.json").write_text(json.dumps([*records, {"person": {"name": "a"}}]))

    draft = read_samples([tmp_path / "any.json"], Request())

    findings = static_findings(draft.resources, OfflineFacts(None), ())
    assert [finding for finding in findings if finding.level != "warning"] == []


def test_the_schema_and_its_group_get_titles_that_a_plan_does_not_warn_of(workspace):
    imported(workspace, RECORD)

    assert sorted(workspace.resources()) == ["Things", "Things Schema"]
    assert "warning" not in workspace.run("plan").stdout


def test_a_title_that_is_one_of_the_projects_schemas_means_that_schema(workspace):
    imported(workspace, RECORD)

    imported(workspace, RECORD | {"_acme": {"plan": "a", "seats": 1}}, title="Things Schema", update=True)

    resources = workspace.resources()
    assert sorted(resources) == ["Things", "Things Schema"]
    assert resources["Things"].root.find(("_tenant", "seats"))


def test_update_names_adobes_groups_by_title(workspace, shared_data):
    workspace.configure(f"xdm_library: {shared_data / 'xdm'}\nenvironments: {{dev: {{sandbox: dev}}}}")
    imported(workspace, RECORD)
    (workspace.root / "next.jsonl").write_text(json.dumps(RECORD | {"web": {"webPageDetails": {"name": "a"}}}))

    done = workspace.run("import", "next.jsonl", "--title", "Things", "--update")

    assert '+ field group "adobe:Web Details"' in done.stdout
