"""Where an export may go."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from schemasync.errors import ConfigError
from schemasync.project.example_files import example_files
from schemasync.project.project import Project
from schemasync.syntax import Stems
from schemasync.syntax.disk import real_path, reason_of

SUFFIXES = {"csv": ".csv", "xlsx": ".xlsx", "html": ".html", "json-schema": ".json"}


def one_file(out: str | Path, format: str) -> Path:
    """Return the file that `out` names. Refuses a folder, and a name that would make other programs misread it."""
    path, suffix = Path(out), SUFFIXES[format]
    if path.is_dir() or str(out).endswith(("/", os.sep)):
        raise ConfigError(f"--out: {path} is a folder. Name a file, such as {path / ('schemas' + suffix)}.")
    if str(out) == "-":
        raise ConfigError(f"--out: an export cannot go to standard output. Name a file, such as schemas{suffix}.")
    if path.suffix.lower() != suffix and path.suffix.lower() in SUFFIXES.values():
        raise ConfigError(f"--out: {path} is not a name for {format}. End it with {suffix}, or change --format.")
    return path


def files_in_folder(out: str | Path, titles: Sequence[str]) -> list[Path]:
    """Name a JSON Schema file for each title, in the folder that `out` names."""
    folder = Path(out)
    if not folder.is_dir() and (folder.exists() or folder.suffix.lower() == ".json" or str(out) == "-"):
        raise ConfigError(f"--out: {folder} is not a folder. Name a folder, or give one schema's title for one file.")
    stems = Stems()
    return [folder / f"{stems.new(title)}.schema.json" for title in titles]


def refuse_project_files(project: Project, paths: Iterable[Path]) -> None:
    """Raise a ConfigError if writing one of these would change the project."""
    own = {os.path.realpath(path) for path in _files_of(project)}
    for path in paths:
        try:
            real = real_path(path)
        except (OSError, ValueError) as error:
            raise ConfigError(f"--out: cannot write {path}: {reason_of(error)}. Check the path.") from None
        if str(real) in own:
            raise ConfigError(f"--out: {path} is one of the project's own files. Export to another place.")
        if project.would_read(real):
            raise ConfigError(f"--out: {path} would be read as part of the project. Export to another place.")


def _files_of(project: Project) -> list[Path]:
    """List the definitions, the files that they name, and the embedded environments' databases."""
    definitions, _ = project.files
    files = list(definitions)
    for _, source in project.whole.definitions.documents():
        attachment = source.item.data.get("file")
        if isinstance(attachment, str) and attachment.isprintable():
            files += [source.item.path.parent / attachment, project.root / attachment]
        if source.item.data.get("records"):
            examples, _ = example_files(source.item, project.root)
            files += [example.path for example in examples]
    for environment in project.config.environments.values():
        if environment.emulator:
            files.append(project.root / environment.emulator)
    return files
