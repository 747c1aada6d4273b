"""GitLab, through `glab api`."""

import os
import re
from functools import cached_property
from typing import Any

from schemasync.ci.forge import REVIEW_FILE, Api, Forge, Issue, NotReviewedError, PullRequest, no_later, variable


class GitLab(Forge):
    manual_run = (
        "Run a pipeline with SCHEMASYNC_MANUAL set to the environment, have its plan reviewed, "
        "then run another with SCHEMASYNC_DIGEST as well."
    )

    def __init__(self) -> None:
        self._api = Api("glab")

    @property
    def _project(self) -> str:
        return f"projects/{variable('CI_PROJECT_ID')}"

    @cached_property
    def _user(self) -> int:
        return int(self._api.call("GET", "user")["id"])

    def head_commit(self) -> str:
        # In a merged results pipeline, CI_COMMIT_SHA is a temporary merge.
        return os.environ.get("CI_MERGE_REQUEST_SOURCE_BRANCH_SHA") or variable("CI_COMMIT_SHA")

    def is_from_fork(self) -> bool:
        return variable("CI_MERGE_REQUEST_SOURCE_PROJECT_ID") != variable("CI_MERGE_REQUEST_PROJECT_ID")

    def is_queued(self) -> bool:
        return os.environ.get("CI_MERGE_REQUEST_EVENT_TYPE") == "merge_train"

    def run_url(self) -> str:
        return variable("CI_JOB_URL")

    def put_comment(self, marker: str, body: str) -> None:
        notes = f"{self._project}/merge_requests/{variable('CI_MERGE_REQUEST_IID')}/notes"
        for note in self._api.each(notes, sort="asc"):
            if self._is_ours(note, marker):
                self._api.call("PUT", f"{notes}/{note['id']}", body=_escape_quick_actions(body))
                return
        self._api.call("POST", notes, body=_escape_quick_actions(body))

    def pushed_commit(self) -> str:
        return variable("CI_COMMIT_SHA")

    def first_parent(self, commit: str) -> str | None:
        parents = self._api.call("GET", f"{self._project}/repository/commits/{commit}")["parent_ids"]
        return parents[0] if parents else None

    def was_applied(self, commit: str, environment: str) -> bool:
        for pipeline in self._api.each(f"{self._project}/pipelines", sha=commit, ref=variable("CI_COMMIT_BRANCH")):
            for job in self._api.each(f"{self._project}/pipelines/{pipeline['id']}/jobs"):
                if job["name"] == f"schemasync:apply:{environment}" and job["status"] == "success":
                    return True
        return False

    def pull_request_of(self, commit: str) -> PullRequest:
        requests = self._api.each(f"{self._project}/repository/commits/{commit}/merge_requests")
        branch = variable("CI_COMMIT_BRANCH")
        merged = [request for request in requests if request["merged_at"] and request["target_branch"] == branch]
        if not merged:
            raise NotReviewedError("no merge request brought this commit")
        own = [request for request in merged if request["source_project_id"] == request["target_project_id"]]
        if not own:
            raise NotReviewedError("the merge request came from a fork, which gets no plan")
        request = max(own, key=lambda request: request["merged_at"])
        return PullRequest(request["iid"], request["source_branch"], request["sha"], request["merged_at"])

    def review_file(self, pull: PullRequest, environment: str) -> bytes:
        refs = [f"refs/merge-requests/{pull.number}/{kind}" for kind in ("head", "merge")]
        pipelines = self._api.each(f"{self._project}/merge_requests/{pull.number}/pipelines")
        pipeline_ids = [pipeline["id"] for pipeline in pipelines if pipeline["ref"] in refs]
        for pipeline_id in sorted(pipeline_ids, reverse=True):
            jobs = self._plan_jobs(pipeline_id, environment, pull.merged_at)
            if jobs:
                path = f"{self._project}/jobs/{max(jobs)}/artifacts/.schemasync/ci/{environment}/{REVIEW_FILE}"
                return self._api.raw("GET", path)
        raise NotReviewedError("the merge request was not planned before the merge, or that expired")

    def comment_at_merge(self, pull: PullRequest, marker: str) -> str:
        for note in self._api.each(f"{self._project}/merge_requests/{pull.number}/notes", sort="asc"):
            if self._is_ours(note, marker) and no_later(note["updated_at"], pull.merged_at):
                return str(note["body"])
        return ""

    def _is_ours(self, note: Any, marker: str) -> bool:
        return bool(note["author"]["id"] == self._user and note["body"].startswith(marker))

    def _plan_jobs(self, pipeline_id: int, environment: str, merged_at: str) -> list[int]:
        """List the ids of the pipeline's plan jobs that finished before the merge and still have artifacts."""
        found, names = [], ("schemasync:gate", f"schemasync:plan:{environment}")
        for job in self._api.each(f"{self._project}/pipelines/{pipeline_id}/jobs", include_retried="true"):
            if job["name"] not in names or not job.get("artifacts_file"):
                continue
            if no_later(job["finished_at"], merged_at):
                found.append(job["id"])
        return found

    def open_issue(self, marker: str) -> Issue | None:
        for issue in self._api.each(f"{self._project}/issues", state="opened", author_id=str(self._user)):
            if (issue["description"] or "").startswith(marker):
                return Issue(issue["iid"], issue["description"])
        return None

    def put_issue(self, number: int | None, title: str, body: str) -> None:
        if number is None:
            self._api.call("POST", f"{self._project}/issues", title=title, description=_escape_quick_actions(body))
        else:
            self._api.call("PUT", f"{self._project}/issues/{number}", description=_escape_quick_actions(body))

    def comment_on_issue(self, number: int, comment: str) -> None:
        self._api.call("POST", f"{self._project}/issues/{number}/notes", body=_escape_quick_actions(comment))

    def close_issue(self, number: int) -> None:
        self._api.call("PUT", f"{self._project}/issues/{number}", state_event="close")


def _escape_quick_actions(markdown: str) -> str:
    """Escape a slash that starts a line, which GitLab would run as a quick action, such as /close."""
    return re.sub(r"(?m)^/", "&#47;", markdown)
