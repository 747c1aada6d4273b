"""No text from a file, an argument or a service becomes a line that a CI runner obeys."""

import json
import re

import pytest
from werkzeug.wrappers import Response

from tests.support import PROFILE

TEXTS = ["a\n::error::x", "a\r \xa0::error::x", "::error::x", "a ##[error]x"]
OUR_ANNOTATION = re.compile(r"::(error|warning|notice) (file=[^:,]+,line=\d+,)?title=[^:,]+::")
FORMATS = ["text", "markdown", "json", "github"]


def run(rig, *arguments):
    """Run a command, and fail on any line that a runner would obey."""
    result = rig.run(*arguments)
    assert "This is a bug" not in result.output
    assert "##[" not in result.output
    for stream, may_annotate in ((result.stdout, "github" in arguments), (result.stderr, False)):
        for line in stream.splitlines():
            if not (may_annotate and OUR_ANNOTATION.match(line)):
                assert not line.lstrip().startswith("::"), (arguments, line)
    return result


def write_model(rig, text, **fields):
    group = {"kind": "fieldgroup", "title": text, "description": text, "fields": {"id": "string", **fields}}
    schema = {"kind": "schema", "title": f"{text}s", "class": PROFILE, "fieldgroups": [text]}
    rig.write(f"{json.dumps(group)}\n---\n{json.dumps(schema)}")


@pytest.mark.parametrize("text", TEXTS, ids=ascii)
def test_titles_and_descriptions(rig, text):
    write_model(rig, text, note={"type": "string", "description": text})
    assert run(rig, "--debug", "apply", "--yes").exit_code == 0
    assert json.loads(run(rig, "describe", text, "--format", "json").stdout)["description"] == text
    for command in (["list"], ["graph"], ["describe", text], ["describe", text, "--format", "markdown"]):
        assert run(rig, *command).exit_code == 0

    write_model(rig, text)
    assert [run(rig, "plan", "--format", name).exit_code for name in FORMATS] == [3] * 4
    rig.ingest(f"{text}s", name=text)
    assert [run(rig, "plan", "--format", name).exit_code for name in FORMATS] == [3] * 4
    assert [run(rig, "drift", "--format", name).exit_code for name in FORMATS] == [2] * 4
    assert run(rig, "pull").exit_code == 0


@pytest.mark.parametrize("text", TEXTS, ids=ascii)
def test_error_messages(rig, text):
    for command in (["explain", text], ["describe", text], ["plan", text], ["plan", "--env", text], ["show", text]):
        result = run(rig, *command)
        assert (result.exit_code, "error" in result.stderr) == (1, True)
    assert run(rig, "emulator", "ingest", text, "--db", "local.db").exit_code == 1

    write_model(rig, "Group", note=text)
    assert [run(rig, "plan", "--format", name).exit_code for name in FORMATS] == [1] * 4


@pytest.mark.parametrize("text", TEXTS, ids=ascii)
@pytest.mark.parametrize("as_json", [True, False])
def test_the_error_replies_of_a_service(rig, text, as_json):
    body = json.dumps({"title": text, "detail": text}) if as_json else text
    refusal = Response(body, 400, mimetype="application/json" if as_json else "text/plain")
    write_model(rig, "Group")

    rig.emulator.hook = lambda request, answer: request.reply(refusal) if request.writes else answer()
    result = run(rig, "--debug", "apply", "--yes")
    assert (result.exit_code, "Failed:" in result.stdout) == (1, True)

    rig.emulator.hook = lambda request, answer: answer() if "/ims/" in request.path else request.reply(refusal)
    for command in ("plan", "drift"):
        assert [run(rig, command, "--format", name).exit_code for name in FORMATS] == [1] * 4
