"""Files as people save them, and files that a pull request should not get away with."""

import json
import resource
import subprocess
import sys

import pytest

from tests.support import PROFILE

CLEAN = f"""\
kind: fieldgroup
title: Fidélité 会員
classes: [{PROFILE}]
fields:
  "on": {{type: string, maxLength: 5}}
  type: {{type: string, maxLength: 5, enum: ["NO", "010"]}}
  description: date
"""
ANCHORED = f"""\
---
---
kind: fieldgroup
title: Fidélité 会員
classes: {PROFILE}
fields:
  on: &short {{type: string, maxLength: 5}}
  type:
    <<: *short
    enum: [NO, 010]
  description: date
---
# nothing here
"""


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("bom.yaml", CLEAN.encode("utf-8-sig")),
        ("wide.yaml", CLEAN.encode("utf-16")),
        ("windows.yml", CLEAN.replace("\n", "\r\n").encode()),
        ("LOUD.YAML", CLEAN.encode()),
        ("deep/er/anchors.yaml", ANCHORED.encode()),
    ],
)
def test_an_untidy_file_plans_like_a_clean_one(workspace, name, content):
    clean = workspace.write(CLEAN)
    digest = workspace.plan().digest
    clean.write_text("")
    workspace.write("", name).write_bytes(content)

    plan = workspace.plan()

    assert (plan.digest, len(plan.steps)) == (digest, 1)


@pytest.mark.parametrize(
    "name",
    ["../../secret.json", "{outside}", "link.json", "../.git/config.json", "../key.pem", "../creds.json", "a\\0.json"],
)
def test_a_mapper_uploads_nothing_but_a_json_file_of_the_project(served, tmp_path, name):
    outside = tmp_path / "secret.json"
    (served.root / ".git").mkdir()
    for path in (outside, served.root / ".git" / "config.json", served.root / "key.pem"):
        path.write_text('{"private": "do-not-leak"}')
    (served.root / "creds.json").write_text('{"CLIENT_SECRETS": ["do-not-leak"]}')
    if name == "link.json":
        (served.root / "schemas" / name).symlink_to(outside)
    served.write(f'kind: mapper\ntitle: M\nfile: "{name.format(outside=outside)}"')

    result = served.run("apply", "--yes")

    assert (result.exit_code, list(served.emulator.requests)) == (1, [])
    assert "schemas/model.yaml:3: error" in result.stderr
    assert "do-not-leak" not in result.output


def test_a_file_to_upload_may_lie_among_the_definitions(workspace):
    workspace.write(json.dumps({"title": "Row", "type": "object", "properties": {"a": {"type": "string"}}}), "row.json")
    workspace.write("kind: mapper\ntitle: M\nfile: row.json")

    assert list(workspace.resources()) == ["M"]


def test_a_ref_is_never_fetched_from_the_host_that_it_names(served):
    served.write("kind: datatype\ntitle: D\nfields:\n  a: {ref: 'https://example.invalid/x'}")

    result = served.run("plan")

    assert (result.exit_code, "not in the sandbox's standard library" in result.stderr) == (1, True)


def test_a_schema_of_ten_thousand_fields_applies(workspace):
    fields = "".join(f"  f{number}: {{type: string, title: Field {number}}}\n" for number in range(10_000))
    workspace.write(
        f"kind: fieldgroup\ntitle: G\nfields:\n{fields}---\nkind: schema\ntitle: S\nclass: {PROFILE}\nfieldgroups: [G]"
    )
    workspace.apply()
    workspace.edit("fields:", "fields:\n  last: int")

    assert [len(step.patch) for step in workspace.plan().steps] == [1]


def data_types(count, fields):
    return "---\n".join(
        f"kind: datatype\ntitle: T{n}\nfields: {fields(f'T{n + 1}') if n < count else '{a: int}'}\n"
        for n in range(count + 1)
    )


@pytest.mark.parametrize(
    ("text", "refusal"),
    [
        (data_types(40, lambda ref: f"{{a: {{ref: {ref}}}, b: {{ref: {ref}}}}}"), "more than 500,000 fields"),
        (data_types(2000, lambda ref: f"{{a: {{ref: {ref}}}}}"), "more than 100 levels"),
        (
            json.dumps(
                {"title": "T", "type": "object", "allOf": [{"$ref": "#/definitions/d0"}]}
                | {
                    "definitions": {
                        f"d{n}": {"properties": {k: {"$ref": f"#/definitions/d{n + 1}"} for k in "ab"}}
                        for n in range(40)
                    }
                    | {"d40": {}}
                }
            ),
            "more than 500,000 fields",
        ),
    ],
    ids=["doubling data types", "a chain of data types", "doubling definitions"],
)
def test_references_that_multiply_are_refused_under_a_cap(workspace, text, refusal):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    workspace.write(text)
    done = subprocess.run(
        [sys.executable, "-m", "schemasync", "validate"],
        cwd=workspace.root,
        capture_output=True,
        text=True,
        preexec_fn=cap,
    )

    assert (done.returncode, refusal in done.stderr) == (1, True), done.stderr
