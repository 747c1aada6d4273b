import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from schemasync.emulator import Emulator, serve
from tests.ci.team import Team, script


@pytest.fixture(scope="session")
def warm_python():
    """A Python that starts jobs quickly. Tests of how a job is started use the real one."""
    program = Path(__file__).with_name("warm_python.py")
    # A socket's path must be short.
    with TemporaryDirectory() as folder:
        address, shim = Path(folder, "socket"), Path(folder, "python")
        script(shim, sys.executable, "-IS", program, "run", address)
        command = [sys.executable, "-I", program, "serve", address, shim]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            try:
                assert process.stdout.readline() == b"ready\n"
                yield shim
            finally:
                process.terminate()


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
def team(tmp_path, url, warm_python):
    return Team(tmp_path, url, python=warm_python)


@pytest.fixture
def writes(emulator):
    """Gives the writes since it was last called."""

    def since():
        found = [r for r in emulator.requests if r.method != "GET" and not r.path.startswith("/ims/")]
        emulator.requests.clear()
        return found

    return since
