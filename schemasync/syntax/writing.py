"""Replacing and deleting files, all or nothing."""

import os
import shutil
import stat
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from schemasync.errors import Problem, SchemasyncError
from schemasync.syntax.disk import real_path, reason_of


def write_atomic(path: Path, content: str | bytes) -> None:
    """Replace the file in one step; text is written as UTF-8. A symbolic link stays, and its target is written."""
    write_all({path: content})


def write_all(contents: Mapping[Path, str | bytes | None]) -> None:
    """Write each file as `write_atomic` does, and delete each whose content is None.

    If any of it fails or is interrupted, every file is left as it was, and no new file or folder remains.
    """
    # Each step adds its own reversal to `undo`, which is dropped once everything is in place.
    with ExitStack() as undo:
        staged: dict[Path, tuple[Path, Path]] = {}
        for path, content in contents.items():
            if content is not None:
                with _naming(path):
                    data = content.encode() if isinstance(content, str) else content
                    target = path if path.parent.is_dir() and not path.is_symlink() else real_path(path)
                    staged[path] = target, _stage(target, data, undo)
        backups: list[Path | None] = []
        for path, content in contents.items():
            with _naming(path):
                if content is None:
                    backups.append(_delete(path, undo))
                else:
                    backups.append(_swap_in(*staged[path], undo))
        undo.pop_all()
    for backup in filter(None, backups):
        _quietly(backup.unlink)


def _stage(target: Path, content: bytes, undo: ExitStack) -> Path:
    """Write the content to a hidden file beside the target, with the target's permissions."""
    mode = _mode_of(target)
    _make_folder(target.parent, undo)
    temporary = _hidden_beside(target)
    undo.callback(_quietly, temporary.unlink)
    with temporary.open("xb") as file:
        if mode is None:
            file.write(content)
        else:
            temporary.chmod(mode)
            file.write(content)
            # A power cut must not leave an empty file in the place of the old one.
            file.flush()
            os.fsync(file.fileno())
    return temporary


def _swap_in(target: Path, temporary: Path, undo: ExitStack) -> Path | None:
    """Put a staged file in the target's place. Returns where the old file, if there was one, is kept."""
    backup = _hidden_beside(target) if target.exists() else None

    def take_back() -> None:
        swapped = not temporary.exists()
        if swapped and backup:
            _restore(backup, target)
        elif swapped:
            _quietly(target.unlink)
        elif backup:
            _quietly(backup.unlink)

    undo.callback(take_back)
    if backup:
        # The old file is not moved, so that a killed run never leaves its name empty.
        _link_or_copy(target, backup)
    temporary.replace(target)
    return backup


def _delete(path: Path, undo: ExitStack) -> Path:
    """Move a file or symbolic link out of the way. Returns where it, if there was one, is kept."""
    backup = _hidden_beside(path)
    if path.is_symlink() or _mode_of(path) is not None:
        undo.callback(_restore, backup, path)
        path.replace(backup)
    return backup


def _restore(backup: Path, path: Path) -> None:
    try:
        backup.replace(path)
    except FileNotFoundError:
        # The step failed before it changed anything.
        return
    except OSError as error:
        problem = Problem(f"cannot put back {path}: {reason_of(error)}", f"Its old content is in {backup}.")
        raise SchemasyncError(str(problem)) from None


def _link_or_copy(source: Path, copy: Path) -> None:
    try:
        copy.hardlink_to(source)
    except OSError:
        shutil.copy2(source, copy)


def _mode_of(path: Path) -> int | None:
    """Return the permissions of a regular file, or None if nothing is there."""
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(mode):
        raise ValueError("it is not a regular file")
    return stat.S_IMODE(mode)


def _make_folder(folder: Path, undo: ExitStack) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent, undo)
        folder.mkdir(exist_ok=True)
        undo.callback(_quietly, folder.rmdir)


def _hidden_beside(path: Path) -> Path:
    # Hidden, so that a search skips what a killed run leaves. tempfile would ignore the umask.
    return path.with_name(f".schemasync-{os.urandom(8).hex()}.tmp")


def _quietly(remove: Callable[[], None]) -> None:
    with suppress(OSError):
        remove()


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Turn a failure into our error, with the file's name."""
    try:
        yield
    except (OSError, ValueError) as error:
        hint = "Check the path, its permissions and the free space on the disk, and that no other program has it open."
        raise SchemasyncError(str(Problem(f"cannot write {path}: {reason_of(error)}", hint))) from None
