"""GitHub, through `gh api` and the runner's files."""

import io
import json
import os
import secrets
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from schemasync.ci.forge import (
    PLAN_FILE,
    REVIEW_FILE,
    Api,
    Forge,
    Issue,
    JobError,
    NotReviewedError,
    PullRequest,
    no_later,
    print_now,
    variable,
)

_BOT = "github-actions[bot]"


class GitHub(Forge):
    annotates = True
    manual_run = (
        'Run the workflow "schemasync deploy" (or "schemasync manual") without a digest, have its plan reviewed, '
        "then run it with one."
    )

    def __init__(self) -> None:
        self._api = Api("gh")

    @property
    def _repository(self) -> str:
        return f"repos/{variable('GITHUB_REPOSITORY')}"

    def head_commit(self) -> str:
        return str(_pull_request()["head"]["sha"])

    def is_from_fork(self) -> bool:
        pull = _pull_request()
        return _id(pull["head"]["repo"]) != _id(pull["base"]["repo"])

    def is_queued(self) -> bool:
        return variable("GITHUB_EVENT_NAME") == "merge_group"

    def run_url(self) -> str:
        server, repository = variable("GITHUB_SERVER_URL"), variable("GITHUB_REPOSITORY")
        return f"{server}/{repository}/actions/runs/{variable('GITHUB_RUN_ID')}"

    def put_comment(self, marker: str, body: str) -> None:
        comments = f"{self._repository}/issues/{_pull_request()['number']}/comments"
        for comment in self._api.each(comments):
            if _is_ours(comment, marker):
                self._api.call("PATCH", f"{self._repository}/issues/comments/{comment['id']}", body=body)
                return
        self._api.call("POST", comments, body=body)

    def pushed_commit(self) -> str:
        return variable("GITHUB_SHA")

    def first_parent(self, commit: str) -> str | None:
        parents = self._api.call("GET", f"{self._repository}/git/commits/{commit}")["parents"]
        return parents[0]["sha"] if parents else None

    def was_applied(self, commit: str, environment: str) -> bool:
        """Tell whether this workflow passed for the commit, which it does once every environment has it."""
        workflow = self._api.call("GET", f"{self._repository}/actions/runs/{variable('GITHUB_RUN_ID')}")["workflow_id"]
        return any(
            run["workflow_id"] == workflow and run["conclusion"] == "success" for run in self._runs("push", commit)
        )

    def pull_request_of(self, commit: str) -> PullRequest:
        pulls = self._api.each(f"{self._repository}/commits/{commit}/pulls")
        merged = [pull for pull in pulls if pull["merged_at"] and pull["base"]["ref"] == variable("GITHUB_REF_NAME")]
        if not merged:
            raise NotReviewedError("no pull request brought this commit")
        own = [pull for pull in merged if _id(pull["head"]["repo"]) == _id(pull["base"]["repo"])]
        if not own:
            raise NotReviewedError("the pull request came from a fork, which gets no plan")
        pull = max(own, key=lambda pull: pull["merged_at"])
        return PullRequest(pull["number"], pull["head"]["ref"], pull["head"]["sha"], pull["merged_at"])

    def review_file(self, pull: PullRequest, environment: str) -> bytes:
        artifacts = []
        for run in self._runs("pull_request", pull.head):
            # Anyone can open a pull request from a fork at the same commit, so the commit alone proves nothing.
            if _id(run["head_repository"]) != _id(run["repository"]) or run["head_branch"] != pull.branch:
                continue
            for artifact in self._artifacts(run["id"], REVIEW_FILE, environment):
                if no_later(artifact["created_at"], pull.merged_at):
                    artifacts.append(artifact)
        if not artifacts:
            raise NotReviewedError("the pull request's last commit was not planned before the merge, or that expired")
        return self._newest(artifacts, REVIEW_FILE, environment)

    def comment_at_merge(self, pull: PullRequest, marker: str) -> str:
        for comment in self._api.each(f"{self._repository}/issues/{pull.number}/comments"):
            if _is_ours(comment, marker) and no_later(comment["updated_at"], pull.merged_at):
                return str(comment["body"])
        return ""

    def prepare(self) -> None:
        # In a container the checkout belongs to another user, and git would refuse to read it.
        index = int(os.environ.get("GIT_CONFIG_COUNT") or 0)
        os.environ[f"GIT_CONFIG_KEY_{index}"] = "safe.directory"
        os.environ[f"GIT_CONFIG_VALUE_{index}"] = str(Path.cwd())
        os.environ["GIT_CONFIG_COUNT"] = str(index + 1)

    def keep(self, folder: Path, file: str, environments: list[str]) -> None:
        path = folder / environments[0] / file if len(environments) == 1 else folder / "*" / file
        _append("GITHUB_OUTPUT", f"artifact={_artifact_prefix(file)}{'+'.join(environments)}\npath={path}\n")

    def keep_cache(self, key: str) -> None:
        _append("GITHUB_OUTPUT", f"cache={key}\n")

    def kept_plan(self, environment: str) -> bytes | None:
        artifacts = self._artifacts(variable("GITHUB_RUN_ID"), PLAN_FILE, environment)
        return self._newest(artifacts, PLAN_FILE, environment) if artifacts else None

    def _runs(self, event: str, commit: str) -> Iterator[Any]:
        return self._api.each(f"{self._repository}/actions/runs", "workflow_runs", event=event, head_sha=commit)

    def _artifacts(self, run: int | str, file: str, environment: str) -> list[Any]:
        """List the run's artifacts that hold this environment's file."""
        found, prefix = [], _artifact_prefix(file)
        for artifact in self._api.each(f"{self._repository}/actions/runs/{run}/artifacts", "artifacts"):
            if artifact["expired"] or not artifact["name"].startswith(prefix):
                continue
            if environment in artifact["name"].removeprefix(prefix).split("+"):
                found.append(artifact)
        return found

    def _newest(self, artifacts: list[Any], file: str, environment: str) -> bytes:
        newest = max(artifacts, key=lambda artifact: (artifact["created_at"], artifact["id"]))
        archive = self._api.raw("GET", f"{self._repository}/actions/artifacts/{newest['id']}/zip")
        member = f"{environment}/{file}" if "+" in newest["name"] else file
        try:
            return zipfile.ZipFile(io.BytesIO(archive)).read(member)
        except (zipfile.BadZipFile, KeyError):
            raise JobError(f"The artifact {newest['name']} holds no {member}. {self.manual_run}") from None

    def open_issue(self, marker: str) -> Issue | None:
        for issue in self._api.each(f"{self._repository}/issues", state="open", creator=_BOT):
            if _is_ours(issue, marker):
                return Issue(issue["number"], issue["body"])
        return None

    def put_issue(self, number: int | None, title: str, body: str) -> None:
        if number is None:
            self._api.call("POST", f"{self._repository}/issues", title=title, body=body)
        else:
            self._api.call("PATCH", f"{self._repository}/issues/{number}", body=body)

    def comment_on_issue(self, number: int, comment: str) -> None:
        self._api.call("POST", f"{self._repository}/issues/{number}/comments", body=comment)

    def close_issue(self, number: int) -> None:
        self._api.call("PATCH", f"{self._repository}/issues/{number}", state="closed")

    def publish(self, report: str) -> None:
        _append("GITHUB_STEP_SUMMARY", f"{report}\n")

    def report_error(self, message: str) -> None:
        print_now("::error title=schemasync::" + message.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A"))

    @contextmanager
    def plain_log(self) -> Iterator[None]:
        token = secrets.token_hex(16)
        print_now(f"::stop-commands::{token}")
        try:
            yield
        finally:
            print_now(f"::{token}::")


def _pull_request() -> Any:
    event = json.loads(Path(variable("GITHUB_EVENT_PATH")).read_bytes())
    if "pull_request" not in event:
        raise JobError("`gate` and `plan` comment on a pull request. On other events, use `preview`.")
    return event["pull_request"]


def _is_ours(post: Any, marker: str) -> bool:
    return (post["user"] or {}).get("login") == _BOT and (post["body"] or "").startswith(marker)


def _id(repository: Any) -> int | None:
    """Return the repository's id, or None for a deleted fork."""
    return repository["id"] if repository else None


def _artifact_prefix(file: str) -> str:
    """Return how an artifact's name starts. Its environments follow, joined by plus signs."""
    return f"schemasync-{Path(file).stem}-"


def _append(file_variable: str, text: str) -> None:
    with Path(variable(file_variable)).open("a", encoding="utf-8") as file:
        file.write(text)
