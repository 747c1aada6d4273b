from schemasync.model.rules import RULES
from schemasync.reports.rules_text import rules_page
from tests.support import REPOSITORY


def test_explain_and_the_rules_page_come_from_the_table(workspace):
    for rule in RULES.values():
        assert rule.page in workspace.run("explain", rule.name).stdout
    assert (REPOSITORY / "docs" / "rules.md").read_text(encoding="utf-8") == rules_page(), "run `make docs`"
