"""What is made of a review file that its pull request's author has changed."""

import json
from types import SimpleNamespace

import pytest

from schemasync.ci.forge import NotReviewedError, PullRequest
from schemasync.ci.reviews import require_review, review_text
from schemasync.reports.plan_markdown import plan_markdown
from tests.ci.team import MODEL

PULL = PullRequest(7, "branch", "head", "2026-01-01T00:00:00Z")


@pytest.fixture
def plans(workspace):
    """Plans that add the fields a, then b as well, then c as well."""
    workspace.write(MODEL)
    workspace.apply()
    found = []
    for name in "abc":
        workspace.edit("fields:\n", f"fields:\n  {name}: string\n")
        found.append(workspace.plan())
    return found


def confirm(fresh, review, shown):
    forge = SimpleNamespace(
        pushed_commit=lambda: "merge",
        first_parent=lambda commit: None,
        pull_request_of=lambda commit: PULL,
        review_file=lambda pull, environment: json.dumps(review).encode(),
        comment_at_merge=lambda pull, marker: plan_markdown(shown),
    )
    require_review(forge, "dev", fresh.model_dump(mode="json"), "")


def record(plan):
    return json.loads(review_text("head", plan.model_dump(mode="json")))


def test_a_recorded_plan_counts_only_as_its_comment_showed_it(plans):
    narrow, fresh, wide = plans
    confirm(fresh, record(wide), shown=wide)

    forgeries = [
        record(wide),
        record(wide) | {"digest": narrow.digest},
        record(narrow) | {"plan": record(wide)["plan"] | {"digest": narrow.digest}},
        *(record(narrow) | {"plan": junk} for junk in ("text", [], {"format": 1, "digest": ""}, {"format": 99})),
    ]
    for review in forgeries:
        with pytest.raises(NotReviewedError, match=r"no review showed these: .*_tenant\.b"):
            confirm(fresh, review, shown=narrow)


def test_a_digest_alone_allows_that_very_plan_and_no_part_of_it(plans):
    _, fresh, wide = plans
    review = {"commit": "head", "digest": wide.digest}
    confirm(wide, review, shown=wide)

    with pytest.raises(NotReviewedError, match="so the files or the sandbox have changed"):
        confirm(fresh, review, shown=wide)
