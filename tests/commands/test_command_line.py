import json
import os
import pty
import shlex
import subprocess
import sys
from contextlib import suppress

import jsonschema
import pytest
import yaml

from schemasync.emulator import Emulator, serve
from schemasync.model.rules import RULES
from schemasync.reports.rules_text import rules_page
from tests.support import EXAMPLE, NS, REPOSITORY

COMMAND = [sys.executable, "-m", "schemasync"]


@pytest.fixture
def example(served):
    served.copy_example()
    served.apply()
    return served


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plan", "--nope"], "No such option"),
        (["check"], "Missing option"),
        (["plan", "--env", "dve"], "It has: dev"),
        (["plan", "--allow", "remove-feild"], "`remove-field`"),
        (["plan", "--target", "X"], 'no file defines "X"'),
        (["explain", "remove"], "There is no rule"),
        (["list", "things"], "use one of"),
        (["describe", "Nothing"], 'has no "Nothing"'),
        (["show", "missing.json"], "cannot be read"),
        (["plan", "--out", "schemasync.yaml"], "part of the project"),
        (["plan", "--out", "schemas/plan.json"], "part of the project"),
        (["init"], "exists already"),
        (["-C", "/no/such/folder", "plan"], "No such file"),
    ],
)
def test_bad_usage_exits_1_not_2(served, arguments, message):
    result = served.run(*arguments)
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr


def test_an_environment_must_be_chosen_among_several(workspace):
    workspace.configure("environments: {dev: {sandbox: dev}, prod: {sandbox: prod}}")
    assert "Choose an environment with --env (dev, prod)" in workspace.run("plan").stderr


def test_detailed_exit_codes(served):
    served.copy_example()
    assert [served.run("plan", *flags).exit_code for flags in ([], ["--detailed-exitcode"])] == [0, 2]
    served.apply()
    assert served.run("plan", "--detailed-exitcode").exit_code == 0


def test_a_plan_reads_like_terraform_s(example):
    example.edit("  faxNumber: string\n", "  floorArea: number\n", "stores.yaml")
    example.edit("offersPickup: boolean", "offersPickup: {type: boolean, title: Pickup}", "stores.yaml")

    lines = example.run("plan", "--allow", "remove-field").stdout.splitlines()

    assert lines[2:7] == [
        '~ fieldgroup "Store Details"',
        "    + _tenant.floorArea: number",
        '    + _tenant.offersPickup: title: "Pickup"',
        "    - _tenant.faxNumber: string  [remove-field: approved]",
        '    reaches "Stores"',
    ]
    assert lines[-1] == "Plan: 0 to add, 1 to change, 0 to delete."


def test_the_printed_allow_entry_approves_when_pasted(example):
    example.edit("  faxNumber: string\n", "", "stores.yaml")
    refused = example.run("plan")
    pasted = refused.stdout.partition("in schemasync.yaml:\n")[2].partition("\n\n")[0]

    example.configure(f"environments:\n  dev:\n    sandbox: dev\n{pasted}")

    assert (refused.exit_code, example.run("plan").exit_code) == (3, 0)


def test_list_and_describe(example):
    def listed(*arguments):
        return [
            entry["title"]
            for entry in json.loads(example.run("list", *arguments, "--format", "json").stdout)["resources"]
        ]

    assert listed("fieldgroups", "--search", "STORE") == ["Store Details"]
    assert listed("relational") == ["retail.products", "retail.stock_counts"]
    assert listed("class", "--standard", "--search", "profile") == ["XDM Individual Profile"]
    assert len(listed("mapper")) == 2

    described = json.loads(example.run("describe", "Loyalty Members", "--format", "json").stdout)
    types = {field["path"]: field["type"] for field in described["fields"]}
    assert (types["_tenant.card.expires"], types["person.name.firstName"]) == ("date", "string")
    assert "person.birthYear" not in types
    assert "primary identity (Email)" in example.run("describe", described["id"]).stdout
    assert "person.birthYear" in example.run("describe", f"{NS}/xdm/context/profile-person-details").stdout
    assert "member_no" in example.run("describe", "crmExport").stdout


def test_describe_falls_back_on_the_files(served):
    served.copy_example()
    output = served.run("describe", "Stores").stdout
    assert ("only in the files" in output, "_tenant.address.city" in output) == (True, True)


def test_explain_and_the_rules_page_come_from_the_table(workspace):
    for rule in RULES.values():
        assert rule.page in workspace.run("explain", rule.name).stdout
    assert (REPOSITORY / "docs" / "rules.md").read_text(encoding="utf-8") == rules_page(), "run `make docs`"


def test_init_wires_up_editors_and_applies_at_once(workspace, tmp_path):
    root = tmp_path / "new"
    assert workspace.run("init", root).exit_code == 0
    assert "Applied and verified" in workspace.run("-C", root, "apply", "--yes").stdout

    for path, others in (
        (root / "schemasync.yaml", EXAMPLE.glob("*.yaml")),
        (root / "schemas" / "loyalty.yaml", EXAMPLE.glob("*/*.yaml")),
    ):
        wired = path.parent / path.read_text().splitlines()[0].partition("$schema=")[2]
        validator = jsonschema.Draft202012Validator(json.loads(wired.read_text()))
        for document in (document for file in (path, *others) for document in yaml.safe_load_all(file.read_text())):
            validator.validate(document)
            assert not validator.is_valid(document | {"titel": "x"})
    assert not validator.is_valid({"kind": "datatype", "title": "D", "fields": {"a": "integer"}})


def test_the_next_step_of_init_can_be_pasted(workspace, tmp_path):
    root = tmp_path / "Ann's $new project"
    result = workspace.run("init", root)
    _, *arguments = shlex.split(result.stdout.partition("Next: ")[2])

    assert arguments == ["-C", str(root), "apply"]
    assert workspace.run(*arguments, "--yes").exit_code == 0


def test_init_replaces_nothing(workspace, tmp_path):
    root = tmp_path / "new"
    (root / "schemas").mkdir(parents=True)
    for name in (".gitignore", "schemas/mine.yaml"):
        (root / name).write_text("# mine")

    workspace.run("init", root)

    assert (root / ".gitignore").read_text() == "# mine"
    assert [path.name for path in (root / "schemas").iterdir()] == ["mine.yaml"]


def test_an_embedded_environment_has_the_namespaces_that_it_lists(workspace):
    workspace.copy_example()
    workspace.edit("{namespace: Phone}", "{namespace: crmId}", "loyalty.yaml")
    workspace.configure("environments: {local: {emulator: local.db, allow: [enable-profile]}}")
    assert "crmId, which does not exist" in workspace.run("plan").stderr

    workspace.configure("environments: {local: {emulator: local.db, allow: [enable-profile], namespaces: [crmId]}}")
    assert workspace.run("apply", "--yes").exit_code == 0


def test_colour_and_a_spinner_on_a_terminal_only(served):
    served.copy_example()
    environ = {**os.environ, **served.environ, "TERM": "xterm"}
    environ.pop("NO_COLOR", None)
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen([*COMMAND, "plan"], cwd=served.root, env=environ, stdout=theirs, stderr=theirs):
        os.close(theirs)
        with os.fdopen(ours, "rb", buffering=0) as terminal, suppress(OSError):
            while chunk := terminal.read(4096):
                shown += chunk

    assert b'\x1b[32m+ datatype "Payment Card"' in shown
    assert b"\x1b[?25l" in shown
    assert "\x1b" not in served.run("plan").output


def test_output_and_files_are_utf_8_whatever_the_locale(served):
    served.write("kind: datatype\ntitle: 会員 é\nfields: {a: int}")
    served.apply()
    (served.root / "schemas" / "model.yaml").unlink()
    environ = {**os.environ, **served.environ, "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}

    done = subprocess.run([*COMMAND, "pull"], cwd=served.root, env=environ, capture_output=True)

    assert "会員 é" in done.stdout.decode(), done.stderr
    assert list(served.resources()) == ["会員 é"]


def test_identity_namespaces_may_come_from_a_host_of_their_own(served):
    served.copy_example()
    with Emulator() as regional, serve(regional) as server:
        served.environ |= {"AEP_IDENTITY_URL": server.url}
        assert served.run("plan").exit_code == 0
        assert [request.path for request in regional.requests] == ["/data/core/idnamespace/identities"]

    served.environ |= {"AEP_IDENTITY_URL": "http://example.invalid"}
    assert "AEP_IDENTITY_URL must use https" in served.run("plan").stderr
