"""Finding the files that a schema's `records` key names, without leaving the project."""

import re
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Literal

from schemasync.errors import InvalidFilesError, InvalidValueError, Position, Problem
from schemasync.project.sources import Item
from schemasync.project.spec_problems import validated
from schemasync.project.specs import NativeKeysSpec
from schemasync.syntax import inside
from schemasync.syntax.disk import reason_of

#: The pipelines know by these endings that a pull request changes a file of records.
ENDINGS = (".json", ".jsonl", ".ndjson", ".json.gz", ".jsonl.gz", ".ndjson.gz", ".parquet")

_WILDCARD = re.compile(r"[*?[]")
_ENDINGS_HINT = "A file of records is not hidden, and ends in .json, .jsonl, .ndjson (each also with .gz) or .parquet."


@dataclass(frozen=True)
class ExampleFile:
    """A file of example records."""

    #: With links resolved.
    path: Path
    #: The same, from the project's folder.
    name: str
    mode: Literal["streaming", "batch"]
    #: The entry under `records` that names it.
    entry: Position


def example_files(item: Item, root: Path) -> tuple[list[ExampleFile], list[Problem]]:
    """Find the files that a definition names under `records`, and report each entry that names none."""
    try:
        entries = validated(NativeKeysSpec, {"records": item.data.get("records")}, item.document, item.prefix).records
    except InvalidFilesError as error:
        return [], error.problems
    root = root.resolve()
    files: dict[tuple[Path, str], ExampleFile] = {}
    problems = []
    for index, entry in enumerate(entries):
        position = item.position("records", index)
        try:
            paths = _find(entry.path, item.path.parent, root)
        except InvalidValueError as error:
            problems.append(Problem(f"records: {error.message}", error.hint, position))
            continue
        for path in paths:
            name = path.relative_to(root).as_posix()
            mode = entry.mode or _usual_mode(path)
            files.setdefault((path, mode), ExampleFile(path, name, mode, position))
    return list(files.values()), problems


def _usual_mode(path: Path) -> Literal["streaming", "batch"]:
    return "batch" if path.suffix.lower() == ".parquet" else "streaming"


def _find(text: str, folder: Path, root: Path) -> list[Path]:
    if not text.isprintable() or len(text) > 1000 or PurePath(text).is_absolute():
        raise InvalidValueError("this is not a relative path", "Give a path relative to this definition's file.")
    _require_inside(text, folder / text, root)
    try:
        if (folder / text).exists():
            return [_named_file(text, folder / text, root)]
        paths = _matches(text, folder, root)
    except OSError as error:
        hint = "Check that it exists and that you may read it."
        raise InvalidValueError(f"{text} cannot be read: {reason_of(error)}", hint) from None
    if paths:
        return paths
    hint = "Paths are relative to this definition's file. Correct it, or remove the entry."
    if _WILDCARD.search(text):
        raise InvalidValueError(f"{text} matches no file of records", f"{hint} {_ENDINGS_HINT}")
    raise InvalidValueError(f"{text} does not exist", hint)


def _named_file(text: str, path: Path, root: Path) -> Path:
    if path.is_dir():
        raise InvalidValueError(f"{text} is a folder", f"Give a file, or a pattern such as {text.rstrip('/')}/*.jsonl.")
    if not _holds_records(path, root):
        raise InvalidValueError(f"{text} is not a file of records", _ENDINGS_HINT)
    return path.resolve()


def _matches(pattern: str, folder: Path, root: Path) -> list[Path]:
    """List the files of records that a pattern matches."""
    parts = list(PurePath(pattern).parts)
    while parts and not _WILDCARD.search(parts[0]):
        folder /= parts.pop(0)
    if not parts:
        return []
    if any(part == ".." or ("**" in part and part != "**") for part in parts):
        hint = "Write `**` alone between slashes, and `..` only before the first wildcard."
        raise InvalidValueError(f"{pattern} is not a valid pattern", hint)
    if parts[-1] == "**":
        parts.append("*")
    paths = []
    for path in sorted(folder.glob("/".join(parts))):
        if path.name.lower().endswith(ENDINGS) and not _is_hidden(path.relative_to(folder)):
            _require_inside(f"{pattern} matches {path.relative_to(folder).as_posix()}, which", path, root)
            if _holds_records(path, root):
                paths.append(path.resolve())
    return paths


def _require_inside(subject: str, path: Path, root: Path) -> None:
    if not inside(root, path):
        hint = "Copy the records into the project's folder. A link may not lead out of it either."
        raise InvalidValueError(f"{subject} is outside the project", hint)


def _holds_records(path: Path, root: Path) -> bool:
    real = path.resolve()
    has_ending = all(name.lower().endswith(ENDINGS) for name in (path.name, real.name))
    return has_ending and real.is_file() and not _is_hidden(real.relative_to(root))


def _is_hidden(path: Path) -> bool:
    return any(part.startswith(".") for part in path.parts)
