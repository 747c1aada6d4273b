"""An earlier version of the project, from a folder or from git, without touching the work tree."""

import os
import shlex
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from schemasync.errors import ConfigError
from schemasync.project.config import PROJECT_FILE
from schemasync.syntax.disk import EXTENSIONS

_LINK_MODE = b"120000"


def git(folder: Path, *arguments: str, given: bytes | None = None) -> bytes | None:
    """Run git, and return its output, or None if it fails."""
    # A partial clone would fetch what it lacks, and `check` promises to use no network.
    environment = os.environ | {"GIT_NO_LAZY_FETCH": "1", "GIT_OPTIONAL_LOCKS": "0"}
    try:
        command = ["git", "-c", "protocol.allow=never", *arguments]
        done = subprocess.run(
            command, cwd=folder, input=given or b"", capture_output=True, env=environment, check=False
        )
    except (OSError, ValueError):
        return None
    return done.stdout if done.returncode == 0 else None


def git_line(folder: Path, *arguments: str) -> str:
    """Return what git prints, or nothing if it fails."""
    return os.fsdecode(git(folder, *arguments) or b"").rstrip("\n")


def path_in_repository(folder: Path) -> str:
    """Return the folder's path in its repository, ending in a slash; empty at the top and outside any."""
    return git_line(folder, "rev-parse", "--show-prefix")


@contextmanager
def earlier_root(root: Path, against: str) -> Iterator[Path | None]:
    """Give the folder of the project as it was; None if it did not exist yet."""
    commit = _commit(root, against)
    if commit is None:
        if not Path(against, PROJECT_FILE).is_file():
            raise _unknown(root, against)
        yield Path(against).resolve()
        return
    with TemporaryDirectory(prefix="schemasync-") as folder:
        copy = Path(folder).resolve()
        _extract(root, commit, copy)
        yield copy if (copy / PROJECT_FILE).exists() else None


def _commit(root: Path, ref: str) -> str | None:
    found = git(root, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
    return found.decode().strip() if found else None


def _unknown(root: Path, against: str) -> ConfigError:
    shallow = git(root, "rev-parse", "--is-shallow-repository")
    if Path(against).is_dir():
        return ConfigError(f"--against: the folder {against} has no {PROJECT_FILE}. Name the earlier project's folder.")
    if shallow is None:
        return ConfigError(f"--against: {against} is not a folder, and git finds no repository here. Name a folder.")
    is_shallow = shallow.strip() == b"true"
    where = "this shallow clone" if is_shallow else "this repository"
    fetch = _fetch_command(against, is_shallow)
    return ConfigError(f"--against: {where} does not have {against}. Check the name, or run `{fetch}`.")


def _fetch_command(against: str, is_shallow: bool) -> str:
    if "~" in against or "^" in against:
        return "git fetch --unshallow" if is_shallow else "git fetch"
    command = ["git", "fetch"]
    if is_shallow:
        command.append("--depth=1")
    branch = against.removeprefix("origin/")
    if branch != against:
        branch += f":refs/remotes/{against}"
    return shlex.join([*command, "origin", branch])


def _extract(root: Path, commit: str, copy: Path) -> None:
    """Copy a commit's YAML, JSON and links straight from git's objects, so that no filter or attribute has a say."""
    entries = []
    for line in (git(root, "ls-tree", "-r", "-z", commit, ".") or b"").split(b"\0")[:-1]:
        facts, _, raw_name = line.partition(b"\t")
        mode, kind, object_id = facts.split()
        name = PurePosixPath(os.fsdecode(raw_name))
        wanted = name.suffix.lower() in EXTENSIONS or mode == _LINK_MODE
        if kind == b"blob" and wanted and ".." not in name.parts and not name.is_absolute():
            entries.append((mode, object_id, copy / name))
    output = git(root, "cat-file", "--batch", given=b"".join(object_id + b"\n" for _, object_id, _ in entries)) or b""
    offset = 0
    links = []
    for mode, _, path in entries:
        end = output.find(b"\n", offset)
        header = output[offset:end].split()
        if end < 0 or header[1:2] != [b"blob"]:
            raise ConfigError(
                f"--against: this partial clone lacks files of {commit}. Run `git fetch --refetch --no-filter`."
            )
        offset = end + int(header[2]) + 2
        path.parent.mkdir(parents=True, exist_ok=True)
        if mode == _LINK_MODE:
            links.append((path, os.fsdecode(output[end + 1 : offset - 1])))
        else:
            path.write_bytes(output[end + 1 : offset - 1])
    # Last, so that nothing is written through one.
    for path, target in links:
        path.symlink_to(target)
