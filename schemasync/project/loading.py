"""Reading a folder of definitions, collecting every problem on the way."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

from schemasync.errors import InvalidFilesError, InvalidValueError, Problem
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.locations import Location
from schemasync.model.refs import Ref, fold
from schemasync.model.renaming import with_includes_resolved
from schemasync.model.resources import Resource
from schemasync.project.attachments import Attachments
from schemasync.project.definitions import Definitions
from schemasync.project.example_files import example_files
from schemasync.project.native import is_native, read_native, unwrap
from schemasync.project.short_form import PartlyReadError, read_short
from schemasync.project.sources import Item, Source
from schemasync.project.specs import SPECS
from schemasync.syntax import Document, read_file

_MAX_UNRECOGNISED = 1000
_IN_PROJECT = (
    "Add `kind:` if it is meant as one, or move it out of the schemas folder. "
    "From there, `schemasync import FILE --as sample` (or `--as json-schema`) makes definitions of it. "
    "If it holds example records, name it under its schema's `records`."
)
_WHEN_IMPORTING = "Name the file itself, with `--as sample` if it holds records or `--as json-schema` if it is one."


def load_definitions(
    paths: Iterable[Path], root: Path, importing: bool = False, environment: str | None = None
) -> Definitions:
    """Read these files. `root` is the folder that messages are relative to, and that attachments must stay inside.

    With `importing`, live documents of the kinds outside the registry are set aside under `extracted`.
    With `environment`, the documents that are not for it are set aside under `elsewhere`.
    """
    definitions = Definitions(environment=environment)
    attachments = Attachments(root)
    others: list[Item] = []
    for item in _items(paths, root, definitions):
        if "kind" in item.data:
            _add_short(item, attachments, definitions)
        else:
            others.append(item)
    if attachments.paths:
        others = [item for item in others if item.path.resolve() not in attachments.paths]
    read_native([item for item in others if is_native(item.data)], definitions)
    others = [item for item in others if not is_native(item.data)]
    if importing:
        _report_unrecognised(_set_aside_extracted(others, definitions), _WHEN_IMPORTING, definitions)
    else:
        _report_unrecognised(others, _IN_PROJECT, definitions)
    _resolve_includes(definitions)
    _check_titles(definitions)
    _check_identities(definitions)
    return definitions


def display_name(path: Path, root: Path) -> str:
    """Return a file's name as messages show it."""
    if path.is_relative_to(root):
        path = path.relative_to(root)
    return path.as_posix()


def _items(paths: Iterable[Path], root: Path, definitions: Definitions) -> Iterator[Item]:
    """Yield the items of the files, apart from those files that a schema names as its example records."""
    items: dict[Path, list[Item]] = {}
    problems: dict[Path, list[Problem]] = {}
    for path in paths:
        try:
            items[path] = list(_items_of_file(path, read_file(path, display_name(path, root))))
        except InvalidFilesError as error:
            items[path], problems[path] = [], error.problems
    examples = _example_paths(chain.from_iterable(items.values()), root)
    for path, found in items.items():
        # A pattern that is too wide must not hide a definition.
        if examples and path.resolve() in examples and not any(map(_is_definition, found)):
            continue
        definitions.problems += problems.get(path, [])
        yield from found


def _example_paths(items: Iterable[Item], root: Path) -> set[Path]:
    paths: set[Path] = set()
    for item in items:
        if "records" in item.data and _is_definition(item):
            files, _ = example_files(item, root)
            paths.update(file.path for file in files)
    return paths


def _is_definition(item: Item) -> bool:
    if "kind" in item.data:
        return str(item.data["kind"]) in SPECS and "title" in item.data
    return is_native(item.data)


def _items_of_file(path: Path, documents: list[Document]) -> Iterator[Item]:
    """Yield a file's items. A file of other data may have millions, and the first few are enough to refuse it."""
    unrecognised = 0
    for document in documents:
        for prefix, data in unwrap(document.data):
            item = Item(path, document, prefix, data if isinstance(data, dict) else {})
            yield item
            if "kind" not in item.data and not is_native(item.data):
                unrecognised += 1
            if unrecognised == _MAX_UNRECOGNISED:
                return


def _add_short(item: Item, attachments: Attachments, definitions: Definitions) -> None:
    try:
        resource = read_short(item.data, item.document, item.prefix, partial(attachments.read, item.path.parent))
    except InvalidFilesError as error:
        definitions.problems += error.problems
        definitions.unreadable.add(str(item.data.get("title")))
        if isinstance(error, PartlyReadError):
            definitions.partly_read.append((error.resource, Source(item)))
    else:
        definitions.add(resource, Source(item))


def _set_aside_extracted(items: list[Item], definitions: Definitions) -> list[Item]:
    """Keep the documents that a kind outside the registry knows as its own, and return the other items."""
    others = []
    for item in items:
        kind = next((name for name, kind in EXTERNAL_KINDS.items() if kind.is_extracted(item.data)), None)
        if kind:
            definitions.extracted.setdefault(kind, []).append({"id": item.path.stem} | item.data)
        else:
            others.append(item)
    return others


def _report_unrecognised(items: list[Item], hint: str, definitions: Definitions) -> None:
    """Report each file that may be a mistyped definition, and note what else aepp extracted beside its XDM."""
    extractions = [item.path.parent for item in items if {"imsOrgId", "tenantId"} <= item.data.keys()]
    first_items: dict[Path, Item] = {}
    for item in items:
        first_items.setdefault(item.path, item)
    extracted: dict[Path, list[Item]] = {}
    for path, item in first_items.items():
        folder = next((folder for folder in extractions if path.is_relative_to(folder)), None)
        if folder and path.suffix == ".json":
            extracted.setdefault(folder / path.relative_to(folder).parts[0], []).append(item)
        else:
            definitions.problems.append(Problem("this is neither a definition nor XDM", hint, item.position()))
    for first, *rest in extracted.values():
        message = "skipped: extracted by aepp, but not XDM"
        if rest:
            message += f", like {len(rest)} more beside it"
        definitions.notes.append(Problem(message, "", first.position()))


def _resolve_includes(definitions: Definitions) -> None:
    for ref, resource in definitions.by_ref.items():
        try:
            definitions.by_ref[ref] = with_includes_resolved(resource, definitions.by_ref)
        except InvalidValueError as error:
            definitions.problems.append(error.problem(definitions.locate(Location(ref, "include"))))
            definitions.unreadable.update(included.name for included in resource.includes)


def _check_titles(definitions: Definitions) -> None:
    """Report each title, present or previous, that could stand for two resources of one kind."""
    owners: dict[tuple[str, str], Ref] = {}
    for ref, resource in definitions.by_ref.items():
        owner = owners.setdefault((ref.kind, fold(ref.name)), ref)
        if owner != ref and resource.shares_environment(definitions.by_ref[owner]):
            message = f'"{ref}" differs from "{owner}" only in letter case or spaces'
            hint = "The registry may take them for one title. Retitle one of the two."
            definitions.problems.append(Problem(message, hint, definitions.locate(Location(ref))))
    for ref, resource in definitions.by_ref.items():
        for title in resource.previous_titles:
            owner = owners.setdefault((ref.kind, fold(title)), ref)
            if owner != ref and resource.shares_environment(definitions.by_ref[owner]):
                message = f'the previous title "{title}" also stands for "{owner}"'
                hint = "Apply the retitle first, then remove it from previous_titles before the title is used again."
                definitions.problems.append(Problem(message, hint, definitions.locate(Location(ref))))


def _check_identities(definitions: Definitions) -> None:
    """Report two definitions of a kind outside the registry that their service could not tell apart."""
    seen: dict[Hashable, Resource] = {}
    for ref, resource in definitions.by_ref.items():
        kind = EXTERNAL_KINDS.get(resource.kind)
        if kind is None or kind.identity(resource) is None:
            continue
        earlier = seen.setdefault((kind.name, kind.identity(resource)), resource)
        if earlier is not resource and resource.shares_environment(earlier):
            problem = kind.duplicate(resource, earlier)
            definitions.problems.append(replace(problem, position=definitions.locate(Location(ref))))
