"""A project joined to one of its environments."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from schemasync import platform
from schemasync.planning.plan import Step
from schemasync.project.config import Environment
from schemasync.project.project import Project


class Progress:
    """Told how long work is going, from any thread. Override what you want to hear."""

    def status(self, text: str) -> None:
        """A phase begins."""

    def notify(self, text: str) -> None:
        """A retry or a wait."""

    def step(self, step: Step, finished: int, total: int) -> None:
        """A step of an apply is done."""


@dataclass(frozen=True)
class Connection:
    project: Project
    environment_name: str
    sandbox: platform.Sandbox
    progress: Progress = field(default_factory=Progress)

    @property
    def environment(self) -> Environment:
        return self.project.config.environments[self.environment_name]


@contextmanager
def connect(
    project: Project,
    env: str | None = None,
    *,
    credentials: str | Path | None = None,
    parallelism: int = 4,
    progress: Progress | None = None,
) -> Iterator[Connection]:
    """Credentials come from the `credentials` file or the AEP_ variables; an embedded environment needs none."""
    name = project.config.environment_name(env)
    environment = project.config.environments[name]
    progress = progress or Progress()
    with ExitStack() as stack:
        if environment.emulator:
            from schemasync.emulator import Emulator

            emulator = Emulator(project.root / environment.emulator, xdm=project.library_folder, record_requests=False)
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
