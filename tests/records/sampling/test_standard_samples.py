"""Samples for every field group of Adobe's library, judged by our check and by the jsonschema package."""

import json
import re
from collections import Counter
from datetime import datetime
from ipaddress import ip_address, ip_network
from random import Random

import jsonschema
import pytest

import schemasync
from schemasync.records.checker import check_files
from schemasync.records.json_schema import json_schema
from schemasync.records.sampling.sampler import samples
from schemasync.records.schema import RecordSchema
from schemasync.workflows.view import view_of
from tests.support import PROFILE

WRONG_VALUES = (None, True, "", "true", "a b" * 400, "2026-13-45", -1, 0.5, 7, 2**31, 2**63, [], [1], {}, {"a": 1})
RESERVED_HOST = re.compile(r"(.+\.)?example\.(com|org|net)")
RESERVED_NETWORKS = [ip_network(name) for name in ("192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24")]
RESERVED_PHONE = re.compile(r"\+1\d{3}55501\d\d|\+447700900\d{3}")

# The jsonschema package checks these formats only if further packages are installed.
FORMATS = jsonschema.FormatChecker(["date"])
URI_CHARACTERS = r"[\w\-.~:/?#\[\]@!$&'()*+,;=%]*"
for name, pattern in {
    "uri": rf"[a-z][a-z0-9+.-]*:{URI_CHARACTERS}",
    "uri-reference": URI_CHARACTERS,
    "email": r"[^@\s]+@[^@\s]+",
    "ipv4": r"(\d+\.){3}\d+",
    "ipv6": r"[\da-f:]*:[\da-f]+",
    "hostname": r"[a-z\d.-]+",
}.items():
    FORMATS.checks(name)(lambda value, pattern=pattern: not isinstance(value, str) or re.fullmatch(pattern, value))


@FORMATS.checks("date-time", ValueError)
def is_date_time(value):
    return not isinstance(value, str) or datetime.fromisoformat(value).tzinfo


@pytest.fixture(scope="module")
def sampled(shared_data, tmp_path_factory):
    """For each field group: a schema with it and its class, that schema's validator, and its samples."""
    root = tmp_path_factory.mktemp("project")
    (root / "schemas").mkdir()
    (root / "schemasync.yaml").write_text(
        f"xdm_library: {shared_data / 'xdm'}\nenvironments: {{dev: {{sandbox: dev}}}}"
    )
    entries = schemasync.load(root).library.entries()
    definitions = []
    for entry in entries.values():
        if entry.kind == "fieldgroup":
            base = next((name for name in entry.classes if name in entries and entries[name].kind == "class"), PROFILE)
            definitions.append({"kind": "schema", "title": entry.id, "class": base, "fieldgroups": [entry.id]})
    (root / "schemas" / "all.yaml").write_text("\n---\n".join(map(json.dumps, definitions)))
    view = view_of(schemasync.load(root))
    graph = view.graph(view.schemas)
    result = []
    for seed, ref in enumerate(view.schemas):
        schema = RecordSchema.of(graph, ref)
        validator = jsonschema.Draft202012Validator(json_schema(schema, None), format_checker=FORMATS)
        result.append((schema, validator, list(samples(schema, 1, seed))))
    return result


def check(schema, records, folder, mode="streaming"):
    (folder / "records.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    return check_files(schema, ["records.jsonl"], mode=mode, folder=folder)


def places(value):
    """Yield each object or array in a value, with each of its keys."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


def damaged(record, random):
    record = json.loads(json.dumps(record))
    parent, key = random.choice(list(places(record)))
    damage = random.choice(["replace", "replace", "replace", "remove", "rename"])
    if damage == "replace" or isinstance(parent, list):
        parent[key] = random.choice(WRONG_VALUES)
    elif damage == "remove":
        del parent[key]
    else:
        parent[f"{key}X"] = parent.pop(key)
    return record


def test_samples_of_every_field_group_pass_both_validators(sampled, tmp_path):
    assert len(sampled) == 394
    for schema, validator, records in sampled:
        report = check(schema, records, tmp_path)
        assert (report.records, report.findings, report.notes) == (1, [], []), schema.title
        for record in records:
            validator.validate(record)


def test_both_validators_agree_on_damaged_samples(sampled, tmp_path):
    random = Random(13)
    verdicts = Counter()
    for schema, validator, records in sampled:
        by_verdict = {True: [], False: []}
        for record in records * 3:
            record = damaged(record, random)
            by_verdict[validator.is_valid(record)].append(record)
        assert check(schema, by_verdict[True], tmp_path).invalid == 0, schema.title
        assert check(schema, by_verdict[False], tmp_path).invalid == len(by_verdict[False]), schema.title
        verdicts.update({verdict: len(found) for verdict, found in by_verdict.items()})

    assert min(verdicts[True], verdicts[False]) > 250


def test_no_sample_holds_a_real_address(sampled):
    texts = set()
    for _, _, records in sampled:
        texts.update(parent[key] for parent, key in places(records) if isinstance(parent[key], str))
    # Adobe's enums name channels and the like by ids on this host.
    text = "\n".join(text for text in texts if not text.startswith("https://ns.adobe.com/"))

    hosts = re.findall(r"(?:@|//)([\w.-]+)", text) + re.findall(r"(?m)^[\w.-]+\.(?:com|org|net)$", text)
    addresses = re.findall(r"(?m)^[1-9]\d*(?:\.\d+){3}$", text)
    phones = re.findall(r"(?m)^\+\d{7,}", text)
    assert hosts and addresses and phones
    assert [host for host in hosts if not RESERVED_HOST.fullmatch(host)] == []
    assert [ip for ip in addresses if not any(ip_address(ip) in network for network in RESERVED_NETWORKS)] == []
    assert [phone for phone in phones if not RESERVED_PHONE.fullmatch(phone)] == []
