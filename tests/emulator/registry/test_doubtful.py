"""Writes that nobody has seen Adobe refuse pass, unless `refuse_doubtful` is set."""

import pytest

from tests.emulator.api import FIELDS, STRING, UNION_TAG, address, code, ok


def tag_without_identity(api, group, schema, identity):
    return api.change(api.schema("Anonymous", group), UNION_TAG)


def remove_described_field(api, group, schema, identity):
    return api.change(group, {"op": "remove", "path": f"{FIELDS}/email"})


def delete_described_schema(api, group, schema, identity):
    return api.delete(address(schema))


def delete_primary_identity(api, group, schema, identity):
    ok(api.change(schema, UNION_TAG))
    return api.delete(address(identity))


def change_primary_identity(api, group, schema, identity):
    ok(api.change(schema, UNION_TAG))
    return api.put(address(identity), json=identity | {"xdm:namespace": "Phone"})


def delete_reference_identity(api, group, schema, identity):
    link = {"destinationSchema": api.schema("Stores", group)["$id"], "destinationVersion": 1}
    ok(api.describe("descriptorOneToOne", schema, "/_acme/store", **link))
    reference = ok(api.describe("descriptorReferenceIdentity", schema, "/_acme/store", identityNamespace="Email"))
    ok(api.change(schema, UNION_TAG))
    return api.delete(address(reference))


@pytest.mark.parametrize("refuse", [False, True])
@pytest.mark.parametrize(
    ("write", "refusal"),
    [
        (tag_without_identity, "1528-400"),
        (remove_described_field, "4000-400"),
        (delete_described_schema, "1547-400"),
        (delete_primary_identity, "1536-400"),
        (change_primary_identity, "1536-400"),
        (delete_reference_identity, "1526-400"),
    ],
)
def test_a_doubtful_write(emulator, api, write, refusal, refuse):
    emulator.refuse_doubtful = refuse
    group = api.group("Loyalty", email=STRING, store=STRING)
    schema = api.schema("Members", group)
    identity = ok(api.identity(schema, "/_acme/email"))
    assert code(write(api, group, schema, identity)) == (refusal if refuse else "ok")
