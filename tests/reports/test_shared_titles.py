"""A field group and a schema that have one title are two resources in every report."""

import re

from schemasync.planning.plan import Unmanaged
from schemasync.reports.annotations import drift_annotations, plan_annotations
from schemasync.reports.drift_text import drift_lines
from schemasync.reports.plan_markdown import plan_markdown
from schemasync.reports.plan_text import plan_lines
from schemasync.workflows.drift import Difference, Drift, EnvironmentDrift
from tests.reports.reading import change, fences, plan

GROUP = change("Loyalty", "add-required", "warn", affects=["Guests", "Loyalty"])
SCHEMA = change("Loyalty", "enable-profile", "approve", kind="schema", path="", detail="Profile", affects=["Loyalty"])


def text(result):
    return [str(line) for line in plan_lines(result)]


def test_the_text_gives_each_its_own_block():
    lines = text(plan(GROUP, SCHEMA))
    assert [line for line in lines if line.startswith(("~", "    reaches"))] == [
        '~ fieldgroup "Loyalty"',
        '    reaches "Guests", "Loyalty"',
        '~ schema "Loyalty"',
    ]
    assert "warning [add-required] fieldgroup/Loyalty: _tenant.tier" in lines
    assert "needs approval [enable-profile] schema/Loyalty: Profile" in lines


def test_both_kinds_of_schema_are_one_kind():
    relational = change("Stock", "add-required", "warn", kind="relational", affects=["Stock"])
    lines = text(plan(relational))
    assert "warning [add-required] Stock: _tenant.tier" in lines
    assert not [line for line in lines if "reaches" in line]
    assert "Schemas reached" not in plan_markdown(plan(relational))


def test_a_schema_is_reached_through_the_field_group_of_its_title():
    assert "- **Loyalty**, through Loyalty (field group)\n" in plan_markdown(plan(GROUP))
    assert "- **Loyalty**, directly and through Loyalty (field group)\n" in plan_markdown(plan(GROUP, SCHEMA))


def test_the_diagram_has_a_node_for_each():
    (diagram,) = fences(plan_markdown(plan(GROUP, SCHEMA)), "mermaid")
    assert re.findall(r"<b>(.*)</b><br>(.*)\"", diagram) == [
        ("Loyalty", "field group, changes"),
        ("Guests", "schema"),
        ("Loyalty", "schema, needs approval"),
    ]


def test_annotations_name_the_kind():
    annotations = plan_annotations(plan(GROUP, SCHEMA), "")
    assert "::schema/Loyalty: Profile" in annotations
    assert "::fieldgroup/Loyalty: _tenant.tier" in annotations


def test_an_allow_entry_names_the_kind_if_the_project_shares_the_title():
    shared = SCHEMA.model_copy(update={"title_is_shared": True})
    assert "resource: schema/Loyalty}" in plan_markdown(plan(shared))
    assert "resource: Loyalty}" in plan_markdown(plan(SCHEMA))


def test_drift_keeps_them_apart():
    keys = {"resource": "Loyalty", "path": "a", "side": "files", "detail": "int", "remedy": "Apply."}
    differences = [Difference(kind=kind, **keys) for kind in ("fieldgroup", "schema", "fieldgroup")]
    unmanaged = [Unmanaged(kind="datatype", title="Loyalty", id="x")]
    report = EnvironmentDrift(environment="dev", sandbox="dev", differences=differences, unmanaged=unmanaged)
    drift = Drift(status="drift", environments=[report])

    assert [str(line).strip() for line in drift_lines(drift) if "Loyalty" in str(line)] == [
        'fieldgroup "Loyalty"',
        'schema "Loyalty"',
        'unmanaged datatype "Loyalty"',
    ]
    kinds = re.findall(r"(\w+)/Loyalty", drift_annotations(drift, ""))
    assert kinds == ["fieldgroup", "schema", "fieldgroup", "datatype"]
