"""Options that several commands share, and the project and sandbox that they lead to."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

import schemasync
from schemasync.errors import ConfigError

if TYPE_CHECKING:
    from schemasync.cli.progress import TerminalProgress
    from schemasync.project.project import Project
    from schemasync.workflows.connection import Connection

PARALLELISM_HELP = "Calls at a time.  [default: 4 writes or 16 reads]"

Command = TypeVar("Command", bound=Callable[..., Any])


@dataclass
class Settings:
    credentials: str | None
    parallelism: int | None


def _store_setting(context: click.Context, parameter: click.Parameter, value: Any) -> None:
    if value is not None:
        setattr(context.obj, str(parameter.name), value)


def connection_options(command: Command) -> Command:
    """Let --credentials and --parallelism follow the command's name as well as precede it."""
    shared: dict[str, Any] = {"expose_value": False, "callback": _store_setting}
    credentials = click.option(
        "--credentials", metavar="FILE", help="A Developer Console download or an aepp config.", **shared
    )
    parallelism = click.option(
        "--parallelism", metavar="N", type=click.IntRange(1, 32), help=PARALLELISM_HELP, **shared
    )
    return credentials(parallelism(command))


env_option = click.option("--env", metavar="E", help="An environment of schemasync.yaml.")
allow_option = click.option("--allow", multiple=True, metavar="RULE", help="Approve a rule for this run.")
target_option = click.option("--target", "targets", multiple=True, metavar="TITLE", help="Only this and what it needs.")


def format_option(*formats: str) -> Callable[[Command], Command]:
    return click.option(
        "--format", "output_format", type=click.Choice(["text", *formats]), default="text", show_default=True
    )


def current_project() -> "Project":
    """Open the project that the current folder is in, without reading its definitions."""
    from schemasync.project.project import find_root, open_project

    return open_project(find_root(Path()))


def project_if_any() -> "Project | None":
    """Open the project that the current folder is in, if it is in one."""
    from schemasync.project.project import find_root, open_project

    try:
        root = find_root(Path())
    except ConfigError:
        return None
    return open_project(root)


def connection_settings() -> dict[str, Any]:
    """Return --credentials and --parallelism as the keyword arguments of a function that connects."""
    return asdict(click.get_current_context().obj)


@contextmanager
def spinner() -> Iterator["TerminalProgress"]:
    from schemasync.cli.progress import TerminalProgress

    progress = TerminalProgress()
    with progress.spinner("Connecting"):
        yield progress


def connected(
    project: "Project", env: str | None, progress: "TerminalProgress"
) -> AbstractContextManager["Connection"]:
    return schemasync.connect(project, env, progress=progress, **connection_settings())


@contextmanager
def connected_with_spinner(project: "Project", env: str | None) -> Iterator["Connection"]:
    """Connect, and show progress for as long as the connection is open."""
    with spinner() as progress, connected(project, env, progress) as connection:
        yield connection


@contextmanager
def connected_to_compare(project: "Project", env: str | None, progress: "TerminalProgress") -> Iterator["Connection"]:
    """Connect, and read the sandbox while the files are read. Problems in the files are reported before any other."""
    with ExitStack() as stack:
        try:
            connection = stack.enter_context(connected(project, env, progress))
            if not connection.environment.emulator:
                connection.read_ahead()
        finally:
            from schemasync.workflows.load import usable_definitions

            usable_definitions(project)
        yield connection


@contextmanager
def files_or_sandbox(env: str | None) -> Iterator["Project | Connection"]:
    """Give the project, or a connection if an environment is named."""
    project = current_project()
    if env is None:
        yield project
        return
    with connected_with_spinner(project, env) as connection:
        yield connection


def embedded_target(env: str | None) -> tuple[Path, str, Mapping[str, Any] | None]:
    """Return an embedded environment's database, sandbox and library."""
    project = current_project()
    name = project.config.environment_name(env)
    environment = project.config.environments[name]
    if not environment.emulator:
        raise ConfigError(f'The environment "{name}" is not embedded. Name one that is, or pass --db and --sandbox.')
    return project.root / environment.emulator, environment.sandbox_name, project.standard_documents


def cached_documents() -> Mapping[str, Any] | None:
    """Return the cached library as an emulator takes it, for commands that have no project."""
    from schemasync.library.cache import cached_library

    library = cached_library()
    return library.documents if library else None
