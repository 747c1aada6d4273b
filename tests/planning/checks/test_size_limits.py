"""A large model passes, and one that expands without bound is refused."""

import json
import resource
import subprocess
import sys

import pytest

from tests.support import PROFILE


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
