import subprocess
import sys

import pytest

from schemasync.emulator import Emulator, serve
from tests.ci.team import Team


@pytest.fixture
def emulator_url():
    """A real `schemasync emulator serve`."""
    command = [sys.executable, "-m", "schemasync", "emulator", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


@pytest.fixture
def emulator():
    with Emulator() as emulator:
        yield emulator


@pytest.fixture
def url(emulator):
    with serve(emulator) as server:
        yield server.url


@pytest.fixture
def team(tmp_path, url):
    return Team(tmp_path, url)


@pytest.fixture
def writes(emulator):
    """Gives the writes since it was last called."""

    def since():
        found = [r for r in emulator.requests if r.method != "GET" and not r.path.startswith("/ims/")]
        emulator.requests.clear()
        return found

    return since
