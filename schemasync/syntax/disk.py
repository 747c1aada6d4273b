"""Finding and reading files, without leaving the project."""

import contextlib
import errno
import os
import stat
from collections import deque
from pathlib import Path

from schemasync.errors import Position, Problem
from schemasync.syntax.limits import MAX_BYTES, too_large
from schemasync.syntax.parsing import Document, parse
from schemasync.syntax.problems import invalid_file

EXTENSIONS = (".yaml", ".yml", ".json")
# Hidden entries, Office and Emacs lock files, and the folder that macOS adds to a zip.
_SKIPPED_PREFIXES = (".", "~$", "__MACOSX")


def read_file(path: Path, name: str) -> list[Document]:
    """Read the documents of the file at `path`, which messages call `name`. Raises InvalidFilesError."""
    try:
        status = path.stat()
        # Opening a pipe would wait for ever, and a device has no size.
        if not stat.S_ISREG(status.st_mode):
            raise invalid_file(name, 1, "this is not a regular file", "Name a YAML or JSON file.")
        if status.st_size > MAX_BYTES:
            raise too_large(name)
        raw = path.read_bytes()
    except (OSError, ValueError) as error:
        hint = "Check that it exists and that you may read it."
        raise invalid_file(name, 1, f"cannot read the file: {reason_of(error)}", hint) from None
    return parse(raw, name)


def inside(root: Path, path: Path) -> bool:
    """Tell whether `path`, which need not exist, is `root` or under it once symbolic links are resolved."""
    try:
        return real_path(path).is_relative_to(real_path(root))
    except (OSError, ValueError):
        return False


def real_path(path: Path) -> Path:
    """Resolve the symbolic links in a path that need not exist. Raises OSError for a loop."""
    # At a loop realpath gives up and tidies the rest as text, which can hide a link that follows it.
    with contextlib.suppress(FileNotFoundError, NotADirectoryError):
        return Path(os.path.realpath(path, strict=True))
    resolved = os.path.realpath(path)
    if os.path.realpath(resolved) != resolved:
        raise OSError(errno.ELOOP, os.strerror(errno.ELOOP))
    return Path(resolved)


def find_files(folder: Path, root: Path) -> tuple[list[Path], list[Problem]]:
    """List the YAML and JSON files under `folder`, sorted, and any problems. Nothing outside `root` is read."""
    search = _Search(root)
    if folder.is_symlink() or inside(root, folder):
        search.run(folder)
    else:
        search.report(folder, "the folder is outside the project", "Move it into the project.")
    return sorted(search.files, key=lambda path: path.parts), sorted(search.problems, key=str)


class _Search:
    def __init__(self, root: Path) -> None:
        self.files: list[Path] = []
        self.problems: list[Problem] = []
        self._root = root
        self._seen: set[Path] = set()
        self._folders: list[tuple[Path, Path]] = []
        self._links: deque[Path] = deque()

    def run(self, folder: Path) -> None:
        if folder.is_symlink():
            self._links.append(folder)
        else:
            self._folders.append((folder, real_path(folder)))
        # Links wait until last, so that a file reached twice goes by its own name.
        while self._folders or self._links:
            if self._folders:
                self._list(*self._folders.pop())
            else:
                self._follow(self._links.popleft())

    def report(self, path: Path, message: str, hint: str) -> None:
        name = path.relative_to(self._root) if path.is_relative_to(self._root) else path
        self.problems.append(Problem(message, hint, Position(name.as_posix())))

    def _list(self, folder: Path, real: Path) -> None:
        if real in self._seen:
            return
        self._seen.add(real)
        try:
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
            for entry in entries:
                if entry.name.startswith(_SKIPPED_PREFIXES):
                    continue
                if entry.is_symlink():
                    self._links.append(folder / entry.name)
                elif entry.is_dir():
                    self._folders.append((folder / entry.name, real / entry.name))
                elif entry.name.lower().endswith(EXTENSIONS):
                    self._add(folder / entry.name, real / entry.name)
        except OSError as error:
            hint = "Check that it exists and that you may read it."
            self.report(folder, f"cannot read the folder: {reason_of(error)}", hint)

    def _add(self, path: Path, real: Path) -> None:
        if real not in self._seen:
            self._seen.add(real)
            self.files.append(path)

    def _follow(self, link: Path) -> None:
        hint = "Delete the link, or point it at something inside the project."
        try:
            real = Path(os.path.realpath(link, strict=True))
        except OSError as error:
            fault = "loops" if error.errno == errno.ELOOP else f"leads nowhere: {reason_of(error)}"
            self.report(link, f"the symbolic link {fault}", hint)
            return
        if not real.is_dir() and not link.name.lower().endswith(EXTENSIONS):
            return
        if not inside(self._root, real):
            self.report(link, "the symbolic link leaves the project", "Copy what it points at into the project.")
        elif not real.is_dir():
            self._add(link, real)
        elif any(real_path(parent).is_relative_to(real) for parent in link.parents if inside(self._root, parent)):
            self.report(link, "the symbolic link loops back to a folder that holds it", "Delete the link.")
        else:
            self._folders.append((link, real))


def reason_of(error: Exception) -> str:
    """Word an operating system's error for the middle of a sentence."""
    reason: str = getattr(error, "strerror", None) or str(error)
    return reason[:1].lower() + reason[1:]
