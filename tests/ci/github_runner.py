"""Runs a team's workflows and action.yml as GitHub would, for the part of the syntax that they use."""

import io
import json
import re
import shlex
import shutil
import zipfile
from functools import reduce
from pathlib import Path

import yaml

from tests.ci.team import RELEASED, Job, install
from tests.support import REPOSITORY

API = "repos/team/schemas"
HOME, FORK = {"id": 1, "full_name": "team/schemas"}, {"id": 2, "full_name": "visitor/schemas"}
OUR_ACTION = "YOUR-ORG/schemasync@"

_OPERATORS = {"&&": " and ", "||": " or ", "!": " not ", "!=": "!=", "cancelled()": "False"}


def load(path):
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def evaluate(expression, contexts):
    def python(match):
        if (token := match[0]) in _OPERATORS or token.startswith("'"):
            return _OPERATORS.get(token, token)
        context, *keys = token.split(".")
        return repr(reduce(lambda value, key: (value or {}).get(key, ""), keys, contexts[context]))

    return eval(re.sub(r"'[^']*'|&&|\|\||!=?|cancelled\(\)|[a-z][\w.-]*", python, expression).strip(), {})


def expand(value, contexts):
    if isinstance(value, dict):
        return {key: expand(item, contexts) for key, item in value.items()}
    return re.sub(r"\$\{\{(.*?)\}\}", lambda match: str(evaluate(match[1], contexts)), str(value))


def runs(item, contexts, failed):
    condition = item.get("if", "${{ 'yes' }}")
    return (not failed or "cancelled()" in condition) and evaluate(condition[3:-2], contexts)


class GitHub:
    """Runs the workflows in the team's repository, or the released ones if it has none."""

    def __init__(self, team):
        self.team = team
        self.secret = team.credentials["AEP_CLIENT_SECRET"]
        #: What a team adds to each use of the action.
        self.inputs = {}
        own = team.repository / ".github" / "workflows"
        self.workflows = own if own.is_dir() else RELEASED

    def open_pull(self, branch, repository=HOME, author="member"):
        with self.team.forge as forge:
            head, base = {"ref": branch, "repo": repository}, {"ref": "main", "repo": HOME}
            return forge.add(f"{API}/pulls", head=head, base=base, merged_at=None, user={"login": author})

    def on_pull(self, pull, workflow="plan", only=None):
        pull["head"]["sha"] = self.team.git("rev-parse", pull["head"]["ref"])
        commit = self.team.merge(pull["head"]["ref"], trial=True)
        return self.start(workflow, "pull_request", commit, {"pull_request": pull}, only)

    def on_queue(self, pull):
        event = {"merge_group": {"base_sha": self.team.git("rev-parse", "main")}}
        return self.start("review", "merge_group", self.team.merge(pull["head"]["ref"], trial=True), event, None)

    def merge(self, pull):
        pull["head"]["sha"] = self.team.git("rev-parse", pull["head"]["ref"])
        commit = self.team.merge(pull["head"]["ref"])
        with self.team.forge as forge:
            forge.lists[f"{API}/commits/{commit}/pulls"] = [pull | {"merged_at": forge.now()}]
        return commit

    def on_main(self, occasion, only=None, commit="main", **inputs):
        event = {"apply": "push", "drift": "schedule", "manual": "workflow_dispatch"}[occasion]
        workflow = occasion if self.workflows == RELEASED else "deploy"
        return self.start(workflow, event, self.team.git("rev-parse", commit), {"inputs": inputs}, only)

    def comments(self, item):
        return self.team.listed(f"{API}/issues/{item['number']}/comments")

    def issues(self):
        return self.team.listed(f"{API}/issues")

    def start(self, name, event_name, commit, event, only):
        workflow = load(self.workflows / f"schemasync-{name}.yml")
        # YAML 1.1 reads the key `on` as true.
        assert event_name in workflow[True]
        if event_name == "push" and self.workflows != RELEASED:
            assert workflow[True]["push"]["branches"] == ["main"]
            if not self.team.touches(commit, workflow[True]["push"]["paths"]):
                return {}
        head = (
            event["pull_request"]["head"] if "pull_request" in event else {"sha": commit, "ref": "main", "repo": HOME}
        )
        facts = {"head_sha": head["sha"], "head_branch": head["ref"], "head_repository": head["repo"]}
        facts |= {"repository": HOME, "workflow_id": name, "conclusion": None}
        with self.team.forge as forge:
            run = forge.add(f"{API}/actions/runs", event=event_name, **facts)
        ref = "refs/pull/merge" if event_name == "pull_request" else "refs/heads/main"
        github = {"repository": HOME["full_name"], "event": event, "sha": commit, "ref": ref, "run_id": run["id"]}
        github["event_name"] = event_name
        by_dependabot = event.get("pull_request", {}).get("user") == {"login": "dependabot[bot]"}
        self._last = workflow, github, head["repo"] == FORK or by_dependabot
        return self.rerun(only)

    def rerun(self, only=None):
        """`only` leaves out the other environment's job, to save time."""
        workflow, github, is_untrusted = self._last
        secrets = {} if is_untrusted else {"AEP_READ_CLIENT_ID": "reader", "AEP_READ_CLIENT_SECRET": self.secret}
        contexts = {"github": github, "inputs": github["event"].get("inputs"), "vars": self.team.credentials}
        jobs = {}
        for key, spec in workflow["jobs"].items():
            if "environment" in spec:
                contexts["secrets"] = secrets | {
                    "AEP_WRITE_CLIENT_ID": "writer",
                    "AEP_WRITE_CLIENT_SECRET": self.secret,
                }
            else:
                contexts["secrets"] = secrets
            github["token"] = json.dumps({k: "read" if is_untrusted else v for k, v in spec["permissions"].items()})
            for name in spec["strategy"]["matrix"]["environment"] if "strategy" in spec else [key]:
                job = jobs[name] = Job()
                if only in (None, name) and runs(spec, contexts, "needs" in spec and jobs[spec["needs"]].code != 0):
                    _Machine(self.team, job, github, self.inputs).run(
                        spec, contexts | {"matrix": {"environment": name}}
                    )
        with self.team.forge as forge:
            conclusion = "failure" if any(job.code for job in jobs.values()) else "success"
            forge.at(f"{API}/actions/runs/{github['run_id']}")["conclusion"] = conclusion
        return jobs


class _Machine:
    def __init__(self, team, job, github, inputs):
        self.team, self.job, self.github, self.inputs = team, job, github, inputs
        self.temp, self.workspace = team.fresh_machine(), team.fresh_machine()

    def run(self, spec, contexts):
        self.job.code = 0
        (self.temp / "event").write_text(json.dumps(self.github["event"]))
        (self.temp / "summary").touch()
        self._steps(spec["steps"], contexts)
        self.job.summary = (self.temp / "summary").read_text(encoding="utf-8")

    def _steps(self, steps, contexts):
        contexts = contexts | {"steps": {}, "runner": {"temp": str(self.temp)}}
        for step in steps:
            if runs(step, contexts, self.job.code):
                self.job.steps.append(step.get("name") or step["uses"])
                outputs = self._use(step, contexts) if "uses" in step else self._shell(step, contexts)
                contexts["steps"][step.get("id")] = {"outputs": outputs}

    def _use(self, step, contexts):
        given = expand(step["with"], contexts)
        match step["uses"].partition("@")[0]:
            case "actions/checkout":
                return self.team.checkout(self.workspace, self.github["sha"], int(given.get("fetch-depth", 1)))
            case "actions/setup-python":
                return {"python-path": str(self._set_up_python())}
            case "actions/cache/save":
                shutil.copytree(given["path"], self.team.root / "caches" / given["key"])
                return {}
            case "actions/cache/restore":
                for saved in sorted(self.team.root.glob(f"caches/{given['restore-keys']}*"))[-1:]:
                    shutil.copytree(saved, given["path"])
                return {}
            case "actions/upload-artifact":
                return upload(self.team, self.github["run_id"], given["name"], Path(given["path"]))
        assert step["uses"].startswith(OUR_ACTION)
        action = load(REPOSITORY / "action.yml")
        inputs = {name: spec.get("default") for name, spec in action["inputs"].items()} | given | self.inputs
        return self._steps(action["runs"]["steps"], {"github": self.github, "inputs": inputs})

    def _set_up_python(self):
        """Like the one on a self-hosted or container runner, it cannot start unless it is shown its library."""
        python = self.temp / "tool" / "bin" / "python"
        python.parent.mkdir(parents=True)
        needs_library = f'case ":$LD_LIBRARY_PATH:" in *:{self.temp}/tool/lib:*) ;; *) exit 127 ;; esac'
        python.write_text(f'#!/bin/sh\n{needs_library}\nexec {shlex.quote(str(self.team.python))} "$@"\n')
        python.chmod(0o755)
        return python

    def _shell(self, step, contexts):
        action_path = REPOSITORY
        if step.get("id") == "install":
            install(self.temp / "schemasync-venv", self.temp / "tool" / "bin" / "python")
            action_path = self.temp / "action"
            (action_path / "ci").mkdir(parents=True)
            (action_path / "ci" / "install.sh").write_text('"$1" -IS -c pass')
        output = self.temp / "output"
        output.write_text("")
        variables = {
            # As in a container, where the checkout belongs to another user.
            "GIT_TEST_ASSUME_DIFFERENT_OWNER": "1",
            "GITHUB_ACTION_PATH": action_path,
            "GITHUB_EVENT_NAME": self.github["event_name"],
            "GITHUB_EVENT_PATH": self.temp / "event",
            "GITHUB_OUTPUT": output,
            "GITHUB_REF_NAME": self.github["ref"].split("/", 2)[2],
            "GITHUB_REPOSITORY": self.github["repository"],
            "GITHUB_RUN_ID": self.github["run_id"],
            "GITHUB_SERVER_URL": "https://forge.example",
            "GITHUB_SHA": self.github["sha"],
            "GITHUB_STEP_SUMMARY": self.temp / "summary",
            "RUNNER_TEMP": self.temp,
        }
        self.team.shell(self.job, step["run"], self.workspace, expand(variables | step["env"], contexts))
        return dict(line.split("=", 1) for line in output.read_text().splitlines())


def upload(team, run_id, name, path):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        if path.parent.name == "*":
            for found in path.parents[1].glob(f"*/{path.name}"):
                archive.write(found, found.relative_to(path.parents[1]))
        else:
            archive.write(path, path.name)
    with team.forge as forge:
        artifact = forge.add(f"{API}/actions/runs/{run_id}/artifacts", name=name, expired=False)
        forge.files[f"{API}/actions/artifacts/{artifact['id']}/zip"] = buffer.getvalue().hex()
