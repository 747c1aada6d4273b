"""One API request, with everything that a handler needs to answer it."""

import json
import math
import uuid
from dataclasses import dataclass
from typing import Any

from werkzeug.wrappers import Request

from schemasync.emulator.json_values import Json, as_object, new_hex
from schemasync.emulator.lag import DelayedWrites
from schemasync.emulator.omissions import Omissions
from schemasync.emulator.registry.documents import LIBRARY_VERSION
from schemasync.emulator.replies import SubError, bad_request, invalid, plain_error
from schemasync.emulator.sandbox import Sandbox, now
from schemasync.emulator.strictness import Strictness


@dataclass(frozen=True)
class RequestContext:
    request: Request
    sandbox: Sandbox
    delayed: DelayedWrites
    strictness: Strictness
    omissions: Omissions
    repeat_cursor: bool = False

    @property
    def org(self) -> str:
        return self.sandbox.org or self.request.headers["x-gw-ims-org-id"]

    @property
    def client(self) -> str:
        return self.request.headers["x-api-key"]

    @property
    def user(self) -> str:
        return f"{self.client}@techacct.invalid"

    def body(self) -> Any:
        # Adobe refuses application/json-patch+json too, even on PATCH.
        if self.request.mimetype != "application/json":
            raise plain_error(415, "UnsupportedMediaTypeError", "Content-Type must be application/json.")
        return parse_json(self.request.get_data())

    def object_body(self) -> Json:
        body = self.body()
        if not isinstance(body, dict):
            raise invalid(SubError("", "The body must be a JSON object."))
        return body

    def number(self, name: str, default: int | None, lowest: int, highest: int = 10**9) -> int:
        """Read a whole number from the query. Without a default it is required."""
        text = self.request.args.get(name, "")
        if not text and default is not None:
            return default
        if not (text.isdecimal() and len(text) < 12 and lowest <= int(text) <= highest):
            raise bad_request(f"The query parameter {name} must be a whole number from {lowest} to {highest}.")
        return int(text)

    def metadata(self, previous: Json | None = None) -> Json:
        """Build the `meta:registryMetadata` of a document that this request writes."""
        earlier = as_object((previous or {}).get("meta:registryMetadata"))
        moment = now()
        return {
            "repo:createdDate": earlier.get("repo:createdDate", moment),
            "repo:lastModifiedDate": moment,
            "xdm:createdClientId": earlier.get("xdm:createdClientId", self.client),
            "xdm:lastModifiedClientId": self.client,
            "xdm:createdUserId": earlier.get("xdm:createdUserId", self.user),
            "xdm:lastModifiedUserId": self.user,
            "eTag": new_hex(64),
            "meta:globalLibVersion": LIBRARY_VERSION,
        }

    def signature(self) -> Json:
        """Return the keys that name the caller in the audit log."""
        return {"updatedUser": self.user, "imsOrg": self.org, "requestId": str(uuid.uuid4()), "clientId": self.client}


def parse_json(data: bytes) -> Any:
    try:
        return json.loads(data, parse_constant=_finite, parse_float=_finite)
    except ValueError as error:
        raise invalid(SubError("", f"The body is not JSON: {error}")) from error


def _finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(f"{text} is not a finite number")
    return value
