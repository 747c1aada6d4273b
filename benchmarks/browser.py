"""A headless Chromium that reaches for nothing, for the dictionary's benchmark and tests."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from playwright.sync_api import Browser

NO_BROWSER = "no chromium on PATH; install it, or name a Chromium or Chrome in SCHEMASYNC_CHROMIUM"

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    # Some of its services ignore the flags above. These two leave them no address to call.
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-proxy-server",
)


def find_chromium() -> str | None:
    chosen = os.environ.get("SCHEMASYNC_CHROMIUM")
    if chosen:
        return shutil.which(chosen)
    return next(filter(None, map(shutil.which, _NAMES)), None)


@contextmanager
def chromium(executable: str) -> Iterator["Browser"]:
    # Imported late, because other benchmarks' processes start at this one's peak memory.
    from playwright.sync_api import sync_playwright

    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=executable, args=_QUIET) as browser,
    ):
        yield browser
