"""Who is calling, and which hosts: from the environment and an optional credentials file."""

import ipaddress
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import httpx

from schemasync.errors import ConfigError
from schemasync.platform.credential_file import read_credential_file

BASE_URL = "https://platform.adobe.io"
TOKEN_PATH = "/ims/token/v3"
TOKEN_URL = f"https://ims-na1.adobelogin.com{TOKEN_PATH}"
SCOPES = "openid,session,AdobeID,read_organizations,additional_info.projectedProductContext"

_FIELDS = ("client_id", "client_secret", "org_id", "scopes", "access_token")


@dataclass(frozen=True, kw_only=True)
class Credentials:
    """A client secret, a ready-made token, or both. An empty `token_url` means the usual one for `base_url`."""

    client_id: str
    org_id: str
    client_secret: str = field(default="", repr=False)
    access_token: str = field(default="", repr=False)
    scopes: str = SCOPES
    base_url: str = BASE_URL
    token_url: str = ""
    #: Identity Service is documented on regional hosts too. Empty means `base_url`.
    identity_url: str = ""

    def __post_init__(self) -> None:
        missing = _missing(vars(self))
        if missing:
            raise ConfigError(f"Credentials are missing: set {missing}, or pass --credentials FILE.")
        # The HTTP library would refuse such a header with an error that quotes it.
        garbled = [_variable(name) for name in _FIELDS if not re.fullmatch(r"[!-~]*", getattr(self, name))]
        if garbled:
            raise ConfigError(
                f"There is a space, a line break or a character outside ASCII in {', '.join(garbled)}. "
                "Copy the value again from Adobe's Developer Console."
            )
        base = _checked_url("AEP_BASE_URL", self.base_url)
        object.__setattr__(self, "base_url", str(base).rstrip("/"))
        if not self.token_url:
            # A local registry issues its own tokens, and its made-up secret must not go to Adobe.
            token_url = self.base_url + TOKEN_PATH if is_loopback(base.host) else TOKEN_URL
            object.__setattr__(self, "token_url", token_url)
        _checked_url("AEP_TOKEN_URL", self.token_url)
        identity = _checked_url("AEP_IDENTITY_URL", self.identity_url or self.base_url)
        object.__setattr__(self, "identity_url", str(identity).rstrip("/"))


def load_credentials(environ: Mapping[str, str], file: Path | None = None) -> Credentials:
    """Read credentials from `file`, and the rest from the `AEP_*` variables. Hosts come from variables alone."""
    values = {
        name: environ.get(_variable(name), "").strip() for name in (*_FIELDS, "base_url", "token_url", "identity_url")
    }
    if file is not None:
        stored = {name: value.strip() for name, value in read_credential_file(file).items()}
        if stored.get("client_secret"):
            # A token left in the shell may belong to another client or org.
            values["access_token"] = ""
        values.update((name, value) for name, value in stored.items() if value)
        missing = _missing(values)
        if missing:
            raise ConfigError(f"{file}: credentials are missing: add them to the file or set {missing}.")
    return Credentials(
        client_id=values["client_id"],
        org_id=values["org_id"],
        client_secret=values["client_secret"],
        access_token=re.sub(r"(?i)^bearer +", "", values["access_token"]),
        scopes=",".join(values["scopes"].replace(",", " ").split()) or SCOPES,
        base_url=values["base_url"] or BASE_URL,
        token_url=values["token_url"],
        identity_url=values["identity_url"],
    )


def http_url(text: str) -> httpx.URL | None:
    """Parse an http or https URL. Returns None if the text is not one."""
    try:
        url = httpx.URL(text)
        usable = url.scheme in ("http", "https") and bool(url.host) and 0 <= (url.port or 0) <= 65535
    except (httpx.InvalidURL, ValueError):
        return None
    return url if usable else None


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _variable(name: str) -> str:
    return f"AEP_{name.upper()}"


def _missing(values: Mapping[str, str]) -> str:
    present = {
        "AEP_CLIENT_ID": values["client_id"],
        "AEP_CLIENT_SECRET (or AEP_ACCESS_TOKEN)": values["client_secret"] or values["access_token"],
        "AEP_ORG_ID": values["org_id"],
    }
    return ", ".join(name for name, value in present.items() if not value)


def _checked_url(variable: str, text: str) -> httpx.URL:
    """Parse a URL, and check that a secret may be sent there. Errors do not quote it, as it could hold a password."""
    url = http_url(text)
    if url is None or re.search(r"[\s?#@]", text):
        raise ConfigError(f"{variable} must be a URL like https://host/path, with no user name, query or fragment.")
    if url.scheme == "http" and not is_loopback(url.host):
        raise ConfigError(f"{variable} must use https: plain http is for loopback (127.0.0.1, localhost) only.")
    return url
