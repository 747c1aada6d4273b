"""Identity namespaces. One is known by its code, in any letter case, and can be neither changed nor deleted."""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from schemasync.errors import Problem
from schemasync.kinds.interface import ExternalKind, Observed, ReadAttachment, Report, Request
from schemasync.model.edits import Edit
from schemasync.model.fields import Json
from schemasync.model.locations import Location
from schemasync.model.resources import Resource
from schemasync.syntax.specs import DefinitionSpec, Text
from schemasync.xdm.names import Dialect

if TYPE_CHECKING:
    from schemasync.platform import Sandbox

#: Our word for each type that Adobe's UI offers. Any other word is sent as it is written.
_TYPES = ("cross-device", "cookie", "device", "email", "phone", "non-people")
# Adobe's API description allows only letters and digits, but its own codes have `_` and `.`.
_CODE = re.compile(r"[A-Za-z0-9_.-]+")
_TYPO_SIMILARITY = 0.75


class NamespaceSpec(DefinitionSpec):
    """An identity namespace. Once it is created, it can be neither changed nor deleted."""

    kind: Literal["namespace"]
    code: Text = Field(description="What identities name it by. It is its identity, in any letter case.")
    type: Text = Field(description=f"One of {', '.join(_TYPES)}, or Adobe's own word.")
    description: str | None = None


@dataclass(frozen=True)
class Settings:
    """Only the identity and the type are compared, since nothing can be changed after the create."""

    code: str = field(compare=False)
    type: str = field(compare=False)
    description: str = field(compare=False)
    compared: tuple[str, str]

    @classmethod
    def of(cls, code: str, id_type: str, description: str | None) -> "Settings":
        word = _our_word(id_type)
        return cls(code, word if word in _TYPES else id_type, description or "", (code.lower(), word))


class Namespace(ExternalKind):
    name = "namespace"
    noun = "identity namespace"
    folder = "namespaces"
    shape = '>"{}"]'
    spec = NamespaceSpec
    rules = ("create-namespace", "change-namespace")
    phase = "first"
    pulled = "when used"

    def read(self, spec: NamespaceSpec, resource: Resource, report: Report, read_attachment: ReadAttachment) -> None:
        resource.settings = Settings.of(spec.code, spec.type, spec.description)
        if not _CODE.fullmatch(spec.code) or spec.code.isdecimal():
            hint = "Use letters and digits, with at least one letter. `_`, `.` and `-` are known to work too."
            report(("code",), f'"{spec.code}" cannot be the code of a namespace', hint)
        meant = get_close_matches(_our_word(spec.type), _TYPES, 1, _TYPO_SIMILARITY)
        if meant and resource.settings.type not in _TYPES:
            report(("type",), f'there is no namespace type "{spec.type}"', f"Did you mean {meant[0]}?")

    def write(self, resource: Resource) -> Json:
        settings: Settings = resource.settings
        keys = {"code": settings.code, "type": settings.type, "description": settings.description}
        return {key: value for key, value in keys.items() if value}

    def identity(self, resource: Resource) -> Hashable | None:
        return str(resource.settings.code.lower())

    def duplicate(self, resource: Resource, earlier: Resource) -> Problem:
        message = f'the namespace "{resource.title}" has the same code as "{earlier.title}"'
        return Problem(message, "Codes ignore letter case. Keep one of the two, or give it another code.")

    def namespace_code(self, resource: Resource) -> str | None:
        return str(resource.settings.code)

    def fetch(self, sandbox: "Sandbox") -> list[Json]:
        return sandbox.namespaces.documents()

    def observe(self, sandbox: "Sandbox", wanted: Sequence[Resource], dialect: Dialect) -> Observed:
        documents = self.fetch(sandbox)
        by_code = {document["code"].lower(): document for document in documents}
        # Display names are unique too, so a new code under a name that is taken is an edit of that namespace.
        by_name = {document.get("name"): document for document in documents}
        observed = Observed()
        for resource in wanted:
            document = by_code.get(self.identity(resource)) or by_name.get(resource.title)
            if document:
                observed.documents[resource.ref] = document
                live = self.from_live(document, resource.title, dialect)
                same = live.settings == resource.settings
                observed.resources[resource.ref] = replace(resource, absent=False) if same else live
        observed.others = [document for document in documents if document not in observed.documents.values()]
        return observed

    def title_of(self, document: Json) -> str:
        return str(document.get("name") or document["code"])

    def id_of(self, document: Json) -> str:
        return str(document["code"])

    def is_extracted(self, document: Json) -> bool:
        return all(isinstance(document.get(key), str) for key in ("code", "idType"))

    def is_custom(self, document: Json) -> bool:
        return bool(document.get("custom", document.get("namespaceType") != "Standard"))

    def from_live(self, document: Json, title: str, dialect: Dialect) -> Resource:
        description = str(document.get("description") or "")
        return Resource(self.name, title, settings=Settings.of(document["code"], _type_of(document), description))

    def compare(self, before: Resource | None, after: Resource | None) -> Iterator[Edit]:
        if before and after:
            old, new = before.settings, after.settings
            if self.identity(before) != self.identity(after):
                yield _changed(after, "code", old.code, new.code)
            if _our_word(old.type) != _our_word(new.type):
                yield _changed(after, "type", old.type, new.type)
        elif before:
            yield Edit("change-namespace", "remove", Location(before.ref, "absent"), "resource", before=before)
        elif after:
            yield Edit("create-namespace", "add", Location(after.ref), "resource", after=after)

    def unblocked(self, before: Resource, after: Resource) -> Resource:
        old = before.settings
        code = after.settings.code if self.identity(before) == self.identity(after) else old.code
        return replace(after, settings=Settings.of(code, old.type, after.settings.description), absent=False)

    def contents(self, resource: Resource) -> Iterator[tuple[str, str]]:
        yield "code", resource.settings.code
        yield "type", resource.settings.type

    def steps(self, after: Resource, document: Json | None, dialect: Dialect) -> Iterator[Request]:
        settings: Settings = after.settings
        id_type = settings.type.upper().replace("-", "_") if settings.type in _TYPES else settings.type
        body = {"name": after.title, "code": settings.code, "idType": id_type}
        if settings.description:
            body["description"] = settings.description
        yield Request("create", body)

    def is_valid(self, request: Request) -> bool:
        if request.action != "create" or not request.body or request.id is not None or request.patch is not None:
            return False
        return all(isinstance(request.body.get(key), str) for key in ("name", "code", "idType"))

    def perform(self, sandbox: "Sandbox", request: Request) -> None:
        sandbox.namespaces.create(request.body or {})

    def verify(self, request: Request, documents: Sequence[Json]) -> list[Json]:
        wanted = _our_word(_type_of(request.body or {}))
        return [document for document in _with_code(request, documents) if _our_word(_type_of(document)) == wanted]

    def conflict(self, request: Request, documents: Sequence[Json]) -> str:
        for document in _with_code(request, documents):
            if not self.verify(request, [document]):
                return f"was created with the type {_type_of(document)}"
        return ""


def _our_word(id_type: str) -> str:
    """Spell a type one way. Adobe has `CROSS_DEVICE`, `Cross_device` and `cross_device`."""
    return re.sub(r"[\s_]", "-", id_type.strip().lower())


def _type_of(document: Json) -> str:
    return str(document.get("idType") or "unknown")


def _with_code(request: Request, documents: Sequence[Json]) -> list[Json]:
    code = (request.body or {})["code"].lower()
    return [document for document in documents if document["code"].lower() == code]


def _changed(resource: Resource, key: str, old: str, new: str) -> Edit:
    return Edit("change-namespace", "change", Location(resource.ref, "setting", setting=key), "value", old, new, key)
