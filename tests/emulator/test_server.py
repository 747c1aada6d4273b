import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from schemasync.emulator import Emulator, serve
from schemasync.errors import SchemasyncError
from tests.emulator.api import Api


def test_a_port_in_use_is_explained(emulator):
    with (
        serve(emulator) as server,
        pytest.raises(SchemasyncError, match="Cannot listen"),
        serve(emulator, port=int(server.url.rpartition(":")[2])),
    ):
        pass


def test_the_latency_of_16_calls_overlaps(monkeypatch):
    everyone = threading.Barrier(16, timeout=20)
    monkeypatch.setattr("schemasync.emulator.app.sleep", lambda seconds: everyone.wait())
    with serve(Emulator(latency=1)) as server, Api(url=server.url, timeout=30) as api, ThreadPoolExecutor(16) as pool:
        assert list(pool.map(api.titles, ["schemas"] * 16)) == [[]] * 16
