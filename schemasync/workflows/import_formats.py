"""Telling the format of each file that `import` is given, and which options apply to it."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from schemasync.errors import ConfigError, InvalidFilesError, Position, Problem
from schemasync.importing.query_results import is_csv_of_definitions
from schemasync.kinds import EXTERNAL_KINDS, KIND_NOUNS
from schemasync.project.loading import display_name
from schemasync.project.native import is_native, unwrap
from schemasync.project.project import Project
from schemasync.syntax import read_file
from schemasync.syntax.decoding import normalise
from schemasync.syntax.disk import EXTENSIONS
from schemasync.syntax.limits import MAX_BYTES

Format = Literal["xdm", "sheet", "sql", "json-schema", "sample"]

_NOUNS: dict[Format, str] = {
    "xdm": "native XDM",
    "sheet": "spreadsheets",
    "sql": "SQL",
    "json-schema": "JSON Schema",
    "sample": "sample records",
}
_BY_SUFFIX: dict[str, Format] = {
    **dict.fromkeys((".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"), "sheet"),
    **dict.fromkeys((".sql", ".ddl"), "sql"),
    **dict.fromkeys((".jsonl", ".ndjson"), "sample"),
}
_APPLIES_TO: dict[str, tuple[Format, ...]] = {
    "--title": ("sheet", "json-schema", "sample"),
    "--class": ("sheet", "json-schema", "sample"),
    "--as": ("json-schema", "sample"),
    "--sheet": ("sheet",),
    "--dialect": ("sql",),
}
_SIGN_OF_XDM = re.compile(r'"(?:meta|xdm):|ns\.adobe\.com')
#: How much of a CSV file is read to tell its format.
_START_BYTES = 4096
_AS_ADVICE = "Add `--as sample` if it holds records, or `--as json-schema` if it is a JSON Schema."
_SUFFIX_ADVICE = "Rename it for what it holds: SQL needs the ending .sql, a table .csv or .tsv, and XDM .json."


def sort_by_format(project: Project, paths: Iterable[Path], as_: str | None) -> dict[Format, list[Path]]:
    """Group the paths by format. `as_` is the format of the files whose names do not say."""
    if as_ not in (None, "sample", "json-schema"):
        raise ConfigError(f'There is no format "{as_}". Give `--as sample` or `--as json-schema`.')
    by_format: dict[Format, list[Path]] = {}
    for path in dict.fromkeys(paths):
        _check_place(project, path)
        by_format.setdefault(_format_of(path, as_), []).append(path)
    if not by_format:
        raise ConfigError("There is nothing to import. Name a file or a folder.")
    return by_format


def check_options(formats: Collection[Format], options: Mapping[str, str | None]) -> None:
    """Refuse an option that is empty, or that applies to none of the files."""
    for option, value in options.items():
        if value is None:
            continue
        if not value.strip():
            raise ConfigError(f"{option} is empty. Give it a value, or leave it out.")
        if set(formats).isdisjoint(_APPLIES_TO[option]):
            given = " or ".join(_NOUNS[name] for name in formats)
            meant = ", ".join(_NOUNS[name] for name in _APPLIES_TO[option])
            raise ConfigError(f"{option} does not apply to {given}, only to {meant}. Leave it out.")


def may_be_json_schema(document: Mapping[str, Any]) -> bool:
    """Tell whether a document that passes for native XDM has nothing that only XDM has."""
    return "$id" not in document and not _SIGN_OF_XDM.search(json.dumps(document, default=str))


def with_format_advice(problems: list[Problem], paths: Iterable[Path]) -> list[Problem]:
    """Replace the problems of each file that was never meant as XDM with advice on how to name its format."""
    at_fault = {problem.position.file for problem in problems if problem.position}
    advice = {}
    for path in paths:
        name, suffix = display_name(path, Path.cwd()), path.suffix.lower()
        if name not in at_fault or suffix in (".yaml", ".yml"):
            continue
        if _is_plain_json(path):
            advice[name] = _AS_ADVICE
        elif suffix != ".json" and not any(isinstance(item, dict) for item in _items(path)):
            advice[name] = _SUFFIX_ADVICE
    problems = [problem for problem in problems if not problem.position or problem.position.file not in advice]
    for name, hint in advice.items():
        problems.append(Problem("this is neither a definition nor XDM", hint, Position(name)))
    return problems


def _check_place(project: Project, path: Path) -> None:
    if not path.exists():
        raise ConfigError(f"{path} does not exist. Check the path.")
    if project.would_read(path) or (path.is_dir() and path.resolve().is_relative_to(project.folder.resolve())):
        raise ConfigError(f"{path} is in the schemas folder, where it is read as it is. Move it out, then import it.")


def _format_of(path: Path, as_: str | None) -> Format:
    if path.is_dir():
        _check_folder(path, as_)
        return "xdm"
    suffix = path.suffix.lower()
    named = _BY_SUFFIX.get(suffix)
    if suffix == ".csv" and is_csv_of_definitions(_start_of(path)):
        return "sql"
    if named in ("sheet", "sql"):
        return named
    if suffix == ".gz" and _BY_SUFFIX.get(Path(path.stem).suffix.lower()) in ("sheet", "sql"):
        raise ConfigError(f"{path} is compressed. Unpack it, then import it.")
    if as_ == "json-schema":
        return "json-schema"
    if as_ or named or path.name.lower().endswith((".jsonl.gz", ".ndjson.gz")):
        return "sample"
    if suffix in (".gz", ".parquet"):
        raise ConfigError(f"{path} is not XDM. Add `--as sample` if it holds records.")
    if any(map(_is_json_schema, _items(path)[:1])):
        return "json-schema"
    return "xdm"


def _check_folder(folder: Path, as_: str | None) -> None:
    """Refuse a folder that is plainly not meant as native XDM, which is all that is read from one."""
    suffixes = {path.suffix.lower() for path in folder.rglob("*")}
    if as_ or (suffixes.isdisjoint(EXTENSIONS) and not suffixes.isdisjoint(_BY_SUFFIX)):
        raise ConfigError(f"{folder} is a folder, and only native XDM is read from one. Name the files in it.")


def _start_of(path: Path) -> str:
    """Read the first lines of a file. One that cannot be read has none; the reader of its format says why."""
    if not path.is_file():
        return ""
    try:
        with path.open("rb") as file:
            return normalise(file.read(_START_BYTES).decode("utf-8-sig", "replace"))
    except OSError:
        return ""


def _items(path: Path) -> list[Any]:
    """List the objects of a file. One that cannot be read has none; the reader of its format says why."""
    try:
        documents = read_file(path, path.name)
    except InvalidFilesError:
        return []
    items = []
    for document in documents:
        items += [data for _, data in unwrap(document.data)]
    return items


def _is_json_schema(data: Any) -> bool:
    if not isinstance(data, dict) or "kind" in data:
        return False
    if not is_native(data):
        return "json-schema.org" in str(data.get("$schema"))
    # Generators such as pydantic name no `$schema`. XDM has neither `$defs` nor a type for null.
    return may_be_json_schema(data) and ("$defs" in data or '"type": "null"' in json.dumps(data, default=str))


def _is_plain_json(path: Path) -> bool:
    objects = [item for item in _items(path) if isinstance(item, dict)] or _first_json_line(path)
    return bool(objects) and not any(map(_is_definition_or_xdm, objects))


def _first_json_line(path: Path) -> list[dict[str, Any]]:
    if not path.is_file():
        return []
    try:
        with path.open("rb") as file:
            first = json.loads(file.readline(MAX_BYTES))
    except (OSError, ValueError, RecursionError):
        return []
    return [first] if isinstance(first, dict) else []


def _is_definition_or_xdm(data: dict[str, Any]) -> bool:
    if "kind" in data:
        return str(data["kind"]) in KIND_NOUNS
    return is_native(data) or any(kind.is_extracted(data) for kind in EXTERNAL_KINDS.values())
