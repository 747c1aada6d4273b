import json
import shlex

import pytest

from schemasync.emulator import Fault
from tests.support import PROFILE

MODEL = f"""
    kind: fieldgroup
    title: Loyalty
    classes: [{PROFILE}]
    fields:
      tier: {{type: string, description: Ours.}}
    ---
    kind: schema
    title: Members
    class: {PROFILE}
    fieldgroups: [Loyalty]
"""
FIELDS = "/definitions/customFields/properties/_acme/properties"
ADD_FIELD = {"op": "add", "path": f"{FIELDS}/extra", "value": {"type": "string"}}


@pytest.fixture
def applied(served):
    served.write(MODEL)
    served.apply()
    return served


def drift(workspace, *arguments):
    workspace.emulator.requests.clear()
    result = workspace.run("drift", "--format", "json", *arguments)
    assert workspace.writes() == []
    return result.exit_code, json.loads(result.stdout)


def test_a_new_etag_is_no_drift(applied):
    applied.emulator.refresh_etags("dev")
    code, report = drift(applied)
    assert (code, report["status"], report["format"]) == (0, "clean", 1)


def test_each_side_is_told_apart_with_who_and_when(applied):
    applied.patch_live(
        "fieldgroups", "Loyalty", ADD_FIELD, {"op": "replace", "path": f"{FIELDS}/tier/description", "value": "Theirs."}
    )
    applied.edit("fields:", "fields:\n  planned: int")

    code, report = drift(applied)

    found = {d["path"]: d for d in report["environments"][0]["differences"]}
    assert code == 2
    assert {path: (d["side"], d["known_from"]) for path, d in found.items()} == {
        "_tenant.extra": ("sandbox", "audit log"),
        "_tenant.tier": ("different", "audit log"),
        "_tenant.planned": ("files", None),
    }
    with applied.sandbox() as sandbox:
        log = sandbox.registry.audit_log(applied.live("fieldgroups", "Loyalty")["$id"])
    assert found["_tenant.extra"]["changed_by"] in {entry["updatedUser"] for entry in log}
    assert found["_tenant.extra"]["changed_at"].startswith("20")
    assert "--allow remove-field" in found["_tenant.extra"]["remedy"]


def test_the_author_is_the_one_who_touched_that_field(applied):
    applied.patch_live("fieldgroups", "Loyalty", ADD_FIELD)
    applied.edit("title: Loyalty", "title: Loyalty\ndescription: Later.")
    applied.edit("fields:", "fields:\n  extra: string")
    assert applied.run("apply", "--yes").exit_code == 0
    last = applied.live("fieldgroups", "Loyalty")["meta:registryMetadata"]["xdm:lastModifiedUserId"]
    applied.edit("\n  extra: string", "")

    (difference,) = drift(applied)[1]["environments"][0]["differences"]

    assert difference["changed_by"] not in (None, last)


def test_metadata_stands_in_for_an_audit_log_that_cannot_be_read(applied):
    group = applied.patch_live("fieldgroups", "Loyalty", ADD_FIELD)
    applied.emulator.inject(Fault("403", path="auditlog"))

    code, report = drift(applied)

    (difference,) = report["environments"][0]["differences"]
    assert (code, difference["known_from"]) == (2, "metadata")
    assert difference["changed_by"] == group["meta:registryMetadata"]["xdm:lastModifiedUserId"]


def test_for_a_field_added_to_a_locked_schema_the_remedy_is_pull_alone_and_it_works(applied):
    applied.ingest("Members")
    applied.patch_live("fieldgroups", "Loyalty", ADD_FIELD)

    remedy = drift(applied)[1]["environments"][0]["differences"][0]["remedy"]

    assert "apply" not in remedy
    assert applied.run(*shlex.split(remedy.split("`")[1])[1:]).exit_code == 0
    assert drift(applied)[0] == 0


@pytest.mark.parametrize("path", ["/tenant/fieldgroups", "/tenant/descriptors", "/catalog/"])
def test_an_outage_is_neither_drift_nor_its_absence(applied, path):
    applied.patch_live("fieldgroups", "Loyalty", ADD_FIELD)
    applied.emulator.inject(Fault("403", path=path, times=2))

    code, report = drift(applied)

    assert (code, report["status"]) == (1, "error")
    assert "Drift is unknown" in applied.run("drift").stdout


def test_one_unreadable_environment_does_not_hide_the_others(applied):
    applied.configure("environments: {dev: {sandbox: dev}, prod: {sandbox: prod}}")
    applied.emulator.inject(Fault("403", path="/stats"))

    code, report = drift(applied, "--env", "dev", "--env", "prod")

    dev, prod = report["environments"]
    assert (code, bool(dev["errors"]), prod["errors"]) == (1, True, [])
    assert [(d["resource"], d["side"]) for d in prod["differences"]] == [("Loyalty", "files"), ("Members", "files")]


def test_unmanaged_resources_fail_the_job_only_on_request(applied):
    applied.write(MODEL.partition("    ---")[0])

    code, report = drift(applied)

    assert (code, [resource["title"] for resource in report["environments"][0]["unmanaged"]]) == (0, ["Members"])
    assert drift(applied, "--fail-on-unmanaged")[0] == 2
    applied.configure("environments: {dev: {sandbox: dev}}\nignore: [Mem*]")
    assert drift(applied, "--fail-on-unmanaged")[0] == 0


def test_text_says_what_is_there_not_what_a_write_would_do(applied):
    applied.patch_live(
        "fieldgroups", "Loyalty", {"op": "add", "path": f"{FIELDS}/tier/meta:status", "value": "deprecated"}
    )

    assert "only in the sandbox: _tenant.tier: deprecated\n" in applied.run("drift").stdout


def test_a_user_s_own_words_are_not_reworded(applied):
    note = {"op": "add", "path": f"{FIELDS}/tier/note", "value": "We no longer use it."}
    applied.patch_live("fieldgroups", "Loyalty", note)

    assert 'only in the sandbox: _tenant.tier: note: "We no longer use it."\n' in applied.run("drift").stdout
