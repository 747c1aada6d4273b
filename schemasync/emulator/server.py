"""The emulator behind a real HTTP server."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from schemasync.emulator.app import Emulator
from schemasync.errors import ConfigError

THREADS = 24


@dataclass(frozen=True)
class Server:
    url: str

    @property
    def token_url(self) -> str:
        return f"{self.url}/ims/token/v3"


@contextmanager
def serve(emulator: Emulator, host: str = "127.0.0.1", port: int = 0) -> Iterator[Server]:
    """Answer HTTP in background threads until the block ends. Port 0 picks a free one."""
    # The embedded environment never needs waitress, so it does not pay for the import.
    from waitress import wasyncore
    from waitress.server import TcpWSGIServer

    family, url_host = socket.AF_INET, host
    if ":" in host:
        family, url_host = socket.AF_INET6, f"[{host}]"
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, OverflowError, TypeError) as error:
        raise ConfigError(f"Cannot listen on {host} port {port}: {error}. Choose another host or port.") from error
    channels: dict[int, Any] = {}
    server: Any = TcpWSGIServer(
        emulator,
        map=channels,
        # Bound above, because waitress leaves its threads running when it cannot bind.
        _sock=listener,
        bind_socket=False,
        host=listener.getsockname()[0],
        threads=THREADS,
        connection_limit=500,
        outbuf_overflow=32 * 2**20,
        asyncore_use_poll=True,
        # With this off, a ConnectionError from the application closes the socket without a reply: the "drop" fault.
        log_socket_errors=False,
    )
    loop = threading.Thread(target=server.run, name="schemasync-emulator", daemon=True)
    loop.start()
    try:
        yield Server(f"http://{url_host}:{listener.getsockname()[1]}")
    finally:
        emulator.faults.end_stalls()
        server.task_dispatcher.shutdown()
        # A loop that is awake already must not close the trigger before it is pulled.
        with server.trigger.lock:
            server.trigger.thunks.append(lambda: wasyncore.close_all(channels))
            server.trigger.pull_trigger()
        loop.join()
