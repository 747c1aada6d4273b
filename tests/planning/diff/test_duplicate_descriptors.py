"""Two live descriptors of one type on one field."""

from tests.planning.seeded_schema import identity, seed
from tests.support import SANDBOX


def test_a_second_descriptor_in_one_place_is_removed_only_with_approval(workspace):
    seed(workspace, identity("Email"), identity("Phone"))

    plan = workspace.plan()
    assert [(c.rule, c.detail, c.stops) for c in plan.changes] == [("remove-descriptor", "identity (Phone)", True)]

    workspace.apply(allow=["remove-descriptor"])
    assert [raw["xdm:namespace"] for raw in workspace.descriptors()] == ["Email"]


def test_a_second_descriptor_in_one_place_is_pulled_and_creating_it_warns(served):
    seed(served, identity("Email"), identity("Phone"))

    served.run("pull")
    assert (served.plan().changes, len(served.resources()["S"].descriptors)) == ([], 2)

    served.emulator.reset(SANDBOX)
    assert "the second of its type in that place" in served.run("plan").output
    assert served.run("plan", "--strict").exit_code == 1
