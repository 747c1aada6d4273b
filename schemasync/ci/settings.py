"""What a job is told. It comes in variables, so that none of it passes through a shell line."""

import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from schemasync.ci.forge import JobError

#: Such a name stands unchanged in a report's marker, a file name and an artifact's name.
PLAIN_NAME = re.compile(r"\w+([.-]\w+)*", re.ASCII)
PLAIN_NAME_RULE = "In CI, an environment's name is letters, digits and _, joined by single dots or hyphens."


@dataclass(frozen=True)
class Settings:
    directory: str
    environments: list[str]
    digest: str
    against: str
    fail_on_unmanaged: bool
    out: Path
    #: Where `check` keeps Adobe's library between runs.
    cache: Path
    #: A copy of adobe/xdm to take it from.
    library_from: str

    @classmethod
    def read(cls, environ: Mapping[str, str]) -> Self:
        environments = list(dict.fromkeys(environ.get("SCHEMASYNC_ENV", "").replace(",", " ").split()))
        if not all(map(PLAIN_NAME.fullmatch, environments)):
            raise JobError(PLAIN_NAME_RULE)
        digest = environ.get("SCHEMASYNC_DIGEST", "").strip().lower()
        if digest and not re.fullmatch(r"[0-9a-f]{64}", digest):
            raise JobError("That is not a plan's digest: give all 64 characters. Nothing was written.")
        return cls(
            directory=environ.get("SCHEMASYNC_DIRECTORY") or ".",
            environments=environments,
            digest=digest,
            against=environ.get("SCHEMASYNC_AGAINST") or "HEAD^1",
            fail_on_unmanaged=environ.get("SCHEMASYNC_FAIL_ON_UNMANAGED") == "true",
            out=Path(environ.get("SCHEMASYNC_OUT") or ".schemasync/ci").absolute(),
            cache=Path(environ.get("SCHEMASYNC_CACHE") or ".schemasync/cache").absolute(),
            library_from=environ.get("SCHEMASYNC_LIBRARY_FROM", ""),
        )

    @property
    def environment(self) -> str:
        if len(self.environments) != 1:
            raise JobError("Name exactly one environment of schemasync.yaml for this job.")
        return self.environments[0]

    def command(self, *arguments: str) -> list[str]:
        """Return the command line that runs schemasync in the project."""
        # Without -I, a schemasync.py in the pull request would be run in place of the installed package.
        return [sys.executable, "-I", "-m", "schemasync", "-C", self.directory, *arguments]

    def file(self, name: str) -> Path:
        return self.out / self.environment / name

    def fresh_file(self, name: str) -> Path:
        """Return the path for a result, deleting whatever a checkout or an earlier step left there."""
        path = self.file(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.unlink(missing_ok=True)
        return path
