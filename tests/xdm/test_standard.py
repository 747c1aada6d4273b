import json

import pytest

from schemasync.errors import ConfigError
from schemasync.model.paths import dotted
from schemasync.xdm.names import served_names
from schemasync.xdm.standard import Library, read_standard
from tests.support import EVENT, NS, PROFILE


@pytest.fixture(scope="module")
def library(shared_data):
    return Library(shared_data / "xdm")


def types_of(resource):
    return {dotted(path): node.label for path, node in resource.root.named_fields()}


def refs_in(node):
    if isinstance(node, dict):
        if isinstance(node.get("$ref"), str):
            yield node["$ref"]
        node = list(node.values())
    for child in node if isinstance(node, list) else ():
        yield from refs_in(child)


def test_every_component_loads_and_resolves(library, shared_data):
    documents = [json.loads(path.read_bytes()) for path in (shared_data / "xdm" / "components").rglob("*.schema.json")]
    assert len(documents) == 438
    for document in documents:
        resource = library.get(document["$id"])
        assert all(ref.partition("#")[0] in ("", *library.documents) for ref in refs_in(document)), document["$id"]
        for path, node in resource.root.walk():
            assert node.ref is None
            assert not set(path[-1]) & set(":@/"), (document["$id"], path)


def test_demographic_details_comes_out_as_the_registry_serves_it(library, shared_data):
    recorded = json.loads((shared_data / "recorded" / "global-demographic-details.json").read_bytes())

    def served(node, path=()):
        for name, child in node.get("properties", {}).items():
            yield ".".join((*path, name)), child["meta:xdmType"]
            yield from served(child, (*path, name))

    expected = dict(served(recorded))
    assert expected["person.birthYear"] == "short"
    assert types_of(library.get(recorded["$id"])) == expected
    assert types_of(read_standard(recorded)) == expected


def test_kinds_and_behaviors_come_from_the_content(library):
    event, profile = library.get(EVENT), library.get(PROFILE)
    assert (event.kind, event.behavior, profile.kind, profile.behavior) == ("class", "time-series", "class", "record")
    assert types_of(event)["identityMap"] == "map of array of object"
    assert event.root.children["timestamp"].required
    assert library.get(f"{NS}/xdm/context/identitymap").kind == "fieldgroup"
    assert library.get(f"{NS}/xdm/common/address").kind == "datatype"
    assert library.get(f"{NS}/xdm/context/nothing") is None


@pytest.mark.parametrize(
    ("name", "served"),
    [
        ("xdm:sku", ("sku",)),
        ("@id", ("_id",)),
        ("repo:createDate", ("_repo", "createDate")),
        (f"{NS}/xdm/channels/application", ("_channels", "application")),
        (f"{NS}/experience/analytics/x", ("_experience", "analytics", "x")),
    ],
)
def test_a_namespace_becomes_a_parent_object(name, served):
    assert served_names(name) == served


def test_a_folder_that_is_no_clone_is_refused(tmp_path):
    with pytest.raises(ConfigError, match="Point it at a clone"):
        Library(tmp_path).get(PROFILE)
