"""The events of Adobe's lab deployment, against its own schemas."""

import json
from copy import deepcopy
from random import Random

import pytest

from schemasync.emulator import Emulator
from schemasync.model.paths import dotted
from schemasync.records.schema import RecordSchema
from schemasync.workflows.records_check import check_records
from schemasync.workflows.view import view_of
from tests.records.shop import Checker, found
from tests.support import SANDBOX, Workspace

TITLES = {"billing": "dep: Billing", "ecommerce": "dep: Ecommerce", "web": "dep: Web"}


@pytest.fixture(scope="module")
def lab(tmp_path_factory, shared_data):
    """A connection to a sandbox that holds the deployment."""
    with Emulator(xdm=shared_data / "xdm", tenant_id="dxp") as emulator:
        emulator.load(json.loads((shared_data / "tenants/dep/model.json").read_bytes()), SANDBOX)
        with Workspace(tmp_path_factory.mktemp("lab"), emulator).connection() as connection:
            yield connection


@pytest.fixture(scope="module")
def schemas(lab):
    view = view_of(lab)
    refs = {name: view.find_schema(title) for name, title in TITLES.items()}
    graph = view.graph(list(refs.values()))
    return {name: RecordSchema.of(graph, ref) for name, ref in refs.items()}


def test_all_forty_pass(lab, shared_data):
    folder = shared_data / "tenants/dep/records"

    reports = [check_records(lab, title, folder / f"{name}.json") for name, title in TITLES.items()]

    assert sum(report.records for report in reports) == 40
    assert [report.findings for report in reports] == [[], [], []]


def values_in(container, field, path=()):
    """Yield each value's container, key, field and path."""
    for key in container if isinstance(container, dict) else range(len(container)):
        own_name = "_tenant" if key == "_dxp" else key
        name = next(name for name in (own_name, "[*]", "{*}") if name in field.children)
        child = field.children[name]
        yield container, key, child, (*path, name)
        if isinstance(container[key], dict | list):
            yield from values_in(container[key], child, (*path, name))


#: For each cause, the fields that can have it, and a value that does.
DAMAGE = {
    "type": (lambda field: field.type != "array", []),
    "null": (lambda field: True, None),
    "format": (lambda field: field.type == "date-time", "yesterday"),
    "enum": (lambda field: "enum" in field.attributes, "none of these"),
    "pattern": (lambda field: "pattern" in field.attributes, "?"),
    "maximum": (lambda field: field.type in ("int", "long"), 10**17),
    "required": (lambda field: field.required, None),
    "unknown-field": (lambda field: field.type == "object", None),
}


@pytest.mark.parametrize("cause", DAMAGE)
def test_seeded_damage_is_found_at_its_path(schemas, shared_data, tmp_path, cause):
    random = Random(cause)
    can_have_it, value = DAMAGE[cause]
    tried = 0
    for name, schema in schemas.items():
        for record in json.loads((shared_data / f"tenants/dep/records/{name}.json").read_bytes()):
            damaged = deepcopy(record)
            places = [place for place in values_in(damaged, schema.root) if can_have_it(place[2])]
            if not places:
                continue
            container, key, _, path = random.choice(places)
            if cause == "required":
                del container[key]
            elif cause == "unknown-field":
                container[key]["stray"] = 1
                path = (*path, "stray")
            else:
                container[key] = value

            report = Checker(schema, tmp_path)([record, damaged])

            assert (found(report), report.invalid) == ([(dotted(path), cause)], 1)
            tried += 1
    assert tried
