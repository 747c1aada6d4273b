"""A stand-in for `python -I -m schemasync...` that saves the imports, which are most of what a short job costs.

`warm_python.py serve SOCKET SHIM` imports schemasync once and forks for each run. `warm_python.py run SOCKET ...`
hands a run its arguments, folder, variables and streams, and exits as it does. SHIM is a script that does the latter.
"""

import marshal
import os
import socket
import sys

STREAMS = [0, 1, 2]


def run(address, *arguments):
    if arguments[:2] != ("-I", "-m"):
        os.execv(sys.executable, [sys.executable, *arguments])
    with socket.socket(socket.AF_UNIX) as server:
        server.connect(address)
        socket.send_fds(server, [b"."], STREAMS)
        server.sendall(marshal.dumps((arguments[2:], os.getcwd(), dict(os.environ))))  # noqa: PTH109
        server.shutdown(socket.SHUT_WR)
        (code,) = server.recv(1)
    sys.exit(code)


def serve(address, shim):
    import importlib
    import pkgutil
    import runpy
    import socketserver

    import schemasync

    for module in pkgutil.walk_packages(schemasync.__path__, "schemasync."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)

    class Run(socketserver.StreamRequestHandler):
        def handle(self):
            _, streams, *_ = socket.recv_fds(self.request, 1, len(STREAMS))
            arguments, folder, variables = marshal.loads(self.rfile.read())
            child = os.fork()
            if child:
                self.wfile.write(bytes([os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])]))
                return
            for stream, number in zip(streams, STREAMS, strict=True):
                os.dup2(stream, number)
            sys.stderr = os.fdopen(2, "w", buffering=1, encoding="utf-8", closefd=False)
            os.chdir(folder)
            os.environ.clear()
            os.environ.update(variables)
            sys.argv, sys.executable, code = list(arguments), shim, 0
            try:
                runpy.run_module(arguments[0], run_name="__main__")
            except SystemExit as leaving:
                code = leaving.code or 0
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(code)

    class Server(socketserver.ForkingMixIn, socketserver.UnixStreamServer):
        pass

    with Server(address, Run) as server:
        os.write(1, b"ready\n")
        server.serve_forever()


if __name__ == "__main__":
    {"run": run, "serve": serve}[sys.argv[1]](*sys.argv[2:])
