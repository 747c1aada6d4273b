import json

import pytest

from schemasync.emulator import Emulator, Fault, Lag
from schemasync.workflows.doctor.diagnosis import Diagnosis
from schemasync.workflows.doctor.probe import probe
from schemasync.workflows.doctor.scratch import Scratch
from tests.support import NS, SANDBOX, Workspace


def contents(space):
    space.emulator.lag = 0
    with space.sandbox() as sandbox:
        found = sandbox.catalog.documents() + sandbox.registry.descriptors()
    for collection in ("schemas", "fieldgroups", "datatypes"):
        found += space.listing(collection)
    return found


def probed(space):
    diagnosis = Diagnosis()
    with space.connection() as connection:
        probe(connection, diagnosis)
    return diagnosis


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, ("refused", "accepted", "accepted")),
        ({"lock_trigger": "data"}, ("accepted", None, "accepted")),
        ({"lock_hidden_fields": True}, ("refused", "refused", "accepted")),
        ({"refuse_doubtful": True}, ("refused", "accepted", "refused")),
        ({"lag": Lag(2, 2, 2, unit="reads")}, ("refused", "accepted", "accepted")),
    ],
)
def test_the_probe_tells_registries_apart_and_leaves_nothing(tmp_path, settings, expected):
    space = Workspace(tmp_path, Emulator(**settings))
    diagnosis = probed(space)
    seen = {answer.name: answer.seen for answer in diagnosis.probes}
    assert [check.details for check in diagnosis.checks if check.status != "ok"] == []
    assert (seen["empty-dataset"], seen["hidden-field"], seen["remove-described"]) == expected
    assert contents(space) == []


def test_ctrl_c_cleans_up_also_after_a_killed_run_but_spares_a_lookalike(tmp_path, monkeypatch):
    space = Workspace(tmp_path)
    with monkeypatch.context() as killed:
        killed.setattr(Scratch, "clean_up", lambda _: [])
        probed(space)
    lookalike = {"$id": f"{NS}/acme/datatypes/1", "title": "schemasync probe 0123456789ab 1", "type": "object"}
    space.emulator.load([lookalike], SANDBOX)

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Scratch, "patch", interrupt)
    with pytest.raises(KeyboardInterrupt):
        probed(space)
    assert [found["$id"] for found in contents(space)] == [lookalike["$id"]]


@pytest.mark.parametrize(("sandbox", "flags"), [("prod", ["--yes"]), ("dev", [])])
def test_the_probe_needs_consent_and_a_development_sandbox(tmp_path, sandbox, flags):
    space = Workspace(tmp_path)
    space.configure(f"environments:\n  dev: {{sandbox: {sandbox}}}\n")
    with space.served():
        assert space.run("doctor", "--probe", *flags).exit_code == 1
    assert space.writes() == []


def test_a_healthy_sandbox_passes_and_is_only_read(tmp_path):
    space = Workspace(tmp_path)
    space.write("kind: datatype\ntitle: Note\nfields: {text: string}\n")
    space.apply()
    space.emulator.requests.clear()
    with space.served():
        result = space.run("doctor")
    assert result.exit_code == 0, result.output
    assert "would pull back unchanged: 1" in result.output
    assert space.writes() == []


@pytest.mark.parametrize("failing", ["/ims/", "/dataSets", "/auditlog", "/schemaregistry", "/sandbox-management"])
def test_json_holds_nothing_private(tmp_path, failing):
    space = Workspace(tmp_path, Emulator(tenant_id="plantedtenant"))
    space.configure("environments:\n  plantedenv: {sandbox: plantedbox}\n")
    field = {"type": "string", "meta:novelty": 1, "meta:plantedField": 1, "plantedKey": 1}
    properties = {"plantedField": field, "plantedLink": {"$ref": f"{NS}/plantedtenant/datatypes/plantedgone"}}
    document = {"$id": f"{NS}/plantedtenant/datatypes/plantedid", "title": "Planted Title", "properties": properties}
    space.emulator.load([document], "plantedbox")
    space.emulator.inject(Fault("403", path=failing, times=99))
    with space.served():
        result = space.run("doctor", "--format", "json")
    report = json.loads(result.stdout)
    assert result.exit_code == 1
    assert "planted" not in result.stdout.lower()
    assert all(check["fix"] for check in report["checks"] if check["status"] == "failed")
    if failing == "/dataSets":
        assert (report["unknown_keys"], report["withheld"]) == (["meta:novelty"], 2)
