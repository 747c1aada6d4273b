"""Catalog's datasets. Names need not be unique, so a dataset is known by its name and its schema together."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from schemasync.errors import PlatformError, Problem
from schemasync.kinds import dataset_requests as requests
from schemasync.kinds.interface import ExternalKind, Observed, ReadAttachment, Report, Request
from schemasync.model.descriptors import PRIMARY_KEY, VERSION
from schemasync.model.edits import Edit, action_of
from schemasync.model.fields import Json
from schemasync.model.graph import ResourceGraph
from schemasync.model.locations import Location
from schemasync.model.refs import TENANT_ID, fold, reference
from schemasync.model.resources import Resource
from schemasync.model.rules import RuleName
from schemasync.syntax.specs import DefinitionSpec, Text
from schemasync.xdm.names import Dialect

if TYPE_CHECKING:
    from schemasync.platform import Sandbox

_ID_LENGTH = 24


class DatasetSpec(DefinitionSpec):
    """A dataset. It is never deleted."""

    kind: Literal["dataset"]
    source: Text = Field(alias="schema", description="The title of its schema.")
    description: str | None = None
    profile: bool = Field(False, description="Enables it for Profile and Identity, which is never switched off.")
    upsert: bool = Field(False, description="Lets Profile take partial updates. It cannot be added later.")


@dataclass(frozen=True)
class Settings:
    profile: bool = False
    upsert: bool = False
    #: None leaves the live one as it is.
    description: str | None = None


class Dataset(ExternalKind):
    name = "dataset"
    noun = "dataset"
    folder = "datasets"
    shape = '[["{}"]]'
    spec = DatasetSpec
    rules = ("create-dataset", "enable-dataset", "change-dataset")
    phase = "last"
    pulled = "on request"

    def read(self, spec: DatasetSpec, resource: Resource, report: Report, read_attachment: ReadAttachment) -> None:
        resource.uses["schema"] = reference("schema", spec.source)
        resource.settings = Settings(spec.profile, spec.upsert, spec.description or None)
        if spec.upsert and not spec.profile:
            report(("upsert",), "upsert is a setting of Profile", "Add `profile: true`, or remove `upsert`.")

    def write(self, resource: Resource) -> Json:
        settings: Settings = resource.settings
        keys = {"description": settings.description, "profile": settings.profile, "upsert": settings.upsert}
        return {"schema": resource.uses["schema"].name} | {key: value for key, value in keys.items() if value}

    def identity(self, resource: Resource) -> Hashable | None:
        return fold(resource.title), resource.uses["schema"]

    def duplicate(self, resource: Resource, earlier: Resource) -> Problem:
        return Problem(f'the dataset "{resource.title}" has the name and schema of "{earlier.title}"', "Keep one.")

    def problems(self, resource: Resource, graph: ResourceGraph) -> Iterator[tuple[str, str, str]]:
        schema = graph.resources.get(resource.uses["schema"])
        if schema is None:
            return
        if schema.kind == "relational":
            if not (schema.of_type(PRIMARY_KEY) and schema.of_type(VERSION)):
                hint = f'Give "{schema.title}" a `primary_key` and a `version_field`.'
                yield "schema", "needs a schema that has a primary key and a version field", hint
            if resource.settings.profile:
                yield "profile", "cannot join Profile, because its schema is relational", "Remove `profile`."
        elif resource.settings.profile and not schema.profile:
            hint = f'Set `profile: true` on the schema "{schema.title}" too, or remove it here.'
            yield "profile", "cannot join Profile before its schema has", hint

    def fetch(self, sandbox: "Sandbox") -> list[Json]:
        return sandbox.catalog.documents()

    def look_up(self, sandbox: "Sandbox", document_id: str) -> Json | None:
        if len(document_id) == _ID_LENGTH and document_id.isalnum():
            return sandbox.catalog.dataset(document_id)
        return None

    def observe(self, sandbox: "Sandbox", wanted: Sequence[Resource], dialect: Dialect) -> Observed:
        documents = self.fetch(sandbox)
        by_name: dict[str, list[Json]] = {}
        for document in filter(requests.schema_id, documents):
            by_name.setdefault(fold(self.title_of(document)), []).append(document)
        observed = Observed()
        for resource in wanted:
            matches = _matches(resource, by_name, dialect)
            if len(matches) > 1:
                observed.problems[resource.ref] = _ambiguous(resource, matches)
            if matches:
                self._pair(resource, matches[0], dialect, observed)
        paired = {document["id"] for document in observed.documents.values()}
        observed.others = [document for document in documents if document["id"] not in paired]
        return observed

    def _pair(self, resource: Resource, document: Json, dialect: Dialect, observed: Observed) -> None:
        live = self.from_live(document, resource.title, dialect)
        if resource.settings.description is None:
            live.settings = replace(live.settings, description=None)
        observed.resources[resource.ref] = live
        observed.documents[resource.ref] = document
        if self.title_of(document) != resource.title.strip():
            observed.retitled[resource.ref] = self.title_of(document)

    def title_of(self, document: Json) -> str:
        return requests.name_of(document)

    def is_extracted(self, document: Json) -> bool:
        return bool(requests.schema_id(document)) and "tags" in document and "jsonSchema" not in document

    def is_custom(self, document: Json) -> bool:
        schema_id = requests.schema_id(document)
        return bool(TENANT_ID.fullmatch(schema_id)) and not schema_id.endswith("__union")

    def from_live(self, document: Json, title: str, dialect: Dialect) -> Resource:
        description = document.get("description")
        settings = Settings(*requests.profile_flags(document), str(description) if description else None)
        schema = dialect.read_ref(requests.schema_id(document), "schema")
        return Resource(self.name, title, uses={"schema": schema}, settings=settings)

    def compare(self, before: Resource | None, after: Resource | None) -> Iterator[Edit]:
        if after is None:
            if before:
                yield Edit("change-dataset", "remove", Location(before.ref, "absent"), "resource", before=before)
            return
        old: Settings = before.settings if before else Settings()
        new: Settings = after.settings
        if before is None:
            yield Edit("create-dataset", "add", Location(after.ref), "resource", after=after)
        elif before.uses != after.uses:
            yield _changed("change-dataset", after, "schema", before.uses["schema"].name, after.uses["schema"].name)
        if before and new.description not in (None, old.description):
            yield _changed("edit-text", after, "description", old.description, new.description)
        profile = Location(after.ref, "setting", setting="profile")
        if new.profile and not old.profile:
            yield Edit("enable-dataset", "add", profile, "profile", False, True)
        elif old.profile and not new.profile:
            yield Edit("change-dataset", "remove", profile, "profile", True, False)
        elif old.upsert != new.upsert:
            yield _changed("change-dataset", after, "upsert", old.upsert, new.upsert)

    def unblocked(self, before: Resource, after: Resource) -> Resource:
        settings: Settings = after.settings
        if before.settings.profile:
            settings = replace(settings, profile=True, upsert=before.settings.upsert)
        return replace(after, uses=before.uses, settings=settings, absent=False)

    def contents(self, resource: Resource) -> Iterator[tuple[str, str]]:
        yield "schema", resource.uses["schema"].name
        if resource.settings.upsert:
            yield "upsert", "takes partial updates"

    def steps(self, after: Resource, document: Json | None, dialect: Dialect) -> Iterator[Request]:
        settings: Settings = after.settings
        texts = {"name": after.title.strip()}
        if settings.description:
            texts["description"] = settings.description
        tags = requests.profile_tags(settings.upsert) if settings.profile else {}
        if document is None:
            yield requests.create(texts, dialect.write_ref(after.uses["schema"]), tags)
        else:
            yield requests.patch(document, texts, tags)

    def notes(self, created: Resource, observed: Observed, dialect: Dialect) -> Iterator[Problem]:
        schema_id = dialect.write_ref(created.uses["schema"])
        for document in observed.others:
            if requests.schema_id(document) == schema_id:
                name = self.title_of(document)
                message = f'"{created.title}" is a new dataset, beside "{name}" of the same schema, which has no file'
                yield Problem(message, "If you mean that one, list its name under `previous_titles`.")
                return

    def is_valid(self, request: Request) -> bool:
        return requests.is_valid(request)

    def perform(self, sandbox: "Sandbox", request: Request) -> None:
        if request.id is None:
            sandbox.catalog.create_dataset(request.body or {})
        else:
            sandbox.catalog.patch_dataset(request.id, request.patch or [])

    def is_too_early(self, request: Request, refusal: PlatformError) -> bool:
        # The union takes a minute or so to include a schema that has just got its tag.
        return requests.enables(request) and (refusal.status == 422 or "UPDAEM-089029" in (refusal.code or ""))

    def verify(self, request: Request, documents: Sequence[Json]) -> list[Json]:
        return requests.results(request, documents)

    def conflict(self, request: Request, documents: Sequence[Json]) -> str:
        return requests.conflict(request, documents)


def _matches(resource: Resource, by_name: dict[str, list[Json]], dialect: Dialect) -> list[Json]:
    """Find the datasets of its schema with its name or an earlier one. If none is, take a namesake of any schema."""
    schema_id = dialect.write_ref(resource.uses["schema"])
    names = [by_name.get(fold(title), []) for title in (resource.title, *resource.previous_titles)]
    for named in names:
        same = [document for document in named if requests.schema_id(document) == schema_id]
        if same:
            return same
    for named in names:
        if named:
            return named[:1]
    return []


def _ambiguous(resource: Resource, matches: list[Json]) -> Problem:
    ids = ", ".join(document["id"] for document in matches)
    message = f'the sandbox has {len(matches)} datasets named "{resource.title}" on this schema: {ids}'
    return Problem(message, "In Adobe's UI, rename or delete all but the one that this file stands for.")


def _changed(rule: RuleName, resource: Resource, key: str, old: object, new: object) -> Edit:
    return Edit(rule, action_of(old, new), Location(resource.ref, "setting", setting=key), "value", old, new, key)
