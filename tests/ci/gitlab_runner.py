"""Runs a team's pipeline as GitLab would, for the part of the syntax that it uses."""

import re
import shutil
from string import Template

import yaml

from tests.ci.team import RELEASED, Job, install
from tests.support import REPOSITORY

API = "projects/1"
HOME, FORK = 1, 2


def resolved(pipeline, name):
    spec = pipeline[name]
    parent = resolved(pipeline, spec["extends"]) if "extends" in spec else {}
    return parent | spec | {"variables": parent.get("variables", {}) | spec.get("variables", {})}


class GitLab:
    """Runs the pipeline in the team's repository, or the released one if it has none."""

    def __init__(self, team):
        self.team = team
        self.variables = team.credentials | {"GITLAB_TOKEN": "token"}
        own = team.repository / ".gitlab-ci.yml"
        self.is_released = not own.exists()
        path = RELEASED / "schemasync.gitlab-ci.yml" if self.is_released else own
        self.pipeline = yaml.safe_load(path.read_text(encoding="utf-8"))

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
        return commit

    def on_main(self, source, only="", commit="main", **given):
        commit = self.team.git("rev-parse", commit)
        variables = {"CI_PIPELINE_SOURCE": source, "CI_COMMIT_SHA": commit, "CI_COMMIT_BRANCH": "main"}
        return self._start(self.variables | variables | given, f"{API}/pipelines", "main", only)

    def notes(self, item):
        return self.team.listed(f"{item['url']}/notes")

    def issues(self):
        return self.team.listed(f"{API}/issues")

    def _start(self, variables, listing, ref, only):
        """`only` leaves out the other environment's jobs, to save time."""
        with self.team.forge as forge:
            self._pipeline = forge.add(listing, ref=ref, sha=variables["CI_COMMIT_SHA"])["id"]
        self._given = variables | {"GITLAB_CI": "true", "CI_PROJECT_ID": str(HOME), "CI_DEFAULT_BRANCH": "main"}
        self._given |= {"CI_SERVER_URL": "https://forge.example", "CI_JOB_URL": "https://forge.example/job"}
        self._artifacts = {}
        names = [name for name in self.pipeline if name.startswith("schemasync:") and name.endswith(only)]
        self._jobs = {name: Job() for name in names if self._is_chosen(resolved(self.pipeline, name))}
        return self.retry()

    def _is_chosen(self, spec):
        variables = self._variables(spec)
        for rule in spec["rules"]:
            python = re.sub(r"\$(\w+)", lambda match: repr(variables.get(match[1])), rule["if"]).replace("&&", "and")
            if not eval(python, {}):
                continue
            if (
                self.is_released
                or "changes" not in rule
                or self.team.touches(variables["CI_COMMIT_SHA"], rule["changes"])
            ):
                return rule.get("when") != "never"
        return False

    def retry(self):
        for name, earlier in self._jobs.items():
            needs = [
                n["job"]
                for n in resolved(self.pipeline, name).get("needs", [])
                if n["job"] in self._jobs or not n.get("optional")
            ]
            if earlier.code != 0 and all(self._jobs[need].code == 0 for need in needs):
                self._jobs[name] = self._run(name, needs)
        return {name.removeprefix("schemasync:"): job for name, job in self._jobs.items()}

    def _variables(self, spec):
        defaults = {
            key: value["value"] if isinstance(value, dict) else value
            for key, value in self.pipeline["variables"].items()
        }
        variables = defaults | spec["variables"] | self._given
        return {key: Template(value).safe_substitute(variables) for key, value in variables.items()}

    def _run(self, name, needs):
        spec, job = resolved(self.pipeline, name), Job(code=0)
        home, workspace = self.team.fresh_machine(), self.team.fresh_machine()
        variables = self._variables(spec) | {"SCHEMASYNC_HOME": str(home)}
        self.team.checkout(workspace, variables["CI_COMMIT_SHA"], int(variables.get("GIT_DEPTH", 20)))
        for need in needs:
            for path, content in self._artifacts[need].items():
                (workspace / path).parent.mkdir(parents=True, exist_ok=True)
                (workspace / path).write_bytes(content)
        # In place of before_script.
        install(home / ".venv", self.team.python)
        (home / "ci").symlink_to(REPOSITORY / "ci")
        caches = [
            (self.team.root / "caches" / path, workspace / path) for path in spec.get("cache", {}).get("paths", [])
        ]
        for saved, folder in caches:
            if saved.exists():
                shutil.copytree(saved, folder)
        self.team.shell(job, "\n".join(spec["script"]), workspace, variables)
        for saved, folder in caches:
            if folder.exists() and (not job.code or spec["cache"].get("when") == "always"):
                shutil.copytree(folder, saved, dirs_exist_ok=True)

        wanted, paths = spec.get("artifacts", {}), []
        if not job.code or wanted.get("when"):
            for pattern in wanted.get("paths", []):
                paths += [
                    path.relative_to(workspace) for path in workspace.glob(Template(pattern).substitute(variables))
                ]
        files = self._artifacts[name] = {path: (workspace / path).read_bytes() for path in paths}
        with self.team.forge as forge:
            archive = {"artifacts_file": {"filename": "artifacts.zip"}} if files else {}
            facts = {"name": name, "finished_at": forge.now(), "status": "failed" if job.code else "success"}
            record = forge.add(f"{API}/pipelines/{self._pipeline}/jobs", **facts, **archive)
            forge.files |= {f"{API}/jobs/{record['id']}/artifacts/{path}": data.hex() for path, data in files.items()}
        return job
