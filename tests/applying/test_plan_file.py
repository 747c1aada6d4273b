"""Reading saved plans: old ones keep loading, and malformed ones get a message."""

import json
from pathlib import Path

import pytest

from schemasync import InvalidFilesError, Plan, load_plan, save_plan
from schemasync.applying.plan_file import parse_plan
from schemasync.reports.plan_text import plan_lines
from tests.applying.models import SMALL

#: Never made again: a release that cannot load it, or computes another digest, breaks the plans that users hold.
FORMAT_1 = Path(__file__).with_name("plan-format-1.json")
DIGEST = "087c03ff0a39011efddc78cf161a2386e2418ebeaa13ee92f7ff59b58cb758bd"
GONE = object()


def mutant(keys, value):
    """The fixture with one value changed, under a digest that fits."""
    data = node = json.loads(FORMAT_1.read_text(encoding="utf-8"))
    *parents, last = (int(key) if key.isdigit() else key for key in keys.split("."))
    for key in parents:
        node = node[key]
    if value is GONE:
        del node[last]
    else:
        node[last] = value
    return json.dumps(data | {"digest": Plan.model_validate(data).compute_digest()}, indent=1).encode()


def test_a_plan_of_format_1_keeps_loading():
    plan = load_plan(FORMAT_1)
    assert plan.format == 1 and plan.compute_digest() == DIGEST
    assert [step.kind for step in plan.steps] == ["fieldgroup", "descriptor", "mapper"]
    assert f"Digest: {DIGEST}" in map(str, plan_lines(plan))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plan_survives_a_windows_shell(encoding):
    raw = FORMAT_1.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding)
    assert parse_plan(raw, "plan.out").digest == DIGEST


def test_awkward_text_and_numbers_keep_their_digest(rig, tmp_path):
    awkward = r'{type: number, default: 1.0, maximum: 1.0e+22, description: "会員 😀 \N \L \r\n \uFEFF \x7F <<<<<<< "}'
    rig.write(SMALL.replace("points: int", f"points: {awkward}"))
    save_plan(plan := rig.plan(), tmp_path / "plan")
    assert load_plan(tmp_path / "plan") == plan


@pytest.mark.parametrize(
    "raw",
    [
        *(b"", b"[]", b"null", b"{", b"\xff\xfe\xfd", b"kind: schema", b"[" * 5000),
        *(b'{"format": %s, "digest": ""}' % value for value in (b"true", b"0", b'"1"', b"NaN", b"9" * 5000)),
        b'{"format": 1, "digest": "", "steps": 1}',
        b'{"format": 1, "digest": "", "digest": ""}',
        b'{"format": 1, "digest": "", "against": "\\ud800"}',
    ],
    ids=lambda raw: ascii(raw[:40]),
)
def test_what_is_no_plan_is_named_with_the_next_step(raw):
    with pytest.raises(InvalidFilesError, match=r"(?s)^saved\.plan:\d+: .*plan --out"):
        parse_plan(raw, "saved.plan")


def test_a_missing_plan_is_named(tmp_path):
    with pytest.raises(InvalidFilesError, match=r"nowhere\.json:1: the plan cannot be read"):
        load_plan(tmp_path / "nowhere.json")


@pytest.mark.parametrize(
    ("keys", "value"),
    [
        ("steps.0.resource", "Unknown"),
        ("steps.0.kind", "schema"),
        ("steps.0.action", "create"),
        ("steps.0.result", GONE),
        ("steps.0.result.allOf", [{"$ref": 1}]),
        ("steps.0.patch.0.path", GONE),
        ("steps.0.patch.0.path", 5),
        ("steps.0.patch.0.op", "move"),
        ("steps.1.resource", "Unknown"),
        ("steps.1.body", {}),
        ("steps.1.body.@type", GONE),
        ("steps.2.body", None),
        ("steps.2.body.schemaRef", []),
        ("steps.2.body", {"file": "a.json"}),
        ("assumptions.0.kind", "mapper"),
        ("assumptions.1.descriptors", {"1": {"@type": 1}}),
        ("usage.0.schemas", {}),
    ],
)
def test_a_valid_digest_does_not_vouch_for_a_plan_that_makes_no_sense(keys, value):
    with pytest.raises(InvalidFilesError, match=rf"^p:\d\d+: the plan is damaged at {'.'.join(keys.split('.')[:2])}"):
        parse_plan(mutant(keys, value), "p")


@pytest.mark.parametrize("section", ["changes", "usage"])
def test_an_unknown_rule_asks_for_an_upgrade(section):
    data = json.loads(FORMAT_1.read_text(encoding="utf-8"))
    data[section][0]["rule"] = "novel"
    with pytest.raises(InvalidFilesError, match=r"unknown rule novel\n  Upgrade"):
        parse_plan(json.dumps(data).encode(), "p")
