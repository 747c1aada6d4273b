"""`schemasync emulator`: run the local registry, seed it and clear it."""

import json
import shlex
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from schemasync.cli.context import (
    Command,
    cached_documents,
    connected_with_spinner,
    connection_options,
    current_project,
    embedded_target,
)
from schemasync.cli.output import show, show_document
from schemasync.errors import ConfigError
from schemasync.reports.lines import Line, counted

if TYPE_CHECKING:
    from schemasync.emulator import Emulator
    from schemasync.project.project import Project


_FILE = click.Path(dir_okay=False, path_type=Path)


@click.group()
def emulator() -> None:
    """Run, seed and clear the local Schema Registry."""


@emulator.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), default=8484, show_default=True, help="0 picks a free port.")
@click.option("--db", type=_FILE, help="Keep the sandboxes in this file, not in memory.")
@click.option("--xdm", type=click.Path(path_type=Path), metavar="DIR", help="A clone of adobe/xdm to serve.")
@click.option("--tenant", metavar="ID", help="The tenant id of a new database.  [default: acme]")
@click.option(
    "--lock-trigger",
    type=click.Choice(["dataset", "data"]),
    default="dataset",
    show_default=True,
    help="Besides Profile, what locks a schema: any dataset, or only one with data.",
)
@click.option("--lock-hidden-fields", is_flag=True, help="Also lock the fields that a locked schema leaves out.")
@click.option("--refuse-doubtful", is_flag=True, help="Refuse writes that Adobe is not known to accept.")
@click.option("--latency", type=click.IntRange(0, 600_000), default=0, metavar="MS", help="Delay each request.")
@click.option("--lag", type=click.FloatRange(0), default=0, metavar="SECONDS", help="Let reads fall behind writes.")
@click.option("--fault", "faults", multiple=True, metavar="SPEC", help="Fail on purpose: 504,when=after,method=POST")
def serve(
    host: str,
    port: int,
    db: Path | None,
    xdm: Path | None,
    tenant: str | None,
    lock_trigger: str,
    lock_hidden_fields: bool,
    refuse_doubtful: bool,
    latency: int,
    lag: float,
    faults: tuple[str, ...],
) -> None:
    """Serve Adobe's API over HTTP until interrupted."""
    from schemasync import emulator as local

    planned = [local.Fault.parse(spec) for spec in faults]
    with local.Emulator(
        db,
        xdm=xdm or cached_documents(),
        tenant_id=tenant,
        lock_trigger=lock_trigger,
        latency=latency / 1000,
        lag=lag,
        record_requests=False,
        lock_hidden_fields=lock_hidden_fields,
        refuse_doubtful=refuse_doubtful,
    ) as registry:
        for fault in planned:
            registry.inject(fault)
        with local.serve(registry, host, port) as server, suppress(KeyboardInterrupt):
            signal.signal(signal.SIGTERM, signal.default_int_handler)
            show_document(
                f"{server.url}\n"
                f"export AEP_BASE_URL={shlex.quote(server.url)}\n"
                f"export AEP_TOKEN_URL={shlex.quote(server.token_url)}\n"
                "export AEP_CLIENT_ID=emulator\n"
                "export AEP_CLIENT_SECRET=any-secret-works\n"
                "export AEP_ORG_ID=emulator@AdobeOrg"
            )
            # On Windows a wait without a timeout cannot be interrupted.
            while not threading.Event().wait(1):
                pass


def _target_options(command: Command) -> Command:
    command = click.option("--sandbox", metavar="NAME", help="The sandbox in --db.  [default: local]")(command)
    command = click.option("--db", type=_FILE, help="A database file, in place of an environment.")(command)
    return click.option("--env", metavar="NAME", help="An embedded environment of the project.")(command)


@contextmanager
def _open_sandbox(env: str | None, db: Path | None, sandbox: str | None) -> Iterator[tuple["Emulator", str]]:
    from schemasync.emulator import Emulator

    if db and env:
        raise ConfigError("Give --env or --db, not both.")
    if db is None:
        if sandbox:
            raise ConfigError("--sandbox goes with --db. To use an environment of the project, give --env.")
        db, sandbox, xdm = embedded_target(env)
    else:
        xdm = cached_documents()
    with Emulator(db, xdm=xdm) as registry:
        yield registry, sandbox or "local"


@emulator.command()
@click.argument("paths", nargs=-1, required=True, metavar="PATH...", type=click.Path(path_type=Path))
@_target_options
def load(paths: tuple[Path, ...], env: str | None, db: Path | None, sandbox: str | None) -> None:
    """Store JSON files verbatim: resources, descriptors, listings, exports and Catalog pages."""
    files = []
    for path in paths:
        if path.is_dir():
            files += sorted(path.rglob("*.json"))
        else:
            files.append(path)
    if not files:
        raise ConfigError(f"{paths[0]}: there is no .json file in this folder.")
    documents = [_read_json(file) for file in files]
    with _open_sandbox(env, db, sandbox) as (registry, name):
        count = registry.load(documents, name)
    show([Line(f"Loaded {counted(count, 'document')} into the sandbox {name}.")])


@emulator.command()
@click.argument("title")
@click.option("--empty", is_flag=True, help="Create the dataset without data.")
@click.option("--profile", is_flag=True, help="Enable the dataset for Profile.")
@click.option("--name", "dataset", metavar="NAME", help="The dataset's name.")
@_target_options
def ingest(
    title: str, empty: bool, profile: bool, dataset: str | None, env: str | None, db: Path | None, sandbox: str | None
) -> None:
    """Give the schema with this title or id a dataset that holds data."""
    with _open_sandbox(env, db, sandbox) as (registry, name):
        dataset_id = registry.ingest(title, name, data=not empty, profile=profile, name=dataset)
    content = "without data" if empty else "with data"
    show([Line(f'"{title}" now has the dataset {dataset_id}, {content}.')])


@emulator.command()
@click.argument("codes", nargs=-1, required=True, metavar="CODE...")
@_target_options
def namespace(codes: tuple[str, ...], env: str | None, db: Path | None, sandbox: str | None) -> None:
    """Create custom identity namespaces."""
    with _open_sandbox(env, db, sandbox) as (registry, name):
        for code in codes:
            registry.add_namespace(code, name)
            show([Line(f"The sandbox {name} has the namespace {code}.")])


@emulator.command()
@_target_options
def reset(env: str | None, db: Path | None, sandbox: str | None) -> None:
    """Empty a sandbox."""
    with _open_sandbox(env, db, sandbox) as (registry, name):
        registry.reset(name)
    show([Line(f"The sandbox {name} is empty.")])


@emulator.command()
@click.option("--from", "source", required=True, metavar="ENV", help="The environment to copy. It is only read.")
@click.option("--env", metavar="NAME", help="The embedded environment whose contents are replaced.")
@connection_options
def clone(source: str, env: str | None) -> None:
    """Replace an embedded sandbox with the copy of another, to rehearse on."""
    from schemasync.emulator import Emulator, SandboxCopy
    from schemasync.workflows.clone import read_clone

    project = current_project()
    db, name = _clone_target(project, source, env)
    with connected_with_spinner(project, source) as connection:
        found = read_clone(connection)
    copy = SandboxCopy(
        tenant_id=found.tenant_id,
        org=found.org,
        documents=[*found.resources, *found.descriptors],
        standard=found.standard,
        namespaces=found.namespaces,
        datasets=found.datasets,
        batches=found.batches,
        mappers=found.mappers,
    )
    with Emulator(db, xdm=project.standard_documents) as registry:
        registry.load_copy(copy, name)
    counts = [
        counted(len(found.resources), "resource"),
        counted(len(found.descriptors), "descriptor"),
        counted(len(found.namespaces), "namespace"),
        counted(len(found.datasets), "dataset"),
        counted(len(found.mappers), "mapper"),
        counted(len(found.standard), "standard resource"),
    ]
    for warning in found.warnings:
        show_document(f"warning: {warning}", err=True)
    replaced = f'Replaced everything in the sandbox {name} of {db} with a copy of "{source}":'
    show([Line(replaced), Line(f"  {', '.join(counts)}.")])


def _clone_target(project: "Project", source: str, env: str | None) -> tuple[Path, str]:
    """Return the database and sandbox that a clone replaces."""
    name = project.config.environment_name(env)
    target = project.config.environments[name]
    original = project.config.environments[project.config.environment_name(source)]
    if not target.emulator:
        raise ConfigError(f'The environment "{name}" is not embedded. Name one that is with --env.')
    db = project.root / target.emulator
    same_file = original.emulator and (project.root / original.emulator).resolve() == db.resolve()
    if same_file and original.sandbox_name == target.sandbox_name:
        raise ConfigError(f'"{name}" is the sandbox that would be copied. Name another with --env.')
    return db, target.sandbox_name


def _read_json(file: Path) -> Any:
    try:
        return json.loads(file.read_bytes())
    except OSError as error:
        raise ConfigError(f"{file}: cannot read this file: {error.strerror}.") from error
    except json.JSONDecodeError as error:
        raise ConfigError(f"{file}:{error.lineno}: this is not JSON: {error.msg}.") from error
    except (ValueError, RecursionError) as error:
        raise ConfigError(f"{file}: this is not JSON: {error}.") from error
