"""The Accept header, which chooses the form of a registry reply."""

import re
from dataclasses import dataclass

from schemasync.emulator.replies import registry_error
from schemasync.emulator.request_context import RequestContext

_MEDIA_TYPE = re.compile(r"application/vnd\.adobe\.(xed|xdm)((?:-[a-z0-9]+)*)\+json\s*(?:;\s*version=\s*([^;\s]+))?;?")
_LOOKUP_OPTIONS = {"full", "notext", "desc", "deprecatefield", "deprecated", "flat"}

_DESCRIPTOR_OPTIONS: tuple[set[str], ...] = (set(), {"id"}, {"link"})


@dataclass(frozen=True)
class Form:
    notation: str
    options: frozenset[str]
    version: str | None


def listing_form(context: RequestContext) -> Form:
    form = _parse(context)
    if form is None or form.version or not form.options <= {"id"}:
        detail = "A listing needs Accept: application/vnd.adobe.xed-id+json or xed+json, without a version."
        raise registry_error(1006, 400, "Accept header invalid", detail)
    return form


def lookup_form(context: RequestContext) -> Form:
    form = _parse(context)
    if form is None or not form.version:
        detail = "A lookup needs an Accept with a version, such as application/vnd.adobe.xed+json; version=1."
        raise registry_error(1007, 400, "Accept header invalid", detail)
    if not form.options <= _LOOKUP_OPTIONS:
        raise registry_error(1007, 406, "Not acceptable", "The resource is not offered in this format.")
    if form.version not in ("1", "1.0"):
        raise registry_error(1017, 404, "Resource not found", "Only the latest state of version 1 can be read.")
    return form


def descriptor_listing_form(context: RequestContext) -> Form:
    form = _parse(context)
    if form is None or form.version or form.notation != "xdm" or form.options - {"v2"} not in _DESCRIPTOR_OPTIONS:
        detail = "A descriptor listing needs Accept: application/vnd.adobe.xdm[-v2][-id|-link]+json, without a version."
        raise registry_error(1008, 400, "Accept header invalid", detail)
    return form


def check_descriptor_lookup(context: RequestContext) -> None:
    if _parse(context) not in (None, Form("xdm", frozenset(), None)):
        detail = "A descriptor lookup takes no Accept, or application/vnd.adobe.xdm+json without a version."
        raise registry_error(1009, 400, "Accept header invalid", detail)


def _parse(context: RequestContext) -> Form | None:
    for offer in context.request.headers.get("Accept", "").split(","):
        match = _MEDIA_TYPE.fullmatch(offer.strip())
        if match:
            return Form(match[1], frozenset(match[2].split("-")[1:]), match[3])
    return None
