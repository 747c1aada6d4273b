"""The repository and commit from which a pipeline installs schemasync."""

import json
import re
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from schemasync.errors import ConfigError
from schemasync.project.history import git_line

_HOW = "Pass --source REPOSITORY@COMMIT: a copy of schemasync that the pipeline can read, and a commit's 40 characters."
_PATH = r"(?P<path>\w[\w.-]*(?:/\w[\w.-]*)+)/?"
_HOST = r"(?P<host>\w[\w.-]*)"
#: A user and a password are matched and dropped, so that neither is written into a file.
_ADDRESSES = (
    rf"(?:git\+)?https://(?:[^/]*@)?(?P<host>\w[\w.-]*(?::\d+)?)/{_PATH}",
    rf"(?:git\+)?ssh://(?:[^/]*@)?{_HOST}(?::\d+)?/{_PATH}",
    rf"[\w.-]+@{_HOST}:{_PATH}",
    rf"(?P<host>){_PATH}",
)


@dataclass(frozen=True)
class Source:
    #: Empty for the server that runs the pipeline.
    host: str
    path: str
    commit: str

    def __str__(self) -> str:
        return f"{self.host}/{self.path}@{self.commit}".removeprefix("/")


def parse_source(text: str) -> Source:
    repository, _, commit = text.rpartition("@")
    source = _source(repository, commit)
    if source is None:
        raise ConfigError(
            "--source is not a valid REPOSITORY@COMMIT. Give OWNER/NAME or an https or ssh address, "
            "then @ and all 40 characters of a commit: a branch or a tag could be moved."
        )
    return source


def installed_source() -> Source:
    """Return what pip recorded of this installation: a git address, or a clone's origin and current commit."""
    try:
        record = json.loads(distribution("schemasync").read_text("direct_url.json") or "{}")
    except (PackageNotFoundError, ValueError):
        record = {}
    address, commit = record.get("url", ""), record.get("vcs_info", {}).get("commit_id", "")
    if address.startswith("file:"):
        clone = Path(url2pathname(urlsplit(address).path))
        # A plain folder inside some other repository must not be taken for that repository.
        if (clone / ".git").exists():
            address = git_line(clone, "config", "remote.origin.url")
            commit = commit or git_line(clone, "rev-parse", "HEAD")
    source = _source(address, commit)
    if source is None:
        raise ConfigError(f"This schemasync was not installed from a git server, or from a clone of one. {_HOW}")
    return source


def _source(address: str, commit: str) -> Source | None:
    if not re.fullmatch(r"[0-9a-fA-F]{40}", commit):
        return None
    for pattern in _ADDRESSES:
        match = re.fullmatch(pattern, address, re.ASCII)
        if match:
            return Source(match["host"].lower(), match["path"].removesuffix(".git"), commit.lower())
    return None
