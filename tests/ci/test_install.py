"""What a job installs, and from where."""

import re
import subprocess
import sys
import tomllib
from base64 import b64encode
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from threading import Thread

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.ci.github_runner import load
from tests.ci.team import Job, script
from tests.support import REPOSITORY

LOCK = (REPOSITORY / "ci" / "requirements.txt").read_text(encoding="utf-8")
ENTRIES = [line for line in LOCK.replace("\\\n", "").splitlines() if not line.startswith("#")]


def test_the_lock_covers_what_runs_and_what_builds_the_package():
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text(encoding="utf-8"))
    locked = dict(entry.split()[0].split("==") for entry in ENTRIES)

    for text in [*project["project"]["dependencies"], *project["build-system"]["requires"]]:
        wanted = Requirement(text)
        version = locked.get(canonicalize_name(wanted.name))
        assert version and version in wanted.specifier, f"{text} is not locked. Run `make lock`."


def test_the_lock_has_nothing_but_versions_and_hashes():
    assert "://" not in LOCK
    for entry in ENTRIES:
        assert re.fullmatch(r"[\w-]+==[\w.]+( ; [^-]+?)?( +--hash=sha256:[0-9a-f]{64})+", entry), entry


def test_the_installer_downloads_nothing_that_the_lock_does_not_hash(tmp_path):
    for python in ("python", "venv/bin/python"):
        script(tmp_path / python, "echo")
    command = ["sh", REPOSITORY / "ci" / "install.sh", tmp_path / "python", tmp_path / "venv"]

    _, dependencies, package = map(str.split, subprocess.check_output(command, text=True).splitlines())

    assert {"-I", "--require-hashes", "--only-binary", str(REPOSITORY / "ci" / "requirements.txt")} <= {*dependencies}
    assert {"-I", "--no-index", "--no-build-isolation"} <= {*package}


def test_the_command_line_starts_without_the_pipelines():
    program = "import sys, schemasync.cli; print([name for name in sys.modules if name.startswith('schemasync.ci')])"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=REPOSITORY, text=True) == "[]\n"


class PrivateRepository(SimpleHTTPRequestHandler):
    def do_GET(self):
        if self.headers["Authorization"] == f"Basic {b64encode(b'gitlab-ci-token:job-token').decode()}":
            return super().do_GET()
        self.send_response(401)
        self.send_header("WWW-Authenticate", "Basic")
        return self.end_headers()


@pytest.mark.parametrize("is_own_server", [True, False])
def test_gitlab_offers_the_job_token_to_its_own_server_only(team, is_own_server):
    team.git("update-server-info")
    pipeline = load(REPOSITORY / "examples" / "gitlab" / "schemasync.gitlab-ci.yml")
    with HTTPServer(("127.0.0.1", 0), partial(PrivateRepository, directory=team.repository)) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        variables = {
            "CI_SERVER_URL": url if is_own_server else "https://forge.example",
            "CI_JOB_TOKEN": "job-token",
            "GIT_ALLOW_PROTOCOL": "http",
            "GIT_TERMINAL_PROMPT": "0",
            "SCHEMASYNC_REPOSITORY": f"{url}/.git",
            "SCHEMASYNC_COMMIT": team.git("rev-parse", "HEAD"),
            "SCHEMASYNC_HOME": str(team.root / "home"),
        }
        team.shell(job := Job(), pipeline[".schemasync"]["before_script"][1], team.root, variables)
        server.shutdown()

    assert (job.code == 0) == (team.root / "home" / "schemasync.yaml").exists() == is_own_server, job.log
