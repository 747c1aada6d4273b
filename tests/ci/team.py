"""A team's git repository, the sandboxes that it deploys to, and the machines that run its jobs."""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from click.testing import CliRunner

from schemasync.cli import cli
from schemasync.platform import connect, load_credentials
from tests.ci import forge_cli
from tests.ci.examples import SOURCE
from tests.library.sources import DOCUMENTS
from tests.support import PROFILE, REPOSITORY, credentials_for

#: The examples of the last release, as teams have copied them.
RELEASED = REPOSITORY / "tests" / "ci" / "released"
PROJECT = "environments:\n  dev: {sandbox: dev}\n  prod: {sandbox: prod, lock: always}\n"
MODEL = f"""\
kind: schema
title: Members
class: {PROFILE}
fieldgroups: [Loyalty]
---
kind: fieldgroup
title: Loyalty
classes: [{PROFILE}]
fields:
  points: int
  level: string
"""
#: Takes the place of the separator in MODEL, and takes two writes to apply.
NEW_SCHEMA = f"""\
---
{{kind: fieldgroup, title: Visits, classes: ["{PROFILE}"], fields: {{visits: int}}}}
---
{{kind: schema, title: Visitors, class: "{PROFILE}", fieldgroups: [Visits]}}
---
"""


@dataclass
class Job:
    """`code` is None for a job that was skipped."""

    code: int | None = None
    log: str = ""
    summary: str = ""
    #: The names of the steps that ran, in order.
    steps: list[str] = field(default_factory=list)


def codes(jobs):
    return {name: job.code for name, job in jobs.items() if job.code is not None}


def script(path, *command):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n')
    path.chmod(0o755)


def install(venv, python=sys.executable):
    """Stands in for an installation step: the environment that runs the tests has schemasync already."""
    script(venv / "bin" / "python", python)
    script(venv / "bin" / "schemasync", python, "-m", "schemasync")


def matches(pattern, path):
    """A path filter, as far as the two forges agree."""
    parts = {"**/": "(.*/)?", "**": ".*", "*": "[^/]*"}
    return re.fullmatch(re.sub(r"\*\*/?|.", lambda part: parts.get(part[0], re.escape(part[0])), pattern), path)


class Team:
    def __init__(self, root, url, folder=".", project=PROJECT, python=sys.executable):
        #: What the machines run jobs with.
        self.python = python
        self.root, self.repository = root, root / "repository"
        self.project = self.repository / folder
        self.credentials = credentials_for(url)
        self.forge = forge_cli.State(root / "forge.json")
        for program in ("gh", "glab"):
            script(root / "bin" / program, sys.executable, "-IS", forge_cli.__file__, self.forge.path, program)
        #: What every machine has. The hosts are here, because no workflow or project file names one.
        self.machine = {
            "PATH": f"{root / 'bin'}{os.pathsep}{os.environ['PATH']}",
            "HOME": str(root),
            "GIT_CONFIG_NOSYSTEM": "1",
            "AEP_BASE_URL": url,
            # Adobe's library is not there until a test publishes it, and git can reach no server.
            "SCHEMASYNC_LIBRARY_FROM": str(root / "xdm"),
            "GIT_ALLOW_PROTOCOL": "file",
        }
        (self.project / "schemas").mkdir(parents=True)
        self.model = self.project / "schemas" / "model.yaml"
        self.model.write_text(MODEL)
        (self.project / "schemasync.yaml").write_text(project)
        self.git("init", "--initial-branch=main")
        self.commit()
        for environment in ("dev", "prod"):
            self.schemasync("apply", "--yes", "--env", environment)

    def git(self, *arguments, cwd=None):
        command = ["git", "-c", "user.name=tests", "-c", "user.email=tests@example.com", *map(str, arguments)]
        done = subprocess.run(command, cwd=cwd or self.repository, env=self.machine, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def set_up_pipelines(self, forge):
        self.schemasync("ci", "init", forge, "--source", SOURCE)
        self.commit()

    def publish_library(self):
        folder = self.root / "xdm"
        for name, document in DOCUMENTS.items():
            path = folder / f"{name}.schema.json"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(document))
        for arguments in (["init"], ["add", "--all"], ["commit", "--message", "Publish"]):
            self.git(*arguments, cwd=folder)
        self.git("config", "--global", "safe.directory", folder / ".git")
        return folder

    def touches(self, commit, patterns):
        paths = self.git("diff", "--name-only", f"{commit}^1", commit).splitlines()
        return any(matches(pattern, path) for pattern in patterns for path in paths)

    def commit(self):
        self.git("add", "--all")
        self.git("commit", "--allow-empty", "--message", "Edit the schemas")
        return self.git("rev-parse", "HEAD")

    def push(self, branch, old=None, new=None):
        """Commit an edit of the model to a branch, which starts at main if it is new."""
        self.git("switch", *([] if self.git("branch", "--list", branch) else ["--create"]), branch)
        if old:
            assert old in self.model.read_text()
            self.model.write_text(self.model.read_text().replace(old, new, 1))
        commit = self.commit()
        self.git("switch", "main")
        return commit

    def push_file(self, branch, name, text):
        self.git("switch", "--create", branch)
        (self.repository / name).parent.mkdir(parents=True, exist_ok=True)
        (self.repository / name).write_text(text)
        return self.push(branch)

    def push_field(self, branch, name):
        return self.push(branch, "fields:\n", f"fields:\n  {name}: string\n")

    def push_last_field(self, branch, name):
        """Add a field where it does not conflict with one that `push_field` adds."""
        return self.push(branch, "  level: string\n", f"  level: string\n  {name}: string\n")

    def merge(self, branch, trial=False):
        self.git("switch", "--detach", "main")
        self.git("merge", "--no-ff", "--no-edit", branch)
        commit = self.git("rev-parse", "HEAD")
        self.git("update-ref", "refs/pull/merge" if trial else "refs/heads/main", commit)
        self.git("switch", "main")
        return commit

    def fresh_machine(self):
        return Path(tempfile.mkdtemp(dir=self.root))

    def checkout(self, folder, commit, depth):
        self.git("init", cwd=folder)
        self.git("fetch", *[f"--depth={depth}"] * bool(depth), self.repository.as_uri(), commit, cwd=folder)
        self.git("switch", "--detach", commit, cwd=folder)

    def shell(self, job, text, folder, variables):
        command = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", text]
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        done = subprocess.run(command, cwd=folder, env=self.machine | variables, encoding="utf-8", **streams)
        job.log += done.stdout
        job.code = job.code or done.returncode

    def schemasync(self, *arguments):
        """A person at a terminal."""
        result = CliRunner().invoke(cli, ["-C", str(self.project), *arguments], env=self.credentials)
        assert result.exit_code == 0, result.output
        return result.stdout

    def has_field(self, environment, name):
        return f"_tenant.{name}" in self.schemasync("describe", "Members", "--env", environment)

    def add_field_behind_our_back(self, environment, name):
        self._patch_field(environment, name, op="add", value={"type": "string", "title": name})

    def remove_field_behind_our_back(self, environment, name):
        self._patch_field(environment, name, op="remove")

    def _patch_field(self, environment, name, **operation):
        with connect(load_credentials(self.credentials, None), environment) as sandbox:
            (group,) = sandbox.registry.find("fieldgroups", "Loyalty")
            (definition,) = sandbox.registry.get("fieldgroups", group["$id"])["definitions"]
            path = f"/definitions/{definition}/properties/_acme/properties/{name}"
            sandbox.registry.patch("fieldgroups", group["$id"], [{"path": path, **operation}])

    def listed(self, path):
        with self.forge as forge:
            return forge.lists.get(path, [])
