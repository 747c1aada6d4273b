import pytest

from schemasync.ci.drift_issue import report_drift
from schemasync.ci.forge import Issue
from schemasync.reports.comment import size
from schemasync.workflows.drift import Difference, Drift, EnvironmentDrift


class Tracker:
    def __init__(self):
        self.issue, self.comments = None, []

    def publish(self, report):
        self.report = report

    def run_url(self):
        return "https://forge.example/run"

    def open_issue(self, marker):
        return self.issue

    def put_issue(self, number, title, body):
        self.issue = Issue(1, body)

    def comment_on_issue(self, number, comment):
        self.comments.append(comment)

    def night(self, numbers):
        """Report these fields as drift, and return the comments that it gives."""
        facts = {"resource": "Loyalty", "kind": "fieldgroup", "side": "sandbox", "detail": "string", "remedy": "Pull."}
        differences = [Difference(path=f"field{number}", **facts) for number in numbers]
        environment = EnvironmentDrift(environment="prod", sandbox="prod", differences=differences)
        self.comments = []
        report_drift(self, Drift(status="drift", environments=[environment]).model_dump_json(), compared=True)
        return self.comments


@pytest.mark.parametrize("count", [3, 1000])
def test_only_more_drift_gets_a_comment(count):
    tracker = Tracker()

    assert tracker.night(range(count)) == []
    assert tracker.night(range(count)) == []
    assert tracker.night(range(count - 1)) == []
    assert len(tracker.night(range(count))) == 1
    assert size(tracker.issue.body) <= 65_536


def test_a_new_difference_is_told_even_if_another_has_gone():
    tracker = Tracker()
    tracker.night([1, 2])

    (comment,) = tracker.night([2, 3])

    assert "field3" in comment and "field2" not in comment
