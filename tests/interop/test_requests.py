"""Every request that our commands send, against Adobe's API description."""

import io
import json
import re
from urllib.parse import unquote

import pytest
from werkzeug.wrappers import Request

from schemasync.emulator import Emulator
from tests.emulator.openapi import load_description
from tests.interop.views import succeed
from tests.support import EVENT, PROFILE, Workspace

# Findings in which the description is at odds with better evidence.
EXCEPTIONS = {
    r"^PATCH .* body/\d+/value: .* is not of type 'string'": "its own example adds an object, as RFC 6902 allows",
    r"/descriptors\S* body/xdm:sourceVersion: 1 is not of type 'string'": "recorded descriptors have the number 1",
    r"/descriptors body/xdm:sourceProperty: \[.*\] is not of type 'string'": "Adobe's guide has composite keys",
    r"/descriptors body/@type: .* is not one of": "it names five types, and adobe/xdm defines all that we send",
}

# Adobe publishes no description of these beside those of the registry and Catalog.
UNDESCRIBED = ("/ims/token/", "/data/core/idnamespace/", "/data/foundation/conversion/")

SCRATCH = f"""
    kind: datatype
    title: Scratch Type
    fields: {{a: string}}
    ---
    kind: class
    title: Scratch Class
    behavior: record
    fields: {{b: string}}
    ---
    kind: fieldgroup
    title: Scratch Group
    classes: [{PROFILE}]
    fields: {{c: string, d: {{type: int, maximum: 5}}, e: string}}
    ---
    kind: schema
    title: Scratch
    class: {PROFILE}
    fieldgroups: [Scratch Group]
    display: {{_tenant.c: {{title: One}}}}
    identities: {{_tenant.e: {{namespace: Phone}}}}
    ---
    kind: schema
    title: Scratch Events
    class: {PROFILE}
"""


class RecordingEmulator(Emulator):
    def __init__(self):
        super().__init__()
        self.received = []

    def __call__(self, environ, start_response):
        request = Request(environ)
        body = request.get_data()
        self.received.append((request.method, request.path, request.query_string, dict(request.headers), body))
        return super().__call__(environ | {"wsgi.input": io.BytesIO(body)}, start_response)


@pytest.fixture
def recorded(tmp_path):
    workspace = Workspace(tmp_path, RecordingEmulator())
    with workspace.emulator, workspace.served():
        yield workspace


def apply(workspace, *rules):
    succeed(workspace, "apply", "--yes", *(f"--allow={rule}" for rule in rules))


def create_change_and_delete(workspace):
    workspace.copy_example()
    workspace.write(SCRATCH)
    apply(workspace)
    workspace.edit("{a: string}", "{a: string, f: {type: array, items: int}}")
    workspace.edit("{b: string}", "{b: {type: string, required: true, title: B}}")
    workspace.edit("maximum: 5}, e: string", "maximum: 9}")
    workspace.edit("title: One", "title: Two")
    workspace.edit("identities: {_tenant.e: {namespace: Phone}}", "description: For trying things")
    workspace.edit(f"Events\nclass: {PROFILE}", f"Events\nclass: {EVENT}")
    apply(workspace, "remove-field", "remove-descriptor", "change-class")
    titles = re.findall(r"kind: \w+\n\s*title: .*", SCRATCH)
    workspace.write("---\n".join(re.sub(r"\n\s+", "\n", title) + "\nabsent: true\n" for title in titles))
    apply(workspace, "delete-resource", "remove-descriptor")


def ask_catalog(workspace):
    workspace.ingest("Stores", data=False)
    workspace.edit("  faxNumber: string\n", "", "stores.yaml")
    assert workspace.run("plan").exit_code == 3
    workspace.copy_example()


def look_around(workspace):
    workspace.patch_live("fieldgroups", "Store Details", {"op": "add", "path": "/description", "value": "Edited"})
    assert workspace.run("drift").exit_code == 2
    succeed(workspace, "pull", "--overwrite")
    for arguments in (["list"], ["list", "--standard"], ["list", "mappers"], ["describe", "Purchases"]):
        succeed(workspace, *arguments)
    succeed(workspace, "describe", PROFILE)


def page_through(workspace):
    spare = [{"$id": f"https://ns.adobe.com/acme/datatypes/{n:048x}", "title": f"Spare {n}"} for n in range(301)]
    workspace.emulator.load([item | {"type": "object", "meta:resourceType": "datatypes"} for item in spare], "dev")
    succeed(workspace, "list")


def test_every_request_fits_the_description(recorded, shared_data):
    description = load_description(shared_data / "openapi")
    for tour in (create_change_and_delete, ask_catalog, look_around, page_through):
        tour(recorded)
    requests = [request for request in recorded.emulator.received if not request[1].startswith(UNDESCRIBED)]

    findings = {
        f"{request[0]} {unquote(request[1])} {finding}"
        for request in requests
        for finding in description.check_request(*request)
    }
    unexcused = [line for line in sorted(findings) if not any(re.search(pattern, line) for pattern in EXCEPTIONS)]
    assert unexcused == [], "\n".join(unexcused)
    assert [pattern for pattern in EXCEPTIONS if not any(re.search(pattern, line) for line in findings)] == []

    defined = "".join(
        path.read_text(encoding="utf-8") for path in shared_data.glob("xdm/schemas/descriptors/**/*.schema.json")
    )
    types = {json.loads(body)["@type"] for _, path, _, _, body in requests if body and "/descriptors" in path}
    assert {name for name in types if f'"{name}"' not in defined} == set()

    sent = [f"{method} {path}?{query.decode()}" for method, path, query, _, _ in requests]
    assert [pattern for pattern in calls_to_cover() if not any(re.match(pattern, line) for line in sent)] == []


def calls_to_cover():
    for collection in ("classes", "datatypes", "fieldgroups", "schemas"):
        yield from (f"{method} .*/tenant/{collection}/" for method in ("GET", "PATCH", "DELETE"))
        yield from (rf"{method} .*/tenant/{collection}\?" for method in ("GET", "POST"))
    yield from (f"{method} .*/tenant/descriptors" for method in ("GET", "POST", "PUT", "DELETE"))
    yield "PUT .*/tenant/schemas/"
    yield from (f"GET .*{part}" for part in ("/stats", "/auditlog/", "/dataSets", "/batches", "/tenant/.*start="))
    yield from (r"GET .*/global/fieldgroups\?", "GET .*/global/fieldgroups/", "GET .*/global/behaviors/")
