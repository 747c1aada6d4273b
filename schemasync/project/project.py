"""A project: its file, its folders and its definitions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from schemasync.errors import ConfigError, InvalidFilesError, Position, Problem
from schemasync.library.cache import cached_library
from schemasync.model.fields import Json
from schemasync.project.config import PROJECT_FILE, Config
from schemasync.project.spec_problems import validated
from schemasync.syntax import Document, find_files, inside, read_file
from schemasync.syntax.disk import EXTENSIONS
from schemasync.xdm.standard import Library

if TYPE_CHECKING:
    from schemasync.project.definitions import Definitions

#: For what is not part of the repository: the emulator's database, and the plan of an unfinished apply.
WORK_FOLDER = ".schemasync"


@dataclass
class Project:
    """A project on disk. Its definitions are read when first needed, and once."""

    root: Path
    config: Config
    document: Document
    #: Set where `in_environment` made it: the environment whose definitions it has, and the project of them all.
    environment: str | None = None
    parent: "Project | None" = field(default=None, repr=False, compare=False)
    _views: dict[str, "Project"] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def whole(self) -> "Project":
        """The project with the definitions of every environment."""
        return self.parent or self

    def in_environment(self, name: str) -> "Project":
        """Return the project as one environment has it: without the documents that are only for others."""
        whole = self.whole
        return whole._views.setdefault(name, Project(self.root, self.config, self.document, name, whole))

    @property
    def folder(self) -> Path:
        return self.root / self.config.schemas

    @cached_property
    def files(self) -> tuple[list[Path], list[Problem]]:
        if self.parent:
            return self.parent.files
        paths, problems = find_files(self.folder, self.root) if self.folder.exists() else ([], [])
        return [path for path in paths if path != self.root / PROJECT_FILE], problems

    @cached_property
    def definitions(self) -> "Definitions":
        # Imported here, so that a command can start to read its sandbox first.
        from schemasync.project.environments import environment_problems
        from schemasync.project.loading import load_definitions

        if self.parent and not self.parent.definitions.vary:
            return self.parent.definitions
        paths, problems = self.files
        definitions = load_definitions(paths, self.root, environment=self.environment)
        definitions.problems += [*problems, *environment_problems(definitions, self.config.environments)]
        if not self.folder.exists():
            message = f"the schemas folder {self.config.schemas} does not exist"
            definitions.notes.append(Problem(message, "Create it, or correct `schemas:`.", self.position("schemas")))
        return definitions

    @property
    def library_folder(self) -> Path | None:
        return self.root / self.config.xdm_library if self.config.xdm_library else None

    @cached_property
    def library(self) -> Library | None:
        """Adobe's standard library: the clone that `xdm_library` names, or else the user's cached copy."""
        if self.parent:
            return self.parent.library
        if self.library_folder:
            return Library(self.library_folder)
        return cached_library()

    @property
    def standard_documents(self) -> Mapping[str, Json] | None:
        """The library as an embedded registry takes it."""
        # Asking whether a clone has documents reads it, so a bad one fails here and not as the registry's error.
        if self.library and self.library.documents:
            return self.library.documents
        return None

    def has_built_in_only(self, environment: str) -> bool:
        """Tell whether this is an embedded registry that lacks Adobe's library, and so has only a few stand-ins."""
        return bool(self.config.environments[environment].emulator) and self.library is None

    def position(self, *keys: str | int) -> Position:
        return self.document.position(*keys)

    def would_read(self, path: Path) -> bool:
        """Tell whether a file at this path would be read as part of the project."""
        path = path.resolve()
        if path == self.root / PROJECT_FILE:
            return True
        in_folder = path.is_relative_to(self.folder.resolve()) and not path.name.startswith(".")
        return in_folder and path.suffix.lower() in EXTENSIONS

    def writable(self, path: Path) -> Path:
        """Return `path`, unless a link that came with the repository leads it out of the project."""
        if not inside(self.root, path):
            raise ConfigError(f"{path} leads out of the project through a link. Remove the link.")
        return path

    def ignores(self, title: str) -> bool:
        return any(fnmatchcase(title, pattern) for pattern in self.config.ignore)


def find_root(start: Path) -> Path:
    """Return the nearest folder, from `start` upwards, that has a project file."""
    start = start.resolve()
    for folder in (start, *start.parents):
        if (folder / PROJECT_FILE).exists():
            return folder
    raise ConfigError(f"There is no {PROJECT_FILE} in {start} or above it. Run `schemasync init`, or pass -C DIR.")


def open_project(root: Path) -> Project:
    if not inside(root, root / PROJECT_FILE):
        raise ConfigError(f"{PROJECT_FILE} is a link to a file outside the project. Put the file itself here.")
    documents = read_file(root / PROJECT_FILE, PROJECT_FILE)
    if len(documents) != 1:
        message = "the project file holds several documents" if documents else "the project file is empty"
        raise InvalidFilesError([Problem(message, "It needs one, with `environments:`.", Position(PROJECT_FILE))])
    project = Project(root, validated(Config, documents[0].data, documents[0]), documents[0])
    problems = _problems(project)
    if problems:
        raise InvalidFilesError(problems)
    return project


def _problems(project: Project) -> list[Problem]:
    config = project.config
    paths: dict[tuple[str, ...], str | None] = {("schemas",): config.schemas}
    for name, environment in config.environments.items():
        paths["environments", name, "emulator"] = environment.emulator
    problems = []
    for keys, path in paths.items():
        if path and not (path.isprintable() and inside(project.root, project.root / path)):
            hint = "Give a path inside the project's folder."
            problems.append(Problem(f"{path} is outside the project", hint, project.position(*keys)))
    if config.default_environment and config.default_environment not in config.environments:
        message = f'there is no environment "{config.default_environment}"'
        hint = f"Use one of: {', '.join(config.environments)}."
        problems.append(Problem(message, hint, project.position("default_environment")))
    return problems
