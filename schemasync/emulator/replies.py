"""Replies, and refusals in the error shape of each service."""

import uuid
from datetime import UTC, datetime
from typing import NamedTuple

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json, dump

NOT_FOUND_CODES = {
    "classes": 1010,
    "mixins": 1011,
    "schemas": 1012,
    "datatypes": 1013,
    "behaviors": 1014,
    "unions": 1015,
    "descriptors": 1016,
}


class SubError(NamedTuple):
    """One entry of a refusal's `sub-errors`: where in the body, and why."""

    path: str
    message: str


class Refusal(Exception):
    """Ends a request with an error reply, and undoes whatever it wrote."""

    def __init__(self, status: int, body: Json) -> None:
        super().__init__(body.get("detail") or body.get("description") or body.get("message"))
        self.status = status
        self.body = body

    def response(self) -> Response:
        return reply(self.body, self.status)


def reply(body: object, status: int = 200) -> Response:
    return text_reply(dump(body), status)


def text_reply(text: str, status: int = 200) -> Response:
    return Response(text, status, content_type="application/json")


def timestamp() -> str:
    return datetime.now(UTC).strftime("%m-%d-%Y %H:%M:%S")


def registry_error(code: int, status: int, title: str, detail: str, report: Json | None = None) -> Refusal:
    if report is None:
        report = {"sub-errors": []}
    return Refusal(
        status,
        {
            "type": f"http://ns.adobe.com/aep/errors/XDM-{code}-{status}",
            "title": title,
            "status": status,
            "report": {
                "registryRequestId": str(uuid.uuid4()),
                "timestamp": timestamp(),
                "detailed-message": detail,
                **report,
            },
            "detail": detail,
        },
    )


def invalid(*errors: SubError) -> Refusal:
    """Refuse a body that fails validation. As at Adobe, only `sub-errors` gives the reason."""
    return registry_error(4000, 400, "Validation error", "The request is not valid.", _report("validation", errors))


def descriptor_error(reason: str, code: int = 4000) -> Refusal:
    report = {"additionalDetails": [{"errorReason": reason}]}
    return registry_error(code, 400, "Descriptor validation error", "The descriptor is not valid.", report)


def breaking_change(detail: str, *errors: SubError) -> Refusal:
    return registry_error(1536, 400, "Breaking change violation", detail, _report("breaking", errors))


def not_found(kind: str, resource_id: str) -> Refusal:
    detail = f"The resource {resource_id} was not found."
    return registry_error(NOT_FOUND_CODES.get(kind, 1017), 404, "Resource not found", detail)


def gateway_error(code: str, message: str) -> Refusal:
    return Refusal(int(code[:3]), {"error_code": code, "message": message})


def plain_error(status: int, title: str, detail: str) -> Refusal:
    """Refuse in the older error shape, for the services and cases that have no published code."""
    return Refusal(status, {"type": "/placeholder/type/uri", "status": status, "title": title, "detail": detail})


def bad_request(detail: str) -> Refusal:
    return plain_error(400, "BadRequestError", detail)


def missing(detail: str) -> Refusal:
    return plain_error(404, "NotFoundError", detail)


def _report(error_type: str, errors: tuple[SubError, ...]) -> Json:
    entries = [
        {"path": error.path or "/", "type": error_type, "arguments": [], "message": error.message} for error in errors
    ]
    return {"sub-errors": entries}
