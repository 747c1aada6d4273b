"""What a pull request's job records of its plan, and whether those records allow a fresh plan to be applied."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from schemasync.ci.forge import REVIEW_FILE, Forge, NotReviewedError, PullRequest, print_now, safe_text
from schemasync.errors import SchemasyncError
from schemasync.reports.comment import marker

if TYPE_CHECKING:
    from schemasync.ci.coverage import Coverage

#: How many commits before the pushed one are searched for merges that have not been applied.
_EARLIER_COMMITS = 50
_LISTED = 10


@dataclass(frozen=True)
class _Review:
    pull: PullRequest
    digest: str
    #: As it was uploaded, so it may be anything. None if only the digest was recorded.
    plan: Any


def plan_marker(environment: str) -> str:
    return marker("plan", environment)


def review_text(commit: str, plan: dict[str, Any] | None) -> str:
    """Return a review file's content. A plan that was blocked or failed is recorded as None."""
    return json.dumps({"commit": commit, "digest": plan["digest"] if plan else None, "plan": plan})


def require_review(forge: Forge, environment: str, fresh: dict[str, Any], approved_digest: str) -> None:
    """Raise NotReviewedError unless the fresh plan has the approved digest, or reviews have shown all of it."""
    if approved_digest:
        _require_digest(fresh["digest"], approved_digest)
        return
    try:
        review = _read_review(forge, forge.pull_request_of(forge.pushed_commit()), environment)
    except NotReviewedError:
        # A commit without a review may still carry nothing but the steps of earlier merges.
        if _unreviewed(forge, environment, fresh, None):
            raise
        return
    if review.digest == fresh["digest"] or review.plan is None:
        _require_digest(fresh["digest"], review.digest)
        return
    unreviewed = _unreviewed(forge, environment, fresh, review)
    if unreviewed:
        listed = "; ".join(unreviewed[:_LISTED])
        if len(unreviewed) > _LISTED:
            listed += f"; and {len(unreviewed) - _LISTED} more"
        difference = f"its digest is {fresh['digest']}, not {review.digest}"
        raise NotReviewedError(safe_text(f"{difference}, and no review showed these: {listed}"))


def _require_digest(digest: str, reviewed: str) -> None:
    if digest != reviewed:
        raise NotReviewedError(f"its digest is {digest}, not {reviewed}, so the files or the sandbox have changed")


def _read_review(forge: Forge, pull: PullRequest, environment: str) -> _Review:
    raw = forge.review_file(pull, environment)
    try:
        review = json.loads(raw)
        commit, digest = review["commit"], review["digest"]
    except (ValueError, KeyError, TypeError, RecursionError):
        raise NotReviewedError(f"its {REVIEW_FILE} is damaged") from None
    if commit != pull.head:
        raise NotReviewedError("the last commit before the merge was not planned")
    if not digest:
        raise NotReviewedError("the last plan before the merge was blocked or failed")
    return _Review(pull, str(digest), review.get("plan"))


def _unreviewed(forge: Forge, environment: str, fresh: dict[str, Any], own: _Review | None) -> list[str]:
    """Name the fresh plan's changes and steps that neither its own review nor an unapplied merge's showed."""
    from schemasync.ci.coverage import Coverage
    from schemasync.planning.plan import Plan

    coverage = Coverage(Plan.model_validate(fresh))
    for review in _reviews(forge, environment, own):
        try:
            _add_review(coverage, review, forge.comment_at_merge(review.pull, plan_marker(environment)))
        except NotReviewedError as error:
            print_now(f"The review of pull request {review.pull.number} does not count: {error}.")
            continue
        print_now(f"Comparing with the plan that pull request {review.pull.number} showed.")
        if not coverage.missing():
            print_now("Every step and change of this plan was reviewed.")
            break
    return coverage.missing()


def _reviews(forge: Forge, environment: str, own: _Review | None) -> Iterator[_Review]:
    """Yield the commit's own review, then those of earlier merges, back to the last commit that was applied."""
    seen = set()
    if own:
        seen.add(own.pull)
        yield own
    commit = forge.pushed_commit()
    for _ in range(_EARLIER_COMMITS):
        parent = forge.first_parent(commit)
        if parent is None or forge.was_applied(parent, environment):
            return
        commit = parent
        try:
            pull = forge.pull_request_of(commit)
            if pull not in seen:
                seen.add(pull)
                yield _read_review(forge, pull, environment)
        except NotReviewedError:
            continue


def _add_review(coverage: "Coverage", review: _Review, comment: str) -> None:
    """Count the recorded plan as reviewed, if it is intact and is the one that the comment showed."""
    from schemasync.applying.plan_file import parse_plan

    if review.plan is None:
        raise NotReviewedError("only its digest was recorded")
    if marker("digest", review.digest) not in comment:
        raise NotReviewedError("its comment showed another plan, or was edited or deleted")
    try:
        plan = parse_plan(json.dumps(review.plan).encode(), REVIEW_FILE)
        if plan.digest != review.digest:
            raise NotReviewedError("the recorded plan is not the one that its comment showed")
        coverage.add(plan)
    except (SchemasyncError, ValueError):
        raise NotReviewedError("the recorded plan is damaged, or was changed after it was made") from None
