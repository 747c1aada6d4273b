"""The emulator's replies against Adobe's API description."""

import re

import pytest

from tests.emulator.api import (
    CATALOG,
    HEADERS,
    NS,
    REGISTRY,
    STRING,
    UNION_TAG,
    accept,
    address,
    ok,
    relational_body,
    schema_body,
)
from tests.emulator.openapi import load_description

# Findings in which the description is at odds with better evidence.
EXCEPTIONS = {
    r"xdm:sourceVersion: 1 is not of type 'string'": "recorded descriptors have the number 1",
    r"/next: None is not of type 'string'": "recorded listings end with null",
    r"^PUT .*/descriptors/\w+ status 201": "Adobe's guide shows 201, and a client has to accept both",
    r"^GET .*/descriptors reply/xdm:\w+/0: '.*' is not of type 'object'": "the -id and -link forms hold strings",
    r"/auditlog/.*/value: .* is not of type 'string'": "the description's own example has other values",
}


@pytest.fixture
def description(shared_data):
    return load_description(shared_data / "openapi")


def tour(emulator, api):
    """Make every described call that the emulator serves."""
    body = {"title": "Store", "type": "object", "description": "", "allOf": [{"$ref": f"{NS}/xdm/data/record"}]}
    store = ok(api.create("classes", body))
    money = api.datatype("Money", amount={"type": "number"})
    group = api.group("Loyalty", email=STRING, spent={"$ref": money["$id"]})
    schema = api.schema("Members", group)
    table = ok(api.create("schemas", relational_body("orders", id=STRING)))
    identity = ok(api.identity(schema, "/_acme/email"))
    for resource in (store, money, group, schema):
        ok(api.put(address(resource), json=ok(api.read(resource))))
        ok(api.change(resource, {"op": "add", "path": "/description", "value": "Changed"}))
        ok(api.read(resource, "xed-full"))
    ok(api.get(address(identity)))
    ok(api.put(address(identity), json=identity))
    ok(api.change(schema, UNION_TAG))
    for kind in ("classes", "datatypes", "fieldgroups", "mixins", "schemas", "unions", "behaviors"):
        container = "global" if kind == "behaviors" else "tenant"
        ok(api.listing(kind, "xed-id", container, limit=1))
        first = ok(api.listing(kind, "xed", container))["results"][0]
        ok(api.get(f"{REGISTRY}/{container}/{kind}/{first['meta:altId']}", headers=accept("xed", 1)))
    for form in ("xdm", "xdm-id", "xdm-link", "xdm-v2", "xed"):
        api.listing("descriptors", form)
    ok(api.get(f"{REGISTRY}/stats"))
    ok(api.get(f"{REGISTRY}/rpc/auditlog/{schema['meta:altId']}"))
    ok(api.get(f"{REGISTRY}/rpc/sampledata/{schema['meta:altId']}"))
    export = ok(api.get(f"{REGISTRY}/rpc/export/{schema['meta:altId']}"))
    for _ in range(2):
        api.post(f"{REGISTRY}/rpc/import", json=export, headers={"x-sandbox-name": "other"})
    dataset = emulator.ingest("Members")
    for path in ("dataSets", f"dataSets/{dataset}", f"batches?dataSet={dataset}", f"lastBatches?dataSetId={dataset}"):
        ok(api.get(f"{CATALOG}/{path}"))
    for resource in (table, store):
        ok(api.delete(address(resource)))
        api.read(resource)
    api.get(f"{REGISTRY}/tenant/schemas")
    api.get(address(schema))


def test_replies_fit_the_description(description, emulator, api):
    responses = []
    api.event_hooks = {"response": [responses.append]}
    tour(emulator, api)

    findings = [
        f"{response.request.method} {response.url.path} {finding}"
        for response in responses
        for finding in description.check_reply(
            response.request.method, response.url.path, response.status_code, response.content and response.json()
        )
    ]
    assert [line for line in findings if not any(re.search(pattern, line) for pattern in EXCEPTIONS)] == []
    assert [pattern for pattern in EXCEPTIONS if not any(re.search(pattern, line) for line in findings)] == []


def test_a_good_request_has_no_findings(description):
    listing, posting = HEADERS | accept("xed"), HEADERS | {"content-type": "application/json"}
    assert description.check_request("GET", f"{REGISTRY}/tenant/schemas", "orderby=title&limit=300", listing) == []
    assert description.check_request("GET", f"{REGISTRY}/tenant/schemas/{NS}/acme/schemas/1", "", listing) == []
    assert description.check_request("POST", f"{REGISTRY}/tenant/schemas", "", posting, schema_body("A")) == []
    assert description.check_request("GET", f"{CATALOG}/dataSets", b"start=0&limit=100", HEADERS) == []


@pytest.mark.parametrize(
    ("method", "path", "query", "body", "finding"),
    [
        ("GET", "/tenant/schemas", "", None, "header Accept is missing"),
        ("GET", "/tenant/schemas", "orderBy=title", None, "query orderBy is not described"),
        ("GET", "/tenant/schemas", "limit=all", None, "query limit: 'all' is not of type 'number'"),
        ("POST", "/tenant/schemas", "", b"{}", "body: 'title' is a required property"),
        ("PATCH", "/tenant/descriptors/1", "", [], f"PATCH {REGISTRY}/tenant/descriptors/1 is not described"),
    ],
)
def test_a_bad_request_is_found_out(description, method, path, query, body, finding):
    assert finding in description.check_request(method, REGISTRY + path, query, HEADERS, body)
