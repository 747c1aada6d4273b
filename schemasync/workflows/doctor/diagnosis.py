"""What doctor found. Text from a sandbox or an error goes only into `details`, which the JSON leaves out."""

import re
from typing import Literal

from pydantic import Field

from schemasync.errors import PlatformError, SchemasyncError
from schemasync.planning.plan import Data

DOCTOR_FORMAT = 1

_PUBLIC_CODE = re.compile(r"XDM-\d{4}(-\d{3})?|4\d{5}|invalid_client|unauthorized_client|invalid_scope")


class Check(Data):
    name: str
    status: Literal["ok", "warning", "failed", "not checked"]
    summary: str
    fix: str = ""
    http_status: int | None = None
    code: str | None = None
    details: list[str] = Field(default=[], exclude=True)


class Answer(Data):
    """What the registry did about one open question. `seen` is None if it could not be tried."""

    name: str
    question: str
    expected: str
    seen: str | None = None
    code: str | None = None
    details: list[str] = Field(default=[], exclude=True)


class Diagnosis(Data):
    format: int = DOCTOR_FORMAT
    status: Literal["ok", "failed"] = "ok"
    checks: list[Check] = Field(default_factory=list)
    unknown_keys: list[str] = Field(default_factory=list)
    unknown_descriptor_types: list[str] = Field(default_factory=list)
    #: How many more unknown keys and types there are, whose names may be private.
    withheld: int = 0
    probes: list[Answer] = Field(default_factory=list)

    def add(self, check: Check) -> None:
        self.checks.append(check)
        if check.status == "failed":
            self.status = "failed"

    def fail(self, name: str, summary: str, fix: str, error: SchemasyncError, needed: bool = True) -> None:
        """Add a check that met an error. It is only a warning if schemasync can work without it."""
        check = Check(name=name, status="failed", summary=summary, fix=fix, details=str(error).split("\n"))
        if not needed:
            check.status = "warning"
        if isinstance(error, PlatformError):
            check.http_status, check.code = error.status, public_code(error)
            if error.status == 401:
                check.fix = "The token was refused. Get a new one, or check the credential and AEP_SCOPES."
            elif error.status is None or error.status == 429 or error.status >= 500:
                check.fix = "Check the network, any proxy, AEP_BASE_URL and AEP_TOKEN_URL, and try again later."
        self.add(check)


def public_code(error: PlatformError) -> str | None:
    """Return the error's code if it has one of Adobe's forms. Any other may quote the request."""
    if error.code and _PUBLIC_CODE.fullmatch(error.code):
        return error.code
    return None
