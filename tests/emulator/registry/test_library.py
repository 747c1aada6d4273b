import json
from collections import UserDict

import pytest

from schemasync.emulator import Emulator
from tests.emulator.api import NS, PROFILE, REGISTRY, STRING, Api, accept, an_object, code, field_types, ok, schema_body

WRITTEN = {
    "$id": f"{NS}/xdm/mixins/boats",
    "title": "Boats",
    "meta:intendedToExtend": [PROFILE],
    "definitions": {"boats": an_object(**{"xdm:hull": STRING})},
    "allOf": [{"$ref": "#/definitions/boats"}],
}
SERVED = {"$id": f"{NS}/xdm/mixins/cars", "title": "Cars", "meta:resourceType": "mixins", **an_object(plate=STRING)}


class CountingMapping(UserDict):
    iterations = 0

    def __iter__(self):
        self.iterations += 1
        return super().__iter__()


def test_a_mapping_is_iterated_only_for_a_listing():
    library = CountingMapping({document["$id"]: document for document in (WRITTEN, SERVED)})
    untouched = json.dumps(library.data)
    with Emulator(xdm=library) as emulator, Api(emulator) as api:
        schema = api.schema("Owners", WRITTEN, SERVED)
        assert {"hull", "plate", "personID"} <= field_types(ok(api.read(schema, "xed-full"))).keys()
        assert ok(api.get(f"{REGISTRY}/global/mixins/_xdm.mixins.cars", headers=accept("xed", 1)))["title"] == "Cars"
        assert code(api.get(f"{REGISTRY}/tenant/mixins/_acme.mixins.1", headers=accept("xed", 1))) == "1011-404"
        assert library.iterations == 0
        assert {"Boats", "Cars", "IdentityMap"} <= set(api.titles("fieldgroups", container="global"))
    assert json.dumps(library.data) == untouched


@pytest.fixture
def clone(shared_data):
    with Emulator(xdm=shared_data / "xdm") as emulator, Api(emulator) as api:
        yield api


def listed(api, kind):
    found, start = [], ""
    while start is not None:
        page = ok(api.listing(kind, container="global", start=start))
        found, start = found + page["results"], page["_page"]["next"]
    return found


def test_a_clone_serves_its_schemas_folder(clone):
    assert f"{NS}/xdm/classes/aep-ai-agent-trace" in [item["$id"] for item in listed(clone, "classes")]
    schemas = {item["$id"]: item for item in listed(clone, "schemas")}
    assert field_types(ok(clone.read(schemas[f"{NS}/xdm/schemas/paid-media-ad-lookup"], "xed-full")))


def test_every_current_field_group_fits_each_class_that_it_is_meant_for(clone):
    classes = {item["$id"] for item in listed(clone, "classes")}
    groups = [group for group in listed(clone, "fieldgroups") if group.get("meta:status") != "deprecated"]
    assert len(groups) > 300
    failures = {}
    for group in groups:
        for class_id in classes.intersection(group["meta:intendedToExtend"]) or [PROFILE]:
            response = clone.create("schemas", schema_body(f"{group['$id']} on {class_id}", group, base=class_id))
            if not response.is_success:
                failures[group["$id"], class_id] = response.text
    assert failures == {}
