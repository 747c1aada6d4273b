"""GitLab, through `glab api`."""

import os
import re
from functools import cached_property

from forge import REVIEW_FILE, Api, Forge, NotReviewedError, no_later, variable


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

    def run_url(self) -> str:
        return variable("CI_JOB_URL")

    def put_comment(self, marker: str, body: str) -> None:
        notes = f"{self._project}/merge_requests/{variable('CI_MERGE_REQUEST_IID')}/notes"
        for note in self._api.each(notes, sort="asc"):
            if note["author"]["id"] == self._user and note["body"].startswith(marker):
                self._api.call("PUT", f"{notes}/{note['id']}", body=_escape_quick_actions(body))
                return
        self._api.call("POST", notes, body=_escape_quick_actions(body))

    def review(self, environment: str) -> tuple[str, bytes]:
        requests = self._api.each(f"{self._project}/repository/commits/{variable('CI_COMMIT_SHA')}/merge_requests")
        branch = variable("CI_COMMIT_BRANCH")
        merged = [request for request in requests if request["merged_at"] and request["target_branch"] == branch]
        if not merged:
            raise NotReviewedError("no merge request brought this commit")
        request = max(merged, key=lambda request: request["merged_at"])
        if request["source_project_id"] != request["target_project_id"]:
            raise NotReviewedError("the merge request came from a fork, which gets no plan")
        refs = [f"refs/merge-requests/{request['iid']}/{kind}" for kind in ("head", "merge")]
        pipelines = self._api.each(f"{self._project}/merge_requests/{request['iid']}/pipelines")
        pipeline_ids = [pipeline["id"] for pipeline in pipelines if pipeline["ref"] in refs]
        for pipeline_id in sorted(pipeline_ids, reverse=True):
            jobs = self._plan_jobs(pipeline_id, environment, request["merged_at"])
            if jobs:
                path = f"{self._project}/jobs/{max(jobs)}/artifacts/.schemasync/ci/{environment}/{REVIEW_FILE}"
                return request["sha"], self._api.raw("GET", path)
        raise NotReviewedError("the merge request was not planned before the merge, or that expired")

    def _plan_jobs(self, pipeline_id: int, environment: str, merged_at: str) -> list[int]:
        """List the ids of the pipeline's plan jobs that finished before the merge and still have artifacts."""
        found = []
        for job in self._api.each(f"{self._project}/pipelines/{pipeline_id}/jobs", include_retried="true"):
            if job["name"] != f"schemasync:plan:{environment}" or not job.get("artifacts_file"):
                continue
            if no_later(job["finished_at"], merged_at):
                found.append(job["id"])
        return found

    def open_issue(self, marker: str) -> int | None:
        issues = self._api.each(f"{self._project}/issues", state="opened", author_id=str(self._user))
        return next((issue["iid"] for issue in issues if (issue["description"] or "").startswith(marker)), None)

    def put_issue(self, number: int | None, title: str, body: str) -> None:
        if number is None:
            self._api.call("POST", f"{self._project}/issues", title=title, description=_escape_quick_actions(body))
        else:
            self._api.call("PUT", f"{self._project}/issues/{number}", description=_escape_quick_actions(body))

    def close_issue(self, number: int, comment: str) -> None:
        self._api.call("POST", f"{self._project}/issues/{number}/notes", body=_escape_quick_actions(comment))
        self._api.call("PUT", f"{self._project}/issues/{number}", state_event="close")


def _escape_quick_actions(markdown: str) -> str:
    """Escape a slash that starts a line, which GitLab would run as a quick action, such as /close."""
    return re.sub(r"(?m)^/", "&#47;", markdown)
