import json
import re
import shlex
import subprocess

import pytest

from tests.support import PROFILE

KEEPING = "environments:\n  dev: {sandbox: dev, keep_extras: true}\n"
MODEL = f"""
kind: fieldgroup
title: Loyalty
classes: [{PROFILE}]
fields:
  code: string
  tier: {{type: string, enum: {{gold: Gold}}}}
  visits:
    type: array
    items:
      type: object
      fields:
        store: string
---
kind: fieldgroup
title: Contact
classes: [{PROFILE}]
fields:
  mail: string
  phone: string
---
kind: schema
title: Members
class: {PROFILE}
fieldgroups: [Loyalty, {{ref: Contact, only: [_tenant.mail]}}]
identities:
  _tenant.mail: Email
"""
TRIAL = f"---\nkind: fieldgroup\ntitle: Trial\nclasses: [{PROFILE}]\nfields:\n  badge: string\n"
EXPERIMENT = (
    MODEL.replace("  code: string", "  code: string\n  hunch: string")
    .replace("gold: Gold", "tin: Tin, gold: Gold")
    .replace("store: string", "store: string\n        mood: int")
    .replace("[_tenant.mail]}", "[_tenant.mail, _tenant.phone]}, Trial")
    + "  _tenant.badge: Phone\n"
    + TRIAL
)
EXTRAS = 6


@pytest.fixture
def tried(served):
    """A sandbox with data that holds one extra of each sort, and files that know none of them."""
    served.write(EXPERIMENT)
    served.apply()
    served.ingest("Members")
    served.write(MODEL)
    return served


@pytest.fixture
def keeping(tried):
    tried.configure(KEEPING)
    return tried


def files(workspace):
    return {path.name: path.read_text() for path in (workspace.root / "schemas").rglob("*.yaml")}


def rules(plan):
    return sorted(change.rule for change in plan.changes)


def test_a_blocked_removal_offers_the_key_after_its_remedy(tried):
    blocked = [change for change in tried.plan().changes if change.verdict == "blocked"]
    assert {change.rule for change in blocked} == {"remove-field", "remove-enum-value", "detach-fieldgroup"}
    for change in blocked:
        assert re.fullmatch(
            r".+\. If it is an experiment .*`keep_extras: true` under `environments.dev`.*", change.remedy
        )
    report = json.loads(tried.run("drift", "--format", "json").stdout)["environments"][0]
    assert ["keep_extras" in item["remedy"] for item in report["differences"]] == [True] * EXTRAS
    assert "extras" not in report
    assert "extras" not in tried.plan().model_dump()


def test_the_key_is_not_offered_where_it_would_not_help(tried):
    tried.edit("code: string", "code: int")
    tried.edit("  tier:", "  Tier:")
    remedies = {change.path: change.remedy for change in tried.plan().changes}
    assert "keep_extras" in remedies["_tenant.hunch"]
    assert "keep_extras" not in remedies["_tenant.code"] + remedies["_tenant.tier"]


@pytest.mark.parametrize("output_format", ["text", "markdown", "github"])
def test_extras_are_counted_and_listed_without_failing(keeping, output_format):
    planned = keeping.run("plan", "--detailed-exitcode", "--strict", "--format", output_format)
    assert planned.exit_code == 0
    assert f"{EXTRAS} extras" in planned.stdout
    drifted = keeping.run("drift", "--format", output_format)
    assert drifted.exit_code == 0
    assert all(word in drifted.stdout for word in ("No drift", "hunch", "mood", "tin", "Trial", "phone", "badge"))


def test_json_has_the_extras_and_the_digest_does_not(keeping):
    report = json.loads(keeping.run("drift", "--format", "json").stdout)
    (environment,) = report["environments"]
    assert (report["status"], environment["differences"]) == ("clean", [])
    assert [extra["side"] for extra in environment["extras"]] == ["sandbox"] * EXTRAS
    plan = keeping.plan()
    assert plan.model_dump()["extras"] == EXTRAS
    assert plan.model_copy(update={"extras": 0}).compute_digest() == plan.digest


def test_additions_apply_beside_the_extras(keeping):
    additions = [("gold: Gold", "gold: Gold, ruby: Ruby"), ("store: string", "store: string\n        till: int")]
    experiment = EXPERIMENT
    for old, new in additions:
        keeping.edit(old, new)
        experiment = experiment.replace(old, new)
    assert rules(keeping.plan()) == ["add-enum-value", "add-field"]
    keeping.apply()
    assert (keeping.plan().changes, keeping.plan().extras) == ([], EXTRAS)
    keeping.configure("environments:\n  dev: {sandbox: dev}\n")
    keeping.write(experiment)
    assert keeping.plan().changes == []


def test_a_rename_is_an_addition_beside_a_kept_field(keeping):
    keeping.edit("code: string", "number: string")
    plan = keeping.plan()
    assert (rules(plan), plan.extras) == (["add-field"], EXTRAS + 1)


def test_another_type_is_blocked_and_its_remedy_takes_in_no_extra(keeping):
    keeping.edit("code: string", "code: int")
    plan = keeping.plan()
    assert (rules(plan), plan.blocked) == (["change-type"], True)
    subprocess.run(["git", "apply", "--unsafe-paths"], input=plan.remedy_diff, text=True, cwd=keeping.root, check=True)
    assert not re.search("hunch|mood|tin|Trial|badge", plan.changes[0].remedy_yaml + files(keeping)["model.yaml"])
    assert not keeping.plan().blocked


def test_a_primary_identity_stays_unless_the_files_name_another(served):
    served.write(MODEL + "  _tenant.code: {namespace: Phone, primary: true}\n")
    served.apply()
    served.ingest("Members")
    served.write(MODEL)
    assert "keep_extras" in served.plan().changes[0].remedy
    served.configure(KEEPING)
    assert served.plan().changes == []
    served.edit("mail: Email", "mail: {namespace: Email, primary: true}")
    assert "change-key" in rules(served.plan())
    assert served.plan().blocked


def test_absent_deletes_a_resource_with_the_extras_that_use_it(served):
    served.write(EXPERIMENT)
    served.apply()
    served.configure(KEEPING)
    served.write(MODEL + "---\nkind: fieldgroup\ntitle: Trial\nabsent: true\n")
    plan = served.plan()
    assert rules(plan) == ["delete-resource", "detach-fieldgroup", "remove-descriptor"]
    served.apply(allow=rules(plan))
    assert sorted(group["title"] for group in served.listing("fieldgroups")) == ["Contact", "Loyalty"]
    assert (served.plan().changes, served.plan().extras) == ([], EXTRAS - 2)


@pytest.mark.parametrize("flags", [[], ["--overwrite"]])
def test_a_pull_without_titles_takes_no_experiment(keeping, flags):
    before = files(keeping)
    result = keeping.run("pull", *flags)
    assert (result.exit_code, files(keeping)) == (0, before)
    assert 'skipped "Loyalty": it has extras' in result.stdout
    assert 'skipped "Trial": it has no file' in result.stdout


def test_the_pull_that_drift_advises_takes_the_extras_and_says_so(keeping):
    extras = json.loads(keeping.run("drift", "--format", "json").stdout)["environments"][0]["extras"]
    result = keeping.run(*shlex.split(re.search("`schemasync (.*)`", extras[-1]["remedy"])[1]))
    assert "may hold experiments" in result.stdout
    assert (keeping.plan().changes, keeping.plan().extras) == ([], 0)


def test_check_is_unaffected(keeping, tmp_path):
    earlier = tmp_path / "earlier"
    (earlier / "schemas").mkdir(parents=True)
    (earlier / "schemasync.yaml").write_text(KEEPING)
    (earlier / "schemas" / "model.yaml").write_text(EXPERIMENT)
    result = keeping.run("check", "--against", earlier, "--env", "dev")
    assert result.exit_code == 3
    assert "keep_extras" not in result.stdout
