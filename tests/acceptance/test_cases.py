import pytest

from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.rules import RULES
from tests.acceptance import descriptor_cases, field_cases, order_cases, reach_cases, relational_cases, rule_cases
from tests.acceptance.runner import EVERY_STATE, VERDICTS, expected_changes, run

TABLES = (rule_cases, field_cases, reach_cases, order_cases, descriptor_cases, relational_cases)
RUNS = [(case, state) for table in TABLES for case in table.CASES for state in case.states]


@pytest.mark.parametrize(("case", "state"), RUNS, ids=[f"{case.name}-{state}" for case, state in RUNS])
def test_case(case, state, workspace):
    run(case, state, workspace)


def test_the_table_has_every_rule_in_every_state():
    covered = {(rule, state) for case, state in RUNS for _, _, rule, _ in expected_changes(case, state)}

    # These depend on no schema's state, and have their tests beside their kinds'.
    outside = {rule for kind in EXTERNAL_KINDS.values() for rule in kind.rules}
    assert {*VERDICTS, "empty-dataset", "hidden-field", *outside} == RULES.keys()
    doubts = {("empty-dataset", "bound"), ("hidden-field", "locked")}
    assert covered == {(rule, state) for rule in VERDICTS for state in EVERY_STATE} | doubts
