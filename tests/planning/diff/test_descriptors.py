"""Descriptors as other tools write them."""

import pytest

from schemasync.emulator import Fault
from tests.acceptance.definitions import deploy, group, members, primary, schema, write
from tests.planning.live_documents import settle
from tests.support import SANDBOX

LOYALTY = group("Loyalty", "a: string, b: string, c: string")


def describe(workspace, type_name, **keys):
    body = {"@type": f"xdm:{type_name}", "xdm:sourceSchema": workspace.live("schemas", "Members")["$id"]}
    with workspace.sandbox() as sandbox:
        sandbox.registry.create_descriptor(body | {f"xdm:{k}": v for k, v in {"sourceVersion": 1, **keys}.items()})


def paths(workspace):
    return sorted(str(descriptor["xdm:sourceProperty"]) for descriptor in workspace.descriptors())


def test_a_descriptor_with_several_paths_loses_one_and_keeps_the_rest(workspace):
    deploy(workspace, LOYALTY, members())
    describe(workspace, "descriptorDeprecated", sourceProperty=["/_acme/a", "/_acme/b"])
    write(workspace, LOYALTY, members(deprecated_fields=["_tenant.b", "_tenant.a"]))
    assert workspace.plan().changes == []

    write(workspace, LOYALTY, members(deprecated_fields=["_tenant.b", "_tenant.c"]))
    settle(workspace, "remove-descriptor")

    assert paths(workspace) == ["/_acme/b", "/_acme/c"]


def test_one_path_of_a_shared_label_descriptor_gets_more_labels(workspace):
    deploy(workspace, LOYALTY, members())
    describe(workspace, "descriptorLabel", sourceProperty=["/_acme/a", "/_acme/b"], labels=["core/C1"])
    write(workspace, LOYALTY, members(labels={"_tenant.a": ["core/C1", "core/I1"], "_tenant.b": "core/C1"}))

    settle(workspace)

    labels = {descriptor["xdm:sourceProperty"]: descriptor["xdm:labels"] for descriptor in workspace.descriptors()}
    assert labels == {"/_acme/a": ["core/C1", "core/I1"], "/_acme/b": ["core/C1"]}


@pytest.mark.parametrize(
    ("live", "kind", "written"),
    [("6", "id", "Email"), ("Email", "code", "6"), ("email", "code", "EMAIL"), ("ECID", "id", "ECID")],
)
def test_a_namespace_is_the_same_by_id_and_in_any_case(workspace, live, kind, written):
    deploy(workspace, LOYALTY, members())
    describe(
        workspace,
        "descriptorIdentity",
        sourceProperty="/_acme/a",
        namespace=live,
        property=f"xdm:{kind}",
        isPrimary=True,
    )
    linked = schema("Orders", "Loyalty", relationships={"_tenant.b": "Members"})
    write(workspace, LOYALTY, members(identities=primary("a", written)), linked)

    assert [change.resource for change in settle(workspace).changes] == ["Orders"]


def test_a_relationship_finds_an_unmanaged_identity_that_is_given_by_id(workspace):
    deploy(workspace, LOYALTY, members())
    describe(
        workspace, "descriptorIdentity", sourceProperty="/_acme/a", namespace="6", property="xdm:id", isPrimary=True
    )
    write(workspace, LOYALTY, schema("Orders", "Loyalty", relationships={"_tenant.b": "Members"}))

    settle(workspace, "possible-retitle")

    assert "Email" in [descriptor.get("xdm:identityNamespace") for descriptor in workspace.descriptors()]


def test_a_namespace_is_sent_as_the_sandbox_spells_it(workspace):
    workspace.emulator.add_namespace("loyaltyId", SANDBOX)
    deploy(workspace, LOYALTY, members(identities=primary("a", "LOYALTYID")))

    assert [descriptor["xdm:namespace"] for descriptor in workspace.descriptors()] == ["loyaltyId"]


def test_unreadable_namespaces_are_named_and_stop_nothing(workspace):
    write(workspace, LOYALTY, members(identities=primary("a")))
    workspace.emulator.inject(Fault("403", path="/idnamespace", times=100))

    assert "namespaces could not be read" in settle(workspace).unchecked[0]


def test_a_descriptor_of_an_unknown_type_is_left_alone_and_losing_its_field_warns(workspace):
    deploy(workspace, LOYALTY, members())
    describe(workspace, "descriptorMetaEnumRemove", sourceProperty="/_acme/c")
    assert workspace.plan().changes == []

    write(workspace, group("Loyalty", "a: string, b: string"), members())

    plan = workspace.plan(allow=["remove-field"])

    (note,) = plan.notes
    assert note.warning
    assert "descriptorMetaEnumRemove on _tenant.c points at no field" in note.message
    assert [step.kind for step in plan.steps] == ["fieldgroup"]


def test_a_problem_that_the_sandbox_has_already_stops_no_other_change(workspace):
    deploy(workspace, LOYALTY, members())
    describe(workspace, "descriptorOneToOne", sourceProperty="/_acme/a", destinationVersion=1,
             destinationSchema=workspace.live("schemas", "Members")["$id"])  # fmt: skip
    describe(workspace, "descriptorReferenceIdentity", sourceProperty="/_acme/a", identityNamespace="Email")
    keys = {"relationships": {"_tenant.a": "Members"}, "reference_identities": {"_tenant.a": "Email"}}
    write(workspace, group("Loyalty", "a: string, b: string, c: string, d: int"), members(**keys))

    assert [change.rule for change in settle(workspace).changes] == ["add-field"]
