import json
import os
import re
import subprocess
import sys
from ipaddress import ip_address, ip_network

import jsonschema
import pytest
import yaml

import schemasync
from schemasync.errors import ConfigError
from schemasync.records.json_schema import json_schema
from schemasync.records.schema import RecordSchema
from schemasync.workflows.records_check import check_records
from schemasync.workflows.records_sample import sample_records
from schemasync.workflows.view import view_of
from tests.support import EVENT, PROFILE

HOST = r"([a-z0-9]+\.)*(example\.(com|org|net)|example|test)"
FORMATS = jsonschema.Draft202012Validator.FORMAT_CHECKER
KEY = {"type": "string", "required": True}


def table(workspace, fields, **keys):
    """Define a relational schema whose fields are all required."""
    fields = {name: {"required": True} | field for name, field in fields.items()}
    workspace.write(yaml.safe_dump({"kind": "relational", "title": "Rows", "fields": fields, **keys}, sort_keys=False))


def checked(workspace, title="Rows", count=25, source=None):
    """Make samples, and see that neither mode of our check nor the jsonschema package finds anything."""
    source = source or schemasync.load(workspace.root)
    records = list(sample_records(source, title, count=count, tenant="acme"))
    path = workspace.root / "samples.jsonl"
    path.write_text("".join(json.dumps(record) + "\n" for record in records))
    for mode in ("streaming", "batch"):
        report = check_records(source, title, path, mode=mode)
        assert (report.records, report.findings) == (count, [])
    view = view_of(source)
    ref = view.find_schema(title)
    exported = json_schema(RecordSchema.of(view.graph([ref]), ref), "acme")
    if "\\\\p{" not in json.dumps(exported) and "(?<" not in json.dumps(exported):
        validator = jsonschema.Draft202012Validator(exported, format_checker=FORMATS)
        for record in records:
            validator.validate(record)
    return records


def text(pattern=None, **keys):
    return {"type": "string", **keys} | ({"pattern": pattern} if pattern else {})


def number(type="number", **extra):
    return {"type": type, "extra": extra}


def array(items, fewest, **extra):
    return {"type": "array", "items": items, "minItems": fewest, "extra": extra}


CONSTRAINED = {
    "const": text(extra={"const": "fixed"}),
    "enum and length": text(enum=["a", "bb", "ccc"], minLength=3),
    "empty": text(maxLength=0),
    "long": text(minLength=3000),
    "exact length": text("^[A-Z]+-[0-9]+$", minLength=41, maxLength=41),
    "repeated group": text("^[A-Z]{2}(-[a-z]{3})*$", minLength=400, maxLength=403),
    "short": text("^[a-z]+[0-9]+[A-Z]+x*y*$", maxLength=3),
    "no anchors": text("[0-9]{2}", minLength=12),
    "negated": text('^[^a-z0-9\\s"]{5}$'),
    "lookaheads": text("^(?=.*[A-Z])(?=.*[0-9])(?=.*[!#])[A-Za-z0-9!#]{8}$"),
    "negative lookahead": text("^(?!00)[0-9]{2}$"),
    "back reference": text("^([a-z]{3})-\\1$"),
    "unicode property": text("^\\p{Lu}[\\p{Ll}-]+$"),
    "named group": text("^(?<year>[0-9]{4})Q[1-4]$"),
    "cyrillic": text("^[А-Я]{4}$"),
    "date with a pattern": {"type": "date", "pattern": "^19[0-9]{2}-"},
    "milliseconds": {"type": "date-time", "pattern": "\\.[0-9]{3}Z$"},
    "alternatives": text(extra={"oneOf": [{"format": "ipv4"}, {"format": "ipv6"}]}),
    "not": text(enum=["a", "b"], extra={"not": {"const": "a"}}),
    **{name: text(format=name) for name in ("uri", "uuid", "time", "duration", "hostname", "json-pointer", "regex")},
    "exclusive": number(exclusiveMinimum=0, exclusiveMaximum=0.001),
    "one integer": number("int", exclusiveMinimum=4, exclusiveMaximum=6),
    "one number": {"type": "number", "minimum": 0.125, "maximum": 0.125},
    "negative": {"type": "int", "maximum": -5_000_000},
    "huge": {"type": "number", "minimum": 1e30},
    "huge and exclusive": number(exclusiveMinimum=1e30),
    "cents": number(multipleOf=0.01),
    "integer multiple": number("int", multipleOf=2.5, exclusiveMinimum=1000),
    "byte": {"type": "byte"},
    "all the booleans": array("boolean", 2, uniqueItems=True),
    "repeats": array("boolean", 5),
    "all the values": array(text(enum=list("abcdefgh")), 8, uniqueItems=True),
    "all the numbers": array({"type": "int", "minimum": 1, "maximum": 150}, 150, uniqueItems=True),
    "many dates": array("date", 30, uniqueItems=True),
    "many objects": array({"type": "object", "fields": {"city": "string"}}, 20, uniqueItems=True),
    "no items": {"type": "array", "items": "string", "maxItems": 0},
    "map": {"type": "map", "values": "int", "extra": {"minProperties": 3}},
    "one of two fields": {
        "type": "object",
        "fields": {"a": "int", "b": "int"},
        "extra": {"oneOf": [{"required": ["a"]}, {"required": ["b"]}]},
    },
}


@pytest.mark.parametrize("case", CONSTRAINED)
def test_a_constraint_holds_whatever_the_name_suggests(workspace, case):
    names = ["thing", "price", "email"]
    table(workspace, dict.fromkeys(names, CONSTRAINED[case]))

    assert all(list(record) == names for record in checked(workspace, count=4))


@pytest.mark.parametrize(
    ("name", "field", "expected"),
    [
        ("workEmail", text(), f"[a-z0-9.]+@{HOST}"),
        ("email", text(maxLength=12), f"[a-z0-9.]+@{HOST}"),
        ("email", text(format="email", minLength=60), f"[a-z0-9.]+@{HOST}"),
        ("contact", text("^[a-z]{5}@[a-z]+\\.(com|de)$"), f"[a-z]+@{HOST}"),
        ("contact", text("^[A-Z]+@[A-Z]+\\.[A-Z]{3}$"), f"(?i)[a-z]+@{HOST}"),
        ("target", text("^http://[a-z]+\\.[a-z]{2,3}/[0-9]+$"), f"http://{HOST}/[0-9]+"),
        ("site", text("^[a-z]+\\.com$"), "example.com"),
        ("target", text("^[a-z]+\\.com/[a-z]+$"), "example.com/[a-z]+"),
        ("target", text("^[a-z]+\\.[a-z]{2,4}$"), HOST),
        ("attachment", text("^[a-z]+\\.pdf$"), "[a-z]+.pdf"),
        ("peer", text("^[0-9a-f]{4}:[0-9a-f]{3}::[0-9a-f]{1,4}:[0-9a-f]{1,4}$"), "2001:db8::.*"),
        ("contactNumber", text("^[0-9]{10}$"), "[0-9]{3}55501[0-9]{2}"),
        ("domain", text("^[a-z]{3}\\.[a-z]+\\.[a-z]+$"), HOST),
        ("phone", text("^\\+[1-9][0-9]{1,14}$"), "\\+1[0-9]{3}55501[0-9]{2}|\\+447700900[0-9]{3}"),
        ("mobile_number", text("^\\([0-9]{3}\\) [0-9]{3}-[0-9]{4}$"), "\\([0-9]{3}\\) 555-01[0-9]{2}"),
        ("callback", text("^\\+44 [0-9]{4} [0-9]{6}$"), "\\+44 7700 900[0-9]{3}"),
        ("fax", text("^\\+49[0-9]+$"), "\\+4917139200[0-9]{2}"),
        ("phone", {"type": "long"}, "1[0-9]{3}55501[0-9]{2}|447700900[0-9]{3}"),
        ("street", text(), "[0-9]+ (Example|Sample|Placeholder|Imaginary|Fictional) Street"),
        ("countryCode", text("^[A-Z]{3}$"), "USA|GBR"),
        ("postcode", text(), "[0-9]{5}|[A-Z]+1 1CV"),
        ("quantityReturned", {"type": "int"}, "[1-3]"),
        ("currency", text(), "USD|GBP"),
        ("birthDate", {"type": "date"}, "(19[6-9].|200.)-..-.."),
    ],
)
def test_a_value_fits_its_name_and_reaches_nobody(workspace, name, field, expected):
    table(workspace, {name: field})

    for record in checked(workspace, count=12):
        assert re.fullmatch(expected, str(record[name])), record


def test_ip_addresses_are_from_the_ranges_for_documentation(workspace):
    shaped = text("^([0-9]{1,3}\\.){3}[0-9]{1,3}$")
    table(workspace, {"clientIp": text(), "origin": shaped, "peer": text(format="ipv6")})
    ranges = [ip_network(name) for name in ("192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24", "2001:db8::/32")]

    for record in checked(workspace):
        assert all(any(ip_address(value) in network for network in ranges) for value in record.values()), record


@pytest.mark.parametrize(
    "field",
    [
        text("^[a-z]{9}$", maxLength=3),
        text("^[a-z]+@acme\\.com$"),
        text("^[a-z]{4}\\.shop$"),
        text("^(a{1000}){1000}$"),
        number("int", exclusiveMinimum=4, exclusiveMaximum=5),
        array("boolean", 3, uniqueItems=True),
        array("int", 20_000),
        array({"type": "object", "fields": {name: {"type": "int", "required": True} for name in "abc"}}, 4000),
    ],
)
def test_an_impossible_field_is_left_out_or_else_named(workspace, field):
    table(workspace, {"id": KEY, "odd": field | {"required": False}})
    assert [list(record) for record in checked(workspace, count=2)] == [["id"], ["id"]]

    table(workspace, {"id": KEY, "odd": field})
    result = workspace.run("records", "sample", "Rows")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "no value was found for the required field odd" in result.stderr
    assert ("real address" in result.stderr) == ("\\." in field.get("pattern", ""))


@pytest.mark.parametrize(
    "fields",
    [
        {"id": text("^[A-F][0-9]{2}$")},
        {"id": text(maxLength=2)},
        {"id": {"type": "int", "minimum": 1, "maximum": 300}},
        {"city": text()},
        {"phone": text()},
        {"day": {"type": "date"}},
        {"shelf": {"type": "int", "minimum": 1, "maximum": 20}, "row": text(enum=list("abcdefghijklmno"))},
    ],
)
def test_a_primary_key_never_repeats(workspace, fields):
    table(workspace, fields | {"version": {"type": "long"}}, primary_key=list(fields), version_field="version")

    assert len({tuple(record[name] for name in fields) for record in checked(workspace, count=300)}) == 300


def test_a_key_without_room_says_how_many_records_fit(workspace):
    table(workspace, {"id": text(enum=list("abc")), "at": {"type": "long"}}, primary_key=["id"], version_field="at")

    with pytest.raises(ConfigError, match="Pass --count 3 or less"):
        checked(workspace, count=4)


def test_events_are_in_order_and_have_one_primary_identity(served):
    served.copy_example()
    served.apply()
    with served.connection() as connection:
        events = checked(served, "Purchases", 100, connection)

    assert len({event["_id"] for event in events}) == 100
    moments = [event["timestamp"] for event in events]
    assert moments == sorted(set(moments))
    for event in events:
        (ecid,), (email,) = event["identityMap"].values()
        assert re.fullmatch("[0-9]{38}", ecid["id"]) and (ecid["primary"], email["primary"]) == (True, False)
    printed = served.run("records", "sample", "Purchases", "--env", "dev", "--count", 2).stdout
    assert [json.loads(line) for line in printed.splitlines()] == events[:2]


def test_identities_follow_their_namespaces_and_stay_within_the_limits(workspace):
    others = {f"id{index}": "string" for index in range(25)}
    identities = {f"_tenant.{name}": "Email" for name in others}
    identities |= {"_tenant.device": {"namespace": "ECID", "primary": True}}
    group = {"kind": "fieldgroup", "title": "Ids", "fields": {"device": "string", **others}}
    schema = {"kind": "schema", "title": "Visits", "class": EVENT, "fieldgroups": ["Ids"], "identities": identities}
    workspace.write(yaml.safe_dump_all([group, schema]))
    workspace.apply()
    with workspace.connection() as connection:
        events = checked(workspace, "Visits", source=connection)

    assert len({event["_acme"]["device"] for event in events}) == 25
    assert all(len(event["_acme"]["device"]) == 38 and "@" in event["_acme"]["id0"] for event in events)
    assert set(events[0]["_acme"]) == {"device", *sorted(others)[:14]}


def test_without_the_library_it_says_what_to_run(workspace):
    workspace.write(f"{{kind: schema, title: People, class: '{PROFILE}'}}")

    result = workspace.run("records", "sample", "People")

    assert result.exit_code == 1 and "library update" in result.stderr


def test_the_tenant_key_is_the_given_one_or_else_comes_with_a_warning(workspace, shared_data):
    workspace.copy_example()
    workspace.configure(f"xdm_library: {shared_data / 'xdm'}\nenvironments: {{dev: {{sandbox: dev}}}}")

    def run(*options):
        return workspace.run("records", "sample", "Stores", *options)

    unnamed, named, invalid = run(), run("--tenant", "acme"), run("--tenant", "ac me")

    assert "_tenant" in json.loads(unnamed.stdout) and "--tenant ID" in unnamed.stderr
    assert (named.stdout, named.stderr) == (unnamed.stdout.replace("_tenant", "_acme"), "")
    assert (invalid.exit_code, invalid.stdout) == (1, "") and "not a valid tenant id" in invalid.stderr


def test_a_seed_gives_the_same_records_in_any_process(workspace):
    table(workspace, {"id": text("^[^a-z]{6}\\W$"), "email": text(), "price": {"type": "number"}})

    def run(hash_seed, *options):
        command = [sys.executable, "-m", "schemasync", "-C", workspace.root, "records", "sample", "Rows", *options]
        return subprocess.check_output(command, env=os.environ | {"PYTHONHASHSEED": hash_seed}, text=True)

    three = run("1", "--count", "3")
    assert run("2", "--count", "5").startswith(three)
    assert json.loads(three.splitlines()[0]) == {
        "id": "45RB3X`",
        "email": "taylor.testperson326000@example.com",
        "price": 6.75,
    }
    assert workspace.run("records", "sample", "Rows", "--count", 3, "--seed", 1).stdout != three
