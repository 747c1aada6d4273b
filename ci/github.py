"""GitHub, through `gh api` and the runner's files."""

import io
import json
import secrets
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from forge import PLAN_FILE, REVIEW_FILE, Api, Forge, JobError, NotReviewedError, no_later, print_now, variable

_BOT = "github-actions[bot]"


class GitHub(Forge):
    annotates = True
    manual_run = 'Run the workflow "schemasync manual" without a digest, have its plan reviewed, then run it with one.'

    def __init__(self) -> None:
        self._api = Api("gh")

    @property
    def _repository(self) -> str:
        return f"repos/{variable('GITHUB_REPOSITORY')}"

    def head_commit(self) -> str:
        return str(_pull_request()["head"]["sha"])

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

    def review(self, environment: str) -> tuple[str, bytes]:
        pulls = self._api.each(f"{self._repository}/commits/{variable('GITHUB_SHA')}/pulls")
        merged = [pull for pull in pulls if pull["merged_at"] and pull["base"]["ref"] == variable("GITHUB_REF_NAME")]
        if not merged:
            raise NotReviewedError("no pull request brought this commit")
        pull = max(merged, key=lambda pull: pull["merged_at"])
        head, home = pull["head"], pull["base"]["repo"]["id"]
        if _id(head["repo"]) != home:
            raise NotReviewedError("the pull request came from a fork, which gets no plan")
        runs = self._api.each(
            f"{self._repository}/actions/runs", "workflow_runs", event="pull_request", head_sha=head["sha"]
        )
        # Anyone can open a pull request from a fork at the same commit, so the commit alone proves nothing.
        own = [run for run in runs if _id(run["head_repository"]) == home and run["head_branch"] == head["ref"]]
        artifacts = []
        for run in own:
            for artifact in self._artifacts(run["id"], REVIEW_FILE, environment):
                if no_later(artifact["created_at"], pull["merged_at"]):
                    artifacts.append(artifact)
        if not artifacts:
            raise NotReviewedError("the pull request's last commit was not planned before the merge, or that expired")
        return head["sha"], self._newest(artifacts, REVIEW_FILE)

    def keep(self, path: Path, environment: str) -> None:
        _append("GITHUB_OUTPUT", f"artifact={_artifact_name(path.name, environment)}\npath={path}\n")

    def kept_plan(self, environment: str) -> bytes | None:
        artifacts = self._artifacts(variable("GITHUB_RUN_ID"), PLAN_FILE, environment)
        return self._newest(artifacts, PLAN_FILE) if artifacts else None

    def _artifacts(self, run: int | str, file: str, environment: str) -> list[Any]:
        path, name = f"{self._repository}/actions/runs/{run}/artifacts", _artifact_name(file, environment)
        return [artifact for artifact in self._api.each(path, "artifacts", name=name) if not artifact["expired"]]

    def _newest(self, artifacts: list[Any], file: str) -> bytes:
        newest = max(artifacts, key=lambda artifact: (artifact["created_at"], artifact["id"]))
        archive = self._api.raw("GET", f"{self._repository}/actions/artifacts/{newest['id']}/zip")
        try:
            return zipfile.ZipFile(io.BytesIO(archive)).read(file)
        except (zipfile.BadZipFile, KeyError):
            raise JobError(f"The artifact {newest['name']} holds no {file}. {self.manual_run}") from None

    def open_issue(self, marker: str) -> int | None:
        issues = self._api.each(f"{self._repository}/issues", state="open", creator=_BOT)
        return next((issue["number"] for issue in issues if _is_ours(issue, marker)), None)

    def put_issue(self, number: int | None, title: str, body: str) -> None:
        if number is None:
            self._api.call("POST", f"{self._repository}/issues", title=title, body=body)
        else:
            self._api.call("PATCH", f"{self._repository}/issues/{number}", body=body)

    def close_issue(self, number: int, comment: str) -> None:
        self._api.call("POST", f"{self._repository}/issues/{number}/comments", body=comment)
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
        raise JobError("`plan` comments on a pull request. On other events, use `preview`.")
    return event["pull_request"]


def _is_ours(post: Any, marker: str) -> bool:
    return (post["user"] or {}).get("login") == _BOT and (post["body"] or "").startswith(marker)


def _id(repository: Any) -> int | None:
    """Return the repository's id, or None for a deleted fork."""
    return repository["id"] if repository else None


def _artifact_name(file: str, environment: str) -> str:
    return f"schemasync-{Path(file).stem}-{environment}"


def _append(file_variable: str, text: str) -> None:
    with Path(variable(file_variable)).open("a", encoding="utf-8") as file:
        file.write(text)
