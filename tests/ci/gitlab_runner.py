"""Runs examples/gitlab as GitLab would, for the part of the syntax that it uses."""

import re
from string import Template

import yaml

from tests.ci.team import Job, install
from tests.support import REPOSITORY

API = "projects/1"
HOME, FORK = 1, 2
PIPELINE = yaml.safe_load((REPOSITORY / "examples/gitlab/schemasync.gitlab-ci.yml").read_text(encoding="utf-8"))


def resolved(name):
    spec = PIPELINE[name]
    parent = resolved(spec["extends"]) if "extends" in spec else {}
    return parent | spec | {"variables": parent.get("variables", {}) | spec.get("variables", {})}


def is_chosen(spec, variables):
    for rule in spec["rules"]:
        python = re.sub(r"\$(\w+)", lambda match: repr(variables.get(match[1])), rule["if"]).replace("&&", "and")
        if eval(python, {}):
            return rule.get("when") != "never"
    return False


class GitLab:
    def __init__(self, team):
        self.team = team
        self.variables = team.credentials | {"GITLAB_TOKEN": "token"}

    def open_request(self, branch, source=HOME):
        projects = {"source_project_id": source, "target_project_id": HOME}
        with self.team.forge as forge:
            return forge.add(f"{API}/merge_requests", source_branch=branch, target_branch="main", **projects)

    def on_request(self, request, only=""):
        variables = {
            "CI_PIPELINE_SOURCE": "merge_request_event",
            "CI_COMMIT_SHA": self.team.git("rev-parse", request["source_branch"]),
            "CI_MERGE_REQUEST_IID": str(request["iid"]),
            "CI_MERGE_REQUEST_PROJECT_ID": str(HOME),
            "CI_MERGE_REQUEST_SOURCE_PROJECT_ID": str(request["source_project_id"]),
            "CI_MERGE_REQUEST_DIFF_BASE_SHA": self.team.git("merge-base", "main", request["source_branch"]),
        }
        own = self.variables if request["source_project_id"] == HOME else {}
        listing = f"{API}/merge_requests/{request['iid']}/pipelines"
        return self._start(own | variables, listing, f"refs/merge-requests/{request['iid']}/head", only)

    def merge(self, request):
        head, commit = self.team.git("rev-parse", request["source_branch"]), self.team.merge(request["source_branch"])
        with self.team.forge as forge:
            merged = request | {"sha": head, "merged_at": forge.now()}
            forge.lists[f"{API}/repository/commits/{commit}/merge_requests"] = [merged]

    def on_main(self, source, only="", **given):
        commit = self.team.git("rev-parse", "main")
        variables = {"CI_PIPELINE_SOURCE": source, "CI_COMMIT_SHA": commit, "CI_COMMIT_BRANCH": "main"}
        return self._start(self.variables | variables | given, f"{API}/pipelines", "main", only)

    def notes(self, item):
        return self.team.listed(f"{item['url']}/notes")

    def issues(self):
        return self.team.listed(f"{API}/issues")

    def _start(self, variables, listing, ref, only):
        """`only` leaves out the other environment's jobs, to save time."""
        with self.team.forge as forge:
            self._pipeline = forge.add(listing, ref=ref)["id"]
        self._given = variables | {"GITLAB_CI": "true", "CI_PROJECT_ID": str(HOME), "CI_DEFAULT_BRANCH": "main"}
        self._given |= {"CI_SERVER_URL": "https://forge.example", "CI_JOB_URL": "https://forge.example/job"}
        self._artifacts = {}
        names = [name for name in PIPELINE if name.startswith("schemasync:") and name.endswith(only)]
        self._jobs = {name: Job() for name in names if is_chosen(resolved(name), self._variables(resolved(name)))}
        return self.retry()

    def retry(self):
        for name, earlier in self._jobs.items():
            needs = [
                n["job"] for n in resolved(name).get("needs", []) if n["job"] in self._jobs or not n.get("optional")
            ]
            if earlier.code != 0 and all(self._jobs[need].code == 0 for need in needs):
                self._jobs[name] = self._run(name, needs)
        return {name.removeprefix("schemasync:"): job for name, job in self._jobs.items()}

    def _variables(self, spec):
        defaults = {
            key: value["value"] if isinstance(value, dict) else value for key, value in PIPELINE["variables"].items()
        }
        variables = defaults | spec["variables"] | self._given
        return {key: Template(value).safe_substitute(variables) for key, value in variables.items()}

    def _run(self, name, needs):
        spec, job = resolved(name), Job(code=0)
        home, workspace = self.team.fresh_machine(), self.team.fresh_machine()
        variables = self._variables(spec) | {"SCHEMASYNC_HOME": str(home)}
        self.team.checkout(workspace, variables["CI_COMMIT_SHA"], int(variables.get("GIT_DEPTH", 20)))
        for need in needs:
            for path, content in self._artifacts[need].items():
                (workspace / path).parent.mkdir(parents=True, exist_ok=True)
                (workspace / path).write_bytes(content)
        # In place of before_script.
        install(home / ".venv")
        (home / "ci").symlink_to(REPOSITORY / "ci")
        self.team.shell(job, "\n".join(spec["script"]), workspace, variables)

        wanted = spec.get("artifacts", {})
        paths = [Template(path).substitute(variables) for path in wanted.get("paths", [])]
        paths = [path for path in paths if (workspace / path).exists() and (not job.code or wanted.get("when"))]
        files = self._artifacts[name] = {path: (workspace / path).read_bytes() for path in paths}
        with self.team.forge as forge:
            archive = {"artifacts_file": {"filename": "artifacts.zip"}} if files else {}
            record = forge.add(f"{API}/pipelines/{self._pipeline}/jobs", name=name, finished_at=forge.now(), **archive)
            forge.files |= {f"{API}/jobs/{record['id']}/artifacts/{path}": data.hex() for path, data in files.items()}
        return job
