"""Reads the JSON that Adobe's Developer Console downloads, flat or as a whole project, and aepp's config."""

import json
from pathlib import Path
from typing import Any

from schemasync.errors import ConfigError
from schemasync.platform.calls import Json, dig

MAX_BYTES = 1 << 20

# Hosts are left out on purpose: a file must not decide where the secret goes.
_KEY_NAMES = {
    "client_id": ("client_id", "api_key"),
    "client_secret": ("client_secrets", "client_secret", "secret"),
    "org_id": ("org_id", "ims_org_id"),
    "scopes": ("scopes",),
    "access_token": ("access_token",),
}


def read_credential_file(file: Path) -> dict[str, str]:
    """Read the values that the file holds, under the names of the `Credentials` fields."""
    document = _decode(file)
    if isinstance(document.get("project"), dict):
        document = _flatten(document["project"], file)
    entries = {key.lower(): value for key, value in document.items()}
    found = {}
    for name, keys in _KEY_NAMES.items():
        key = next((key for key in keys if entries.get(key)), None)
        if key is None:
            continue
        values = entries[key] if isinstance(entries[key], list) else [entries[key]]
        if not all(isinstance(value, str) for value in values):
            raise ConfigError(f"{file}: {key} must be text. Download the file again from Adobe's Developer Console.")
        # While a secret is being rotated there are two, and either works.
        found[name] = ",".join(values) if name == "scopes" else values[0]
    return found


def _decode(file: Path) -> Json:
    try:
        with file.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise ConfigError(f"{file}: cannot read the credentials file: {error.strerror}.") from None
    document: Any = None
    fault = "is not a JSON object"
    if len(content) > MAX_BYTES:
        fault = "is larger than 1 MB"
    else:
        try:
            # Given bytes, json tells UTF-8 from UTF-16 and skips a byte order mark.
            document = json.loads(content)
        except json.JSONDecodeError as error:
            fault = f"is not valid JSON (line {error.lineno}, column {error.colno})"
        except (ValueError, RecursionError):
            fault = "is not JSON in UTF-8 or UTF-16"
    if not isinstance(document, dict):
        # Raised out here because a decoding error carries the whole file, secret included.
        raise ConfigError(f"{file}: the credentials file {fault}. Download it again from Adobe's Developer Console.")
    return document


def _flatten(project: Json, file: Path) -> Json:
    listed = dig(project, "workspace", "details", "credentials")
    for credential in listed if isinstance(listed, list) else []:
        oauth = dig(credential, "oauth_server_to_server")
        if isinstance(oauth, dict):
            return {**oauth, "org_id": dig(project, "org", "ims_org_id")}
    raise ConfigError(
        f"{file}: the project has no OAuth Server-to-Server credential. "
        "Add one in Adobe's Developer Console and download the file again."
    )
