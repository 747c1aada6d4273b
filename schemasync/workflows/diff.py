"""`diff`: two sandboxes side by side, whatever the files say. It never writes."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Literal

from pydantic import Field

from schemasync.errors import PlatformError, SchemasyncError
from schemasync.kinds import EXTERNAL_KINDS, KIND_NOUNS
from schemasync.kinds.interface import ExternalKind
from schemasync.model.alignment import same_descriptor
from schemasync.model.edits import Action, Edit
from schemasync.model.paths import dotted
from schemasync.model.refs import Kind, Ref, by_title
from schemasync.model.resources import Resource
from schemasync.observing.snapshot import whole_snapshot
from schemasync.planning.diff.comparison import respelled
from schemasync.planning.diff.resources import resource_edits
from schemasync.planning.diff.wording import as_difference, describe
from schemasync.planning.plan import Data
from schemasync.platform import Sandbox
from schemasync.project.project import Project
from schemasync.workflows.connection import Connection, Progress, connect
from schemasync.xdm.layout import MalformedError, is_ad_hoc
from schemasync.xdm.live import Live, Snapshot, read_live
from schemasync.xdm.names import Dialect, title_of
from schemasync.xdm.resources import read_resource

DIFF_FORMAT = 1

#: Only in the `left` sandbox, only in the `right` one, or `different` in the two.
Side = Literal["left", "right", "different"]
_SIDES: dict[Action, Side] = {"remove": "left", "add": "right", "change": "different"}


class SandboxDifference(Data):
    resource: str
    kind: str
    path: str = ""
    side: Side
    #: Where it has an arrow, that leads from the left sandbox to the right one.
    detail: str


class ComparedEnvironment(Data):
    environment: str
    sandbox: str
    #: What could not be read, and so was not compared.
    errors: list[str] = Field(default_factory=list)


class Diff(Data):
    format: int = DIFF_FORMAT
    status: Literal["same", "different", "error"] = "same"
    left: ComparedEnvironment
    right: ComparedEnvironment
    differences: list[SandboxDifference] = Field(default_factory=list)


@dataclass
class _Contents:
    """What one sandbox holds, by kind and identity."""

    resources: dict[tuple[Kind, Hashable], Resource] = field(default_factory=dict)
    unreadable: set[tuple[Kind, Hashable]] = field(default_factory=set)
    unreadable_kinds: set[Kind] = field(default_factory=set)


def diff(
    project: Project,
    left: str,
    right: str,
    *,
    credentials: str | Path | None = None,
    parallelism: int | None = None,
    progress: Progress | None = None,
) -> Diff:
    """Compare two environments. What either one could not show is an error, and never a difference."""
    result = Diff(left=_compared(project, left), right=_compared(project, right))
    open_environment = partial(connect, project, credentials=credentials, parallelism=parallelism, progress=progress)
    sides = []
    for environment in (result.left, result.right):
        try:
            with open_environment(environment.environment) as connection:
                sides.append(_read(connection, environment.errors))
        except SchemasyncError as error:
            environment.errors.append(str(error))
    if len(sides) == 2:
        result.differences = list(_differences(*sides))
        result.differences.sort(key=lambda found: (list(KIND_NOUNS).index(found.kind), found.resource, found.path))
    if result.left.errors or result.right.errors:
        result.status = "error"
    elif result.differences:
        result.status = "different"
    return result


def _compared(project: Project, env: str) -> ComparedEnvironment:
    name = project.config.environment_name(env)
    return ComparedEnvironment(environment=name, sandbox=project.config.environments[name].sandbox_name)


def _read(connection: Connection, errors: list[str]) -> _Contents:
    sandbox, contents = connection.sandbox, _Contents()
    connection.progress.status(f'Reading the sandbox "{sandbox.name}"')
    snapshot = whole_snapshot(sandbox)
    live = read_live(snapshot, _names_without_ids(snapshot))
    codes = _namespace_codes(sandbox, live)
    for ref, resource in live.resources.items():
        if connection.project.ignores(live.title(ref)):
            continue
        reason = live.unreadable.get(ref)
        if live.is_partly_hidden(ref):
            reason = "this credential may not see all of its fields"
        if reason:
            errors.append(f'The {KIND_NOUNS[resource.kind]} "{ref}" was not compared: {reason}.')
            contents.unreadable.add((ref.kind, ref.name))
        else:
            contents.resources[ref.kind, ref.name] = respelled(resource, codes)
    for kind in EXTERNAL_KINDS.values():
        if not kind.keeps_title:
            continue
        try:
            _add_external(contents, kind, connection, live)
        except PlatformError as error:
            errors.append(f"No {kind.noun} was compared: {error}")
            contents.unreadable_kinds.add(kind.name)
    return contents


def _names_without_ids(snapshot: Snapshot) -> dict[str, Ref]:
    """Name each resource that is not ad hoc. Those that share a title are numbered in the order of their fields."""
    titles = {}
    for resource_id, document in snapshot.documents.items():
        if not is_ad_hoc(document):
            titles[resource_id] = by_title(snapshot.kinds[resource_id], title_of(document) or "Untitled")
    dialect = Dialect(f"_{snapshot.tenant}", refs=titles)

    def outline(resource_id: str) -> list[str]:
        try:
            resource = read_resource(snapshot.documents[resource_id], snapshot.kinds[resource_id], dialect, "")
        except MalformedError:
            return []
        fields = [f"{dotted(path)} {describe(child)}" for path, child in resource.root.named_fields(())]
        return sorted([*fields, *map(str, resource.references())])

    counts = Counter(titles.values())
    names = dict(titles)
    numbers: Counter[Ref] = Counter()
    for resource_id in sorted((found for found in titles if counts[titles[found]] > 1), key=outline):
        ref = titles[resource_id]
        numbers[ref] += 1
        if numbers[ref] > 1:
            names[resource_id] = Ref(f"{ref.name} (number {numbers[ref]} of that title)", ref.kind)
    return names


def _namespace_codes(sandbox: Sandbox, live: Live) -> dict[str, str]:
    """Map namespace ids to codes, if any descriptor names one by id."""
    for resource in live.resources.values():
        for descriptor in resource.descriptors.values():
            if any(name.isdigit() for name in descriptor.namespaces):
                return {str(namespace.id): namespace.code for namespace in sandbox.namespaces.list()}
    return {}


def _add_external(contents: _Contents, kind: ExternalKind, connection: Connection, live: Live) -> None:
    copies: Counter[Hashable] = Counter()
    for document in kind.fetch(connection.sandbox):
        title = kind.title_of(document)
        if connection.project.ignores(title) or not kind.is_custom(document):
            continue
        resource = kind.from_live(document, title or "Untitled", live.dialect)
        if any(_is_left_out(ref, connection, live) for ref in resource.references()):
            continue
        identity = kind.identity(resource)
        copies[identity] += 1
        contents.resources[kind.name, (identity, copies[identity])] = resource


def _is_left_out(ref: Ref, connection: Connection, live: Live) -> bool:
    document = live.snapshot.documents.get(live.ids.get(ref, ref.name))
    return document is not None and (is_ad_hoc(document) or connection.project.ignores(title_of(document)))


def _differences(left: _Contents, right: _Contents) -> Iterator[SandboxDifference]:
    unreadable = left.unreadable | right.unreadable
    unreadable_kinds = left.unreadable_kinds | right.unreadable_kinds
    for key, resource in (right.resources | left.resources).items():
        if key in unreadable or key[0] in unreadable_kinds:
            continue
        findings: list[tuple[str, Side, str]]
        if key not in right.resources:
            findings = [("", "left", f"the whole {KIND_NOUNS[resource.kind]}")]
        elif key not in left.resources:
            findings = [("", "right", f"the whole {KIND_NOUNS[resource.kind]}")]
        else:
            findings = list(_compare(resource, right.resources[key]))
        for path, side, detail in findings:
            yield SandboxDifference(resource=resource.title, kind=resource.kind, path=path, side=side, detail=detail)


def _compare(left: Resource, right: Resource) -> Iterator[tuple[str, Side, str]]:
    """Yield the path, side and wording of each difference between two versions of a resource."""
    if left.kind != right.kind:
        yield "", "different", f"{KIND_NOUNS[left.kind]} -> {KIND_NOUNS[right.kind]}"
        return
    edits = _edits(left, right)
    if not edits and not left.in_registry:
        # Such a kind may overlook what its second argument leaves open.
        for edit in _edits(right, left):
            yield from _worded(_reversed(edit))
    for edit in edits:
        yield from _worded(edit)


def _edits(before: Resource, after: Resource) -> list[Edit]:
    return [edit for edit in resource_edits(before, after) if not _is_only_spelling(edit)]


def _reversed(edit: Edit) -> Edit:
    opposites: dict[Action, Action] = {"add": "remove", "remove": "add", "change": "change"}
    return replace(edit, action=opposites[edit.action], before=edit.after, after=edit.before)


def _is_only_spelling(edit: Edit) -> bool:
    if edit.subject == "descriptor" and edit.action == "change":
        return same_descriptor(edit.before, edit.after) or same_descriptor(edit.after, edit.before)
    return edit.subject == "setting" and edit.name == "spelling"


def _worded(edit: Edit) -> Iterator[tuple[str, Side, str]]:
    path = dotted(edit.path)
    if edit.subject == "field name":
        yield path, "left", describe(edit.before)
        yield dotted((*edit.path[:-1], edit.name)), "right", describe(edit.after)
    else:
        yield path, _side(edit), as_difference(edit)


def _side(edit: Edit) -> Side:
    if edit.subject in ("deprecated", "profile"):
        return "right" if edit.after else "left"
    if edit.subject == "value" and edit.after is None:
        return "left"
    if edit.subject == "value" and edit.before is None:
        return "right"
    return _SIDES[edit.action]
