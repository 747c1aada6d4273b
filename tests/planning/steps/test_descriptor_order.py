"""When descriptors are written, and when they are taken off for another write."""

import pytest

from schemasync import InvalidFilesError
from tests.acceptance.definitions import deploy, group, members, primary, write
from tests.planning.live_documents import settle

LOYALTY = group("Loyalty", "a: string, b: string, c: string")


def stages(plan):
    assert [step.stage for step in plan.steps] == sorted({step.stage for step in plan.steps})
    return [f"{step.action} {step.detail or step.kind}" for step in plan.steps]


def test_profile_comes_after_identities_and_relationships(workspace):
    write(workspace, LOYALTY, members(identities=primary("a"), relationships={"_tenant.b": "Members"}, profile=True))

    assert stages(settle(workspace, "enable-profile")) == [
        "create fieldgroup",
        "create schema",
        "create primary identity (Email) on _tenant.a",
        "create reference identity (Email) on _tenant.b",
        'create relationship to "Members" on _tenant.b',
        "patch enable Profile",
    ]


def test_the_old_primary_identity_is_released_first(workspace):
    deploy(workspace, LOYALTY, members(identities=primary("b")))
    write(workspace, LOYALTY, members(identities=primary("a") | {"_tenant.b": "Email"}))

    assert stages(settle(workspace, "change-key")) == [
        "replace identity (Email) on _tenant.b",
        "create primary identity (Email) on _tenant.a",
    ]


def test_the_plan_says_when_a_descriptor_is_off_for_a_moment(workspace):
    keyed = members("A", "B", identities=primary("x"))
    deploy(workspace, group("A", "a: int, x: string"), group("B", "b: int, y: string"), keyed)
    write(workspace, group("A", "a: int"), group("B", "b: int, y: string, x: string"), keyed)
    assert [step.resource for step in settle(workspace, "remove-field").steps] == ["B", "A"]

    write(
        workspace,
        group("A", "a: int"),
        group("B", "b: int, y: string"),
        group("C", "x: string"),
        keyed | members("A", "B", "C"),
    )

    (note,) = settle(workspace, "remove-field").notes
    assert note.message == "Members: the primary identity on _tenant.x is deleted and created again"


def test_an_unmanaged_schemas_descriptor_is_never_taken_off(workspace):
    deploy(
        workspace,
        group("A", "a: int, x: string"),
        group("B", "b: int"),
        members("A", "B", labels={"_tenant.x": "core/C1"}),
    )
    write(workspace, group("A", "a: int"), group("B", "b: int, x: date"))

    with pytest.raises(InvalidFilesError, match=r'no order of writes to "A", "B" works(.|\n)*two rounds'):
        workspace.plan(allow=["remove-field"])
