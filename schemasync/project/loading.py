"""Reading a folder of definitions, collecting every problem on the way."""

import json
import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from schemasync.errors import InvalidFilesError, Problem
from schemasync.model.resources import MapperSource, fold
from schemasync.model.spots import Spot
from schemasync.project.definitions import Definitions
from schemasync.project.native import is_native, read_native, unwrap
from schemasync.project.short_form import FlawedError, read_short
from schemasync.project.sources import Place, Source
from schemasync.syntax import Bare, inside, read_file, typed

_SECRET_KEY = re.compile(r"'(client_?secrets?|secret|access_token|private_key)':", re.IGNORECASE)


def load_definitions(paths: Iterable[Path], root: Path) -> Definitions:
    """`root` is the folder that messages are relative to, and that uploads must stay inside."""
    definitions = Definitions()
    uploads: set[Path] = set()
    others: list[Place] = []
    for path in paths:
        try:
            documents = read_file(path, display_name(path, root))
        except InvalidFilesError as error:
            definitions.problems += error.problems
            continue
        for document in documents:
            for prefix, data in unwrap(document.data):
                place = Place(path, document, prefix, data if isinstance(data, dict) else {})
                if "kind" in place.data:
                    _add_short(place, partial(_upload, path.parent, root, uploads), definitions)
                else:
                    others.append(place)
    others = [place for place in others if place.path.resolve() not in uploads] if uploads else others
    native = [place for place in others if is_native(place.data)]
    for place in native:
        if place.path.suffix.lower() != ".json":
            place.data = _typed_native(place.data)
    read_native(native, definitions)
    _name_strays([place for place in others if not is_native(place.data)], definitions)
    _check_titles(definitions)
    _check_mappers(definitions)
    return definitions


def display_name(path: Path, root: Path) -> str:
    return (path.relative_to(root) if path.is_relative_to(root) else path).as_posix()


def _add_short(place: Place, upload: "partial[MapperSource]", definitions: Definitions) -> None:
    try:
        definitions.add(read_short(place.data, place.document, place.prefix, upload), Source(place))
    except InvalidFilesError as error:
        definitions.problems += error.problems
        definitions.unreadable.add(str(place.data.get("title")))
        if isinstance(error, FlawedError):
            definitions.flawed.append((error.resource, Source(place)))


def _typed_native(value: Any, text: bool = False) -> Any:
    """Native XDM written as YAML: scalars get their JSON types, except where XDM expects text."""
    if isinstance(value, list):
        return [_typed_native(item, text) for item in value]
    if isinstance(value, dict):
        keys = {"title", "description", "note", "pattern", "required", "meta:enum", "xdm:namespace"}
        keys |= {"enum", "default"} if value.get("type") == "string" else set()
        return {
            key: _typed_native(item, (text and isinstance(item, str)) or (key in keys and not _is_field(item)))
            for key, item in value.items()
        }
    return str(value) if text and isinstance(value, Bare) else typed(value)


def _is_field(value: Any) -> bool:
    return isinstance(value, dict) and ("type" in value or "$ref" in value)


def _upload(folder: Path, root: Path, uploads: set[Path], name: str) -> MapperSource:
    """A pull request chooses this name, so it must not reach anything but a JSON file of the project."""
    if not name.isprintable() or len(name) > 1000:
        raise ValueError("this is no file name\nGive a path relative to this definition.")
    candidates = [path for path in (folder / name, root / name) if inside(root, path)]
    if not inside(root, folder / name):
        raise ValueError(f"{name} is outside the project\nOnly files inside the project are uploaded.")
    path = next((path for path in candidates if _is_file(path)), candidates[0]).resolve()
    hidden = any(part.startswith(".") for part in path.relative_to(root.resolve()).parts)
    if hidden or path.suffix.lower() != ".json" or not _is_file(path):
        raise ValueError(f"{name} is no JSON file of the project\nGive a .json file, relative to this definition.")
    uploads.add(path)
    documents = read_file(path, display_name(path, root.resolve()))
    if not documents or not isinstance(documents[0].data, dict):
        raise ValueError(f"{name} holds no JSON object\nUpload a JSON Schema or one sample record.")
    if _SECRET_KEY.search(repr(documents[0].data)):
        raise ValueError(f"{name} looks like a credentials file\nRemove the secret's key from it.")
    return MapperSource(content=documents[0].data, upload_name=path.name)


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _name_strays(places: list[Place], definitions: Definitions) -> None:
    """aepp's extraction also holds datasets, identities and the like. Any other stray may be a mistyped definition."""
    extractions = [place.path.parent for place in places if {"imsOrgId", "tenantId"} <= place.data.keys()]
    extras: dict[Path, list[Place]] = {}
    for place in {place.path: place for place in reversed(places)}.values():
        folder = next((folder for folder in extractions if place.path.is_relative_to(folder)), None)
        if folder and place.path.suffix == ".json":
            extras.setdefault(folder / place.path.relative_to(folder).parts[0], []).append(place)
        else:
            hint = "Add `kind:` if it is meant as one, or move it out of the schemas folder."
            definitions.problems.append(Problem("this is neither a definition nor XDM", hint, place.position()))
    for group in extras.values():
        others = f", like {len(group) - 1} more beside it" if len(group) > 1 else ""
        definitions.notes.append(Problem(f"skipped: extracted by aepp, but no XDM{others}", "", group[-1].position()))


def _check_titles(definitions: Definitions) -> None:
    """No title, present or previous, may stand for two resources."""
    claims: dict[str, str] = {}
    resources = definitions.resources.values()
    titles = [(resource.title, resource) for resource in resources]
    titles += [(old, resource) for resource in resources for old in resource.previous_titles]
    for title, resource in titles:
        owner = claims.setdefault(fold(title), resource.title)
        if owner != resource.title:
            if title == resource.title:
                message = f'"{title}" differs from "{owner}" only in letter case or spaces'
                hint = "The registry may take them for one title. Retitle one of the two."
            else:
                message = f'the previous title "{title}" also stands for "{owner}"'
                hint = "Apply the retitle first, then remove it from previous_titles before the title is used again."
            definitions.problems.append(Problem(message, hint, definitions.locate(Spot(resource.title))))


def _check_mappers(definitions: Definitions) -> None:
    sources: dict[str, str] = {}
    for title, resource in definitions.resources.items():
        if source := resource.mapper:
            key = json.dumps([source.schema, source.sample_id, source.content], sort_keys=True)
            twin = sources.setdefault(key, title)
            if twin != title:
                message = f'the mapper "{title}" has the same source as "{twin}"'
                hint = "The API may return no name, so the two could not be told apart. Keep one."
                definitions.problems.append(Problem(message, hint, definitions.locate(Spot(title))))
