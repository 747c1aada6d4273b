"""Neither the secret nor a token gets into anything that the command line prints or saves."""

import json

import pytest
from werkzeug.wrappers import Response

from schemasync.emulator import Fault
from tests.applying.models import SMALL


@pytest.fixture
def secrets(rig, monkeypatch):
    """The client secret, and each token that has been issued so far."""
    rig.write(SMALL)
    found, answer = [rig.environ["AEP_CLIENT_SECRET"]], rig.emulator._gateway.issue_token

    def issue_token(request):
        reply = answer(request)
        found.append(reply.json["access_token"])
        return reply

    monkeypatch.setattr(rig.emulator._gateway, "issue_token", issue_token)
    return found


def assert_hidden(secrets, rig, *results):
    saved = [path.read_text(encoding="utf-8") for path in rig.root.rglob("*") if path.is_file()]
    everything = "".join([*saved, *(result.output for result in results)])
    assert len(secrets) > 1 and not [secret for secret in secrets if secret in everything]


def test_debug_logs_plans_and_the_work_folder_hold_none(rig, secrets):
    planned = [rig.run("--debug", "plan", "--out", "p.json", "--format", style) for style in ("json", "markdown")]
    rig.emulator.inject(Fault("expire-token", method="POST", path="/datatypes"))
    rig.emulator.inject(Fault("drop", method="POST", path="/schemas", times=100))
    failed = rig.run("--debug", "apply", "--digest", json.loads(planned[0].stdout)["digest"])
    assert failed.exit_code == 1 and "POST /ims/token/v3 -> 200" in failed.stderr
    assert list(rig.root.glob(".schemasync/unfinished/*"))
    assert_hidden(secrets, rig, *planned, failed)


@pytest.mark.parametrize(("path", "status"), [("/identities", 403), ("/stats", 500), ("/descriptors", 400)])
def test_a_server_that_quotes_them_is_censored(rig, secrets, path, status):
    def quote_them(request, answer):
        body = json.dumps({"title": "Refused", "detail": " and ".join(secrets[:1] + secrets[-1:])})
        return request.reply(Response(body, status)) if request.path.endswith(path) else answer()

    rig.emulator.hook = quote_them
    results = [rig.run("--debug", "plan", "--out", "p.json"), rig.run("--debug", "apply", "--yes")]
    assert all("[hidden] and [hidden]" in result.output for result in results)
    assert_hidden(secrets, rig, *results)


@pytest.mark.parametrize("moment", ["reading", "writing"])
def test_an_unexpected_error_shows_its_place_and_not_its_text(rig, secrets, moment):
    def break_down(request, answer):
        if request.writes if moment == "writing" else request.method == "GET":
            raise RuntimeError(*secrets)
        return answer()

    rig.emulator.hook = break_down
    result = rig.run("--debug", "apply", "--yes")
    assert result.exit_code == 1 and "This is a bug in schemasync: RuntimeError" in result.output
    assert_hidden(secrets, rig, result)


@pytest.mark.parametrize("name", ["AEP_CLIENT_ID", "AEP_CLIENT_SECRET", "AEP_ORG_ID"])
@pytest.mark.parametrize("value", [None, ""])
def test_a_missing_credential_is_one_line(rig, name, value):
    rig.write(SMALL)
    rig.environ[name] = value
    result = rig.run("apply", "--yes")
    (line,) = result.output.splitlines()
    assert result.exit_code == 1 and line.startswith("error: ") and name in line and not rig.emulator.requests


@pytest.mark.parametrize("environment", ["{}", "{sandbox: ''}"])
def test_a_missing_sandbox_name_sends_nothing(rig, environment):
    rig.configure(f"environments: {{dev: {environment}}}")
    result = rig.run("apply", "--yes")
    assert result.exit_code == 1 and "sandbox" in result.stderr.splitlines()[0] and not rig.emulator.requests
