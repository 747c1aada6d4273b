import ipaddress
import os
import socket
from pathlib import Path
from tempfile import mkdtemp

import pytest

from tests.applying.models import SMALL
from tests.applying.rig import Rig
from tests.support import Workspace

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def shared_data():
    """Other people's files, read in place from beside the checkout."""
    if not SHARED_DATA.is_dir():
        reason = "../shared/data is absent: Adobe's library and the recordings are not part of this repository"
        if os.environ.get("SCHEMASYNC_REQUIRE_DATA"):
            pytest.fail(reason)
        pytest.skip(reason)
    return SHARED_DATA


@pytest.fixture(scope="session", autouse=True)
def cache_folders(tmp_path_factory):
    """Keep fixtures that outlive a test away from the developer's own cache as well."""
    folder = tmp_path_factory.mktemp("caches")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", mkdtemp(dir=folder))
        yield folder


@pytest.fixture(autouse=True)
def cache_folder(cache_folders, monkeypatch):
    """An empty cache for each test and the processes that it starts."""
    folder = mkdtemp(dir=cache_folders)
    monkeypatch.setenv("XDG_CACHE_HOME", folder)
    return Path(folder)


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    """Fail before a name is resolved or a socket connects, unless the address is loopback."""

    def demand_loopback(host):
        try:
            allowed = host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
        except ValueError:
            allowed = False
        if not allowed:
            pytest.fail(f"a test tried to reach {host}")

    resolve, connect = socket.getaddrinfo, socket.socket.connect

    def guarded_resolve(host, *args, **kwargs):
        demand_loopback(host)
        return resolve(host, *args, **kwargs)

    def guarded_connect(self, address):
        if isinstance(address, tuple):
            demand_loopback(address[0])
        return connect(self, address)

    monkeypatch.setattr(socket, "getaddrinfo", guarded_resolve)
    monkeypatch.setattr(socket.socket, "connect", guarded_connect)
    for name in list(os.environ):
        if name.startswith("AEP_") or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)


@pytest.fixture
def workspace(tmp_path):
    workspace = Workspace(tmp_path / "project")
    with workspace.emulator:
        yield workspace


@pytest.fixture
def served(workspace):
    """A workspace whose command line reaches its emulator over HTTP."""
    with workspace.served():
        yield workspace


@pytest.fixture
def rig(tmp_path, monkeypatch):
    rig = Rig(tmp_path / "project", monkeypatch)
    with rig.emulator:
        yield rig


@pytest.fixture
def small(rig):
    """A data type, a field group and a schema with an identity, all applied."""
    rig.write(SMALL)
    rig.apply()
    rig.emulator.requests.clear()
    return rig
