import json
import traceback

import pytest

from schemasync.errors import ConfigError
from schemasync.platform import connect, load_credentials
from tests.platform.fakes import CREDENTIALS, SECRET

ENVIRON = {"AEP_CLIENT_ID": "client", "AEP_CLIENT_SECRET": SECRET, "AEP_ORG_ID": "ORG@AdobeOrg"}
FLAT = {"ORG_ID": "FILE@AdobeOrg", "CLIENT_ID": "filed", "CLIENT_SECRETS": ["first", "second"], "SCOPES": ["a", "b"]}
AEPP = {"org_id": "FILE@AdobeOrg", "client_id": "filed", "secret": "first", "scopes": "a, b", "sandbox-name": "prod"}
OAUTH = {"oauth_server_to_server": {"client_id": "filed", "client_secrets": ["first"], "scopes": ["a", "b"]}}


def project(*credentials):
    return {"project": {"org": {"ims_org_id": "FILE@AdobeOrg"}, "workspace": {"details": {"credentials": credentials}}}}


def saved(tmp_path, content):
    file = tmp_path / "credentials.json"
    file.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    return file


def refusal(environ, file=None):
    with pytest.raises(ConfigError) as caught:
        load_credentials(environ, file)
    assert "\n" not in str(caught.value)
    assert SECRET not in "".join(traceback.format_exception(caught.value)) + repr(caught.value.__context__)
    return str(caught.value)


def test_defaults_are_adobes_hosts_and_sample_scopes():
    credentials = load_credentials(ENVIRON)
    assert credentials.base_url == "https://platform.adobe.io"
    assert credentials.token_url == "https://ims-na1.adobelogin.com/ims/token/v3"
    assert "additional_info.projectedProductContext" in credentials.scopes.split(",")


def test_everything_missing_is_named_in_one_line():
    message = refusal({"AEP_CLIENT_ID": " "})
    assert all(name in message for name in (*ENVIRON, "AEP_ACCESS_TOKEN", "--credentials"))


def test_only_what_is_missing_is_named():
    message = refusal({**ENVIRON, "AEP_ORG_ID": ""})
    assert "AEP_ORG_ID" in message
    assert "AEP_CLIENT" not in message


def test_a_pasted_token_stands_in_for_the_secret():
    credentials = load_credentials({**ENVIRON, "AEP_CLIENT_SECRET": "", "AEP_ACCESS_TOKEN": "Bearer abc.def\r\n"})
    assert credentials.access_token == "abc.def"


def test_repr_shows_no_secret():
    shown = repr(load_credentials({**ENVIRON, "AEP_ACCESS_TOKEN": "abc.def"}))
    assert SECRET not in shown
    assert "abc.def" not in shown


@pytest.mark.parametrize("variable", [*ENVIRON, "AEP_ACCESS_TOKEN"])
@pytest.mark.parametrize("junk", ["\n", "é", "\x1b", " "])
def test_a_garbled_value_is_named_but_not_quoted(variable, junk):
    assert variable in refusal({**ENVIRON, variable: f"{SECRET}{junk}x"})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("document", [FLAT, AEPP, project({"api_key": {}}, OAUTH)], ids=["flat", "aepp", "project"])
def test_every_file_shape_reads_the_same(tmp_path, document, encoding):
    found = load_credentials({}, saved(tmp_path, json.dumps(document).encode(encoding)))
    assert (found.client_id, found.client_secret, found.org_id) == ("filed", "first", "FILE@AdobeOrg")
    assert found.scopes == "a,b"


def test_the_file_wins_and_a_leftover_token_is_ignored(tmp_path):
    found = load_credentials({**ENVIRON, "AEP_ACCESS_TOKEN": "leftover"}, saved(tmp_path, FLAT))
    assert (found.client_id, found.client_secret, found.access_token) == ("filed", "first", "")


def test_variables_fill_the_gaps_of_a_file(tmp_path):
    found = load_credentials(ENVIRON, saved(tmp_path, {**FLAT, "CLIENT_SECRETS": []}))
    assert (found.client_id, found.client_secret) == ("filed", SECRET)


def test_a_file_cannot_choose_a_host(tmp_path):
    hosts = dict.fromkeys(["base_url", "token_url", "AEP_BASE_URL", "oauthTokenEndpointV2"], "https://other.test")
    assert "other.test" not in repr(load_credentials({}, saved(tmp_path, {**AEPP, **hosts})))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f'{{"secret": "{SECRET}",\n}}'.encode(), "not valid JSON (line"),
        (f'{{"secret": "{SECRET}é"}}'.encode("cp1252"), "UTF-8 or UTF-16"),
        (b"[" * 100_000, "JSON"),
        (b" " * 2_000_000, "larger than"),
        ([SECRET], "not a JSON object"),
        ({"secret": {"value": SECRET}}, "secret must be text"),
        ({"secret": SECRET}, "AEP_CLIENT_ID, AEP_ORG_ID"),
        (project({"jwt": {"client_secret": SECRET}}), "no OAuth Server-to-Server credential"),
    ],
    ids=["syntax", "code page", "deep", "large", "array", "type", "incomplete", "jwt"],
)
def test_an_unusable_file_is_explained(tmp_path, content, expected):
    message = refusal({}, saved(tmp_path, content))
    assert "credentials.json" in message
    assert expected in message


def test_an_absent_file_is_an_error_even_with_variables(tmp_path):
    assert "cannot read" in refusal(ENVIRON, tmp_path / "absent.json")


@pytest.mark.parametrize("base", ["http://127.0.0.1:8080", "http://localhost:8080", "https://[::1]:8080"])
def test_a_loopback_registry_issues_its_own_tokens(base):
    credentials = load_credentials({**ENVIRON, "AEP_BASE_URL": f"{base}/"})
    assert (credentials.base_url, credentials.token_url) == (base, f"{base}/ims/token/v3")


def test_the_token_url_can_be_set():
    hosts = {"AEP_BASE_URL": "http://localhost:1", "AEP_TOKEN_URL": "http://localhost:2/token"}
    assert load_credentials({**ENVIRON, **hosts}).token_url == "http://localhost:2/token"


@pytest.mark.parametrize("variable", ["AEP_BASE_URL", "AEP_TOKEN_URL"])
@pytest.mark.parametrize(
    "url",
    [
        "http://registry.test",
        "http://localhost.registry.test",
        "registry.test",
        "ftp://localhost",
        "https://",
        "https://registry.test:port",
        "https://registry.test:99999",
        "https://registry.test?a=b",
        "https://me:password@registry.test",
    ],
)
def test_an_unsafe_or_malformed_host_is_refused(variable, url):
    message = refusal({**ENVIRON, variable: url})
    assert variable in message
    assert "password" not in message


@pytest.mark.parametrize("name", ["", " ", "Prod", "my sandbox", "dev\n", "dév", "../prod"])
def test_a_sandbox_needs_a_wellformed_name(name):
    with pytest.raises(ConfigError, match="sandbox name") as caught:
        connect(CREDENTIALS, name)
    assert "\n" not in str(caught.value)


def test_parallelism_is_at_least_one():
    with pytest.raises(ConfigError, match="parallelism"):
        connect(CREDENTIALS, "dev", parallelism=0)
