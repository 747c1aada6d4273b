"""Data Prep's mapper schemas. The API may return no name, so a mapper is known by its source."""

import json
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field

from schemasync.errors import InvalidValueError, Problem
from schemasync.kinds.interface import ExternalKind, Observed, ReadAttachment, Report, Request
from schemasync.model.edits import Edit
from schemasync.model.fields import Json
from schemasync.model.locations import Location
from schemasync.model.refs import reference
from schemasync.model.resources import Resource
from schemasync.syntax import typed
from schemasync.syntax.specs import DefinitionSpec, Text
from schemasync.xdm.layout import dig
from schemasync.xdm.names import Dialect

if TYPE_CHECKING:
    from schemasync.platform import Sandbox

_CONTENT_TYPE = "application/vnd.adobe.xed-full+json;version=1"
_ID_LENGTH = 32
_SAMPLE_PREFIX = "SampleSchema:"
_NO_SUCH_NAME = "schemasync-probe-for-a-name-that-nothing-has"


class MapperSpec(DefinitionSpec):
    """A Data Prep mapper schema, from one of schema, json_schema, file and sample_id."""

    kind: Literal["mapper"]
    source: Text | None = Field(None, alias="schema", description="The title of a registry schema.")
    json_schema: dict[str, Any] | None = None
    file: Text | None = Field(None, description="A JSON file to upload, relative to this one.")
    sample_id: Text | None = None


@dataclass(frozen=True)
class Settings:
    """A mapper's source. None of these is set if the source is a registry schema."""

    sample_id: str | None = None
    content: Json | None = None
    upload_name: str | None = field(default=None, compare=False)


class Mapper(ExternalKind):
    name = "mapper"
    noun = "mapper schema"
    folder = "mappers"
    shape = '[/"{}"/]'
    spec = MapperSpec
    rules = ("change-mapper",)
    phase = "after tags"
    pulled = "once defined"
    keeps_title = False
    plan_format = 1

    def read(self, spec: MapperSpec, resource: Resource, report: Report, read_attachment: ReadAttachment) -> None:
        sources = [value for value in (spec.source, spec.json_schema, spec.file, spec.sample_id) if value is not None]
        if spec.absent and not sources:
            return
        resource.settings = Settings(spec.sample_id, typed(spec.json_schema))
        if len(sources) != 1:
            message = f'the mapper "{spec.title}" needs exactly one source'
            report((), message, "Give one of schema, json_schema, file and sample_id.")
        elif spec.source:
            resource.uses["schema"] = reference("schema", spec.source)
        elif spec.file:
            try:
                name, content = read_attachment(spec.file)
                resource.settings = Settings(content=content, upload_name=name)
            except InvalidValueError as error:
                report(("file",), error.message, error.hint)

    def write(self, resource: Resource) -> Json:
        if "schema" in resource.uses:
            return {"schema": resource.uses["schema"].name}
        if resource.settings.sample_id:
            return {"sample_id": resource.settings.sample_id}
        return {"json_schema": resource.settings.content}

    def identity(self, resource: Resource) -> Hashable | None:
        return json.dumps(self.write(resource), sort_keys=True) if resource.settings else None

    def duplicate(self, resource: Resource, earlier: Resource) -> Problem:
        message = f'the mapper "{resource.title}" has the same source as "{earlier.title}"'
        return Problem(message, "The API may return no name, so the two could not be told apart. Keep one.")

    def fetch(self, sandbox: "Sandbox") -> list[Json]:
        return sandbox.mappers.list()

    def look_up(self, sandbox: "Sandbox", document_id: str) -> Json | None:
        if len(document_id) == _ID_LENGTH and document_id.isalnum():
            return sandbox.mappers.get(document_id)
        return None

    def observe(self, sandbox: "Sandbox", wanted: Sequence[Resource], dialect: Dialect) -> Observed:
        observed = Observed(others=self.fetch(sandbox))
        unmatched = []
        for resource in wanted:
            copies = self.verify(_request(resource, dialect), observed.others) if resource.settings else []
            if copies:
                observed.resources[resource.ref] = replace(resource, absent=False)
                observed.documents[resource.ref] = copies[0]
                observed.others = [document for document in observed.others if document not in copies]
            else:
                unmatched.append(resource)
        for resource in unmatched:
            document = _find_by_name(sandbox, resource, observed.others)
            if document:
                observed.resources[resource.ref] = self.from_live(document, resource.title, dialect)
                observed.documents[resource.ref] = document
                observed.others.remove(document)
        return observed

    def title_of(self, document: Json) -> str:
        return str(document.get("name") or _content_title(document.get("jsonSchema")))

    def from_live(self, document: Json, title: str, dialect: Dialect) -> Resource:
        schema_id, content = dig(document, ("schemaRef", "id")), document.get("jsonSchema")
        if isinstance(schema_id, str):
            schema = dialect.read_ref(schema_id, "schema")
            return Resource(self.name, title, uses={"schema": schema}, settings=Settings())
        sample_id = document.get("sampleId")
        if not sample_id and _content_title(content).startswith(_SAMPLE_PREFIX):
            sample_id = _content_title(content).removeprefix(_SAMPLE_PREFIX)
        if sample_id:
            return Resource(self.name, title, settings=Settings(sample_id=str(sample_id)))
        return Resource(self.name, title, settings=Settings(content=content if isinstance(content, dict) else {}))

    def compare(self, before: Resource | None, after: Resource | None) -> Iterator[Edit]:
        if before and after:
            if (before.uses, before.settings) != (after.uses, after.settings):
                location = Location(after.ref, "setting", setting="schema")
                yield Edit("change-mapper", "change", location, "setting", before.settings, after.settings, "source")
        elif before:
            yield Edit("change-mapper", "remove", Location(before.ref, "absent"), "resource", before=before)
        elif after:
            yield Edit("create", "add", Location(after.ref), "resource", after=after)

    def contents(self, resource: Resource) -> Iterator[tuple[str, str]]:
        source = resource.uses.get("schema") or resource.settings.upload_name or resource.settings.sample_id
        yield "source", str(source or "a JSON Schema")

    def steps(self, after: Resource, document: Json | None, dialect: Dialect) -> Iterator[Request]:
        yield _request(after, dialect)

    def notes(self, created: Resource, observed: Observed, dialect: Dialect) -> Iterator[Problem]:
        # A mapper that was sent without a name cannot be traced once its source is edited.
        nameless = [document for document in observed.others if "schemaRef" not in document]
        if nameless and not created.uses:
            message = f'"{created.title}" is a new mapper, beside {len(nameless)} that no file stands for'
            hint = "If this is an edit of one of them, both will exist for good: mappers cannot be changed or deleted."
            yield Problem(message, hint)

    def is_valid(self, request: Request) -> bool:
        body = request.body
        if request.action != "create" or not body or request.id is not None or request.patch is not None:
            return False
        if "schemaRef" in body:
            return isinstance(dig(body, ("schemaRef", "id")), str)
        if "file" in body:
            return isinstance(body["file"], str) and isinstance(body.get("content"), dict)
        return isinstance(body.get("sampleId"), str) or isinstance(body.get("jsonSchema"), dict)

    def perform(self, sandbox: "Sandbox", request: Request) -> None:
        body = request.body or {}
        if "file" in body:
            sandbox.mappers.upload(body["file"], json.dumps(body["content"]).encode())
        else:
            sandbox.mappers.create(body)

    def verify(self, request: Request, documents: Sequence[Json]) -> list[Json]:
        body = request.body or {}
        return [document for document in documents if _is_made_from(self.from_live(document, "", Dialect()), body)]


def _request(resource: Resource, dialect: Dialect) -> Request:
    """Build the create request. An upload has `file` and `content` in place of a JSON body."""
    settings: Settings = resource.settings
    if "schema" in resource.uses:
        schema = {"id": dialect.write_ref(resource.uses["schema"]), "contentType": _CONTENT_TYPE}
        return Request("create", {"name": resource.title, "schemaRef": schema})
    if settings.sample_id:
        return Request("create", {"sampleId": settings.sample_id})
    if settings.upload_name:
        return Request("create", {"file": settings.upload_name, "content": settings.content})
    return Request("create", {"jsonSchema": settings.content})


def _is_made_from(live: Resource, body: Json) -> bool:
    """Tell whether a live mapper is what a request with this body creates."""
    settings: Settings = live.settings
    if "schemaRef" in body:
        return "schema" in live.uses and bool(live.uses["schema"].name == body["schemaRef"]["id"])
    if "sampleId" in body:
        return bool(settings.sample_id == body["sampleId"])
    if "file" not in body:
        return bool(settings.content == body["jsonSchema"])
    if settings.content == body["content"]:
        return True
    # Adobe's example echoes an upload, but the service may infer a schema from it, as it does for a sample.
    inferred = dig(settings.content, ("properties",))
    is_sample = "properties" not in body["content"]
    return is_sample and isinstance(inferred, dict) and inferred.keys() == body["content"].keys()


def _find_by_name(sandbox: "Sandbox", resource: Resource, candidates: list[Json]) -> Json | None:
    """Find a mapper with another source that has this one's name, or the same title inside its JSON Schema."""
    if not candidates:
        return None
    own_title = _content_title(resource.settings.content) if resource.settings else resource.title
    for document in candidates:
        if document.get("name") == resource.title:
            return document
        if own_title and "schemaRef" not in document and _content_title(document.get("jsonSchema")) == own_title:
            return document
    # A listing may hide names and yet filter by them. Asking for a name that nothing has shows whether it does.
    filtered = {document["id"] for document in sandbox.mappers.list(resource.title) if "name" not in document}
    found = next((document for document in candidates if document["id"] in filtered), None)
    if found and not sandbox.mappers.list(_NO_SUCH_NAME):
        return found
    return None


def _content_title(content: Any) -> str:
    title = dig(content, ("title",))
    return title if isinstance(title, str) else ""
