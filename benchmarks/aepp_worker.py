"""aepp's side of the comparison, in a process of its own, with every request redirected to the emulator.

Usage: python -m benchmarks.aepp_worker extract|synchronize FOLDER SANDBOX, with AEP_BASE_URL set.
"""

import json
import os
import sys
from time import perf_counter
from typing import Any
from unittest.mock import patch

import aepp
from aepp import synchronizer
from requests import PreparedRequest, Response
from requests.adapters import HTTPAdapter

from tests.emulator.aepp_harness import aepp_against


def synchronize(config: Any, folder: str, sandbox: str) -> None:
    send = HTTPAdapter.send

    def logged(adapter: HTTPAdapter, request: PreparedRequest, **options: Any) -> Response:
        response = send(adapter, request, **options)
        sys.stderr.write(f"{request.method} {request.path_url} -> {response.status_code}\n")
        return response

    with patch.object(HTTPAdapter, "send", logged):
        started = perf_counter()
        run = synchronizer.Synchronizer(targets=[sandbox], config=config, localFolder=folder)
        run.syncAll()
        print(json.dumps({"seconds": perf_counter() - started, "issues": run.syncIssues}))


def main(action: str, folder: str, sandbox: str) -> None:
    with aepp_against(os.environ["AEP_BASE_URL"]) as harness:
        if action == "extract":
            aepp.extractSandboxArtifacts(harness.config(sandbox), folder)
        else:
            synchronize(harness.config(sandbox), folder, sandbox)


if __name__ == "__main__":
    main(*sys.argv[1:])
