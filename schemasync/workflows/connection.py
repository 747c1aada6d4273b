"""A project joined to one of its environments."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from schemasync import platform
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.observing.polling import Poller
from schemasync.observing.snapshot import Reading
from schemasync.project.config import Environment
from schemasync.project.project import Project
from schemasync.xdm.live import Snapshot

if TYPE_CHECKING:
    from schemasync.observing.observation import Observation
    from schemasync.planning.plan import Step
    from schemasync.planning.verdicts.states import Lock


class Progress:
    """Hears how long-running work is going, from any thread. Override what you want to hear."""

    def status(self, text: str) -> None:
        """A phase begins."""

    def notify(self, text: str) -> None:
        """A retry or a wait."""

    def step(self, step: "Step", finished: int, total: int) -> None:
        """A step of an apply is done."""


@dataclass(frozen=True)
class Connection:
    """A project with the sandbox of one of its environments."""

    project: Project
    environment_name: str
    sandbox: platform.Sandbox
    progress: Progress = field(default_factory=Progress)
    _read_ahead: list[Reading] = field(default_factory=list, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        # Whatever works through a connection sees only the documents that are for its environment.
        object.__setattr__(self, "project", self.project.in_environment(self.environment_name))

    @property
    def environment(self) -> Environment:
        return self.project.config.environments[self.environment_name]

    @property
    def lock(self) -> "Lock":
        return "schemas" if self.environment.lock else None

    @property
    def built_in_only(self) -> bool:
        return self.project.has_built_in_only(self.environment_name)

    @property
    def poller(self) -> Poller:
        return Poller(self.sandbox.waiter, self.progress.notify)

    def read_ahead(self) -> None:
        """Start to read the sandbox in the background, for the next `observe`."""
        self._read_ahead[:] = [Reading(self.sandbox)]

    def observe(self, wanted: Mapping[Ref, Resource], snapshot: Snapshot | None = None) -> "Observation":
        """Read the sandbox, unless a snapshot is given, and compare it with some or all of the definitions."""
        # Imported here, so that a read ahead starts before the planner is loaded.
        from schemasync.observing.observation import Observer

        self.progress.status(f'Reading the sandbox "{self.sandbox.name}"')
        observer = Observer(self.project, self.environment_name, self.sandbox, self.poller)
        facts = None
        if snapshot is None:
            reading = self._read_ahead.pop() if self._read_ahead else Reading(self.sandbox)
            early = reading.early_part()
            if early:
                facts = observer.foresee(early, wanted)
            snapshot = reading.snapshot()
        self.progress.status("Comparing")
        return observer.observe(snapshot, wanted, facts)


#: What a reading command looks at: a project's files, or the sandbox of a connection.
Source = Project | Connection


@contextmanager
def connect(
    project: Project,
    env: str | None = None,
    *,
    credentials: str | Path | None = None,
    parallelism: int | None = None,
    progress: Progress | None = None,
) -> Iterator[Connection]:
    """Open an environment. Credentials come from that file or the AEP_ variables; an embedded one needs none."""
    name = project.config.environment_name(env)
    environment = project.config.environments[name]
    progress = progress or Progress()
    with ExitStack() as stack:
        if environment.emulator:
            from schemasync.emulator import Emulator

            database = project.root / environment.emulator
            emulator = Emulator(database, xdm=project.standard_documents, record_requests=False)
            stack.enter_context(emulator)
            for code in environment.namespaces:
                emulator.add_namespace(code, environment.sandbox_name)
            sandbox = platform.connect_embedded(
                emulator, environment.sandbox_name, parallelism=parallelism, notify=progress.notify
            )
        else:
            found = platform.load_credentials(os.environ, Path(credentials) if credentials else None)
            sandbox = platform.connect(found, environment.sandbox_name, parallelism=parallelism, notify=progress.notify)
        yield Connection(project, name, stack.enter_context(sandbox), progress)
