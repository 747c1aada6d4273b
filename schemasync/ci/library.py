"""Adobe's library for the check job: kept in the pipeline's cache, and downloaded again each week."""

import os
import subprocess
from datetime import UTC, datetime
from pathlib import Path

from schemasync.ci.forge import Forge, print_now
from schemasync.ci.settings import Settings
from schemasync.errors import ConfigError, SchemasyncError

#: Well inside the job's own limit, so that a download which hangs still leaves time to report.
_TIMEOUT_SECONDS = 240


def provide_library(forge: Forge, settings: Settings) -> None:
    """Give the commands that this job starts from now on the library, if it can be had."""
    if not _needs_cache(settings):
        return
    os.environ["XDG_CACHE_HOME"] = str(settings.cache)
    stamp, week = settings.cache / "week", datetime.now(UTC).strftime("%G-%V")
    is_cached = _keep_if_intact()
    if is_cached and stamp.is_file() and stamp.read_bytes() == week.encode():
        return
    if _download(forge, settings):
        stamp.write_bytes(week.encode())
        forge.keep_cache(f"schemasync-library-{week}")
    elif is_cached:
        print_now("Adobe's library could not be downloaded, so the check uses an earlier copy.")
    else:
        print_now("Adobe's library could not be downloaded, so the check goes on without it.")


def _needs_cache(settings: Settings) -> bool:
    from schemasync.project.project import find_root, open_project

    try:
        return not open_project(find_root(Path(settings.directory))).config.xdm_library
    except SchemasyncError:
        # The check reports what is wrong with the project.
        return False


def _keep_if_intact() -> bool:
    """Tell whether the cache has a library. A damaged one would stop the check, so it is removed."""
    from schemasync.library.cache import cache_path, cached_library

    try:
        return cached_library() is not None
    except ConfigError:
        cache_path().unlink(missing_ok=True)
        return False


def _download(forge: Forge, settings: Settings) -> bool:
    command = settings.command("library", "update")
    if settings.library_from:
        command.append(f"--from={settings.library_from}")
    try:
        with forge.plain_log():
            done = subprocess.run(command, stdin=subprocess.DEVNULL, timeout=_TIMEOUT_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        return False
    return done.returncode == 0
