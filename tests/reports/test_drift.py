import pytest

from schemasync.planning.plan import Unmanaged
from schemasync.reports.annotations import drift_annotations
from schemasync.reports.drift_markdown import drift_markdown
from schemasync.workflows.drift import Difference, Drift, EnvironmentDrift
from tests.reports.reading import assert_fits_and_is_closed, shown

ADDED = Difference(
    resource="Loyalty",
    kind="fieldgroup",
    path="_tenant.tier",
    side="sandbox",
    detail="string",
    changed_by="ann@example.com",
    changed_at="2026-01-02T03:04:05Z",
    known_from="audit log",
    remedy="Run `schemasync pull Loyalty`.",
    file="schemas/a.yaml",
    line=4,
)
STRAY = Unmanaged(kind="schema", title="Stray", id="x")


def environment(name, **keys):
    return EnvironmentDrift(environment=name, sandbox=name, **keys)


def test_the_marker_names_every_environment():
    rendered = drift_markdown(Drift(status="clean", environments=[environment("dev"), environment("a,b")]))
    assert rendered.startswith("<!-- schemasync:drift:dev,a%2Cb -->\n## ✅ No drift\n")


def test_a_difference_says_which_side_who_when_and_what_to_do():
    drift = Drift(status="drift", environments=[environment("dev"), environment("prod", differences=[ADDED])])
    text = shown(drift_markdown(drift))
    for expected in ("Drift in prod", "Only in the sandbox: string", "schemasync pull Loyalty", "schemas/a.yaml:4"):
        assert expected in text
    assert "Changed by ann@example.com at 2026-01-02T03:04:05Z" in text
    assert drift_annotations(drift, "xdm/").startswith(
        "::warning file=xdm/schemas/a.yaml,line=4,title=Drift in prod%3A only in the sandbox::Loyalty: _tenant.tier"
    )


def test_metadata_blames_nobody():
    guessed = ADDED.model_copy(update={"known_from": "metadata"})
    rendered = drift_markdown(Drift(status="drift", environments=[environment("dev", differences=[guessed])]))
    assert "may have been another change" in rendered


@pytest.mark.parametrize("differences", [[], [ADDED]])
def test_an_error_is_neither_drift_nor_its_absence(differences):
    drift = Drift(status="error", environments=[environment("prod", errors=["Timed out."], differences=differences)])
    rendered = drift_markdown(drift)
    assert "drift" not in shown(rendered).lower()
    assert "matches" not in rendered
    assert "Timed out." in rendered
    annotations = drift_annotations(drift, "").splitlines()
    assert annotations[0] == "::error title=Could not read prod::Timed out."
    assert annotations[-1] == "Error: 1 environment could not be read, so the result is unknown."


@pytest.mark.parametrize(
    ("status", "heading", "level"), [("clean", "No drift", "notice"), ("drift", "in dev", "warning")]
)
def test_unmanaged_resources_are_drift_only_on_request(status, heading, level):
    reports = [environment("dev", unmanaged=[STRAY])]
    drift = Drift(status=status, fail_on_unmanaged=status == "drift", environments=reports)
    assert drift_markdown(drift).split("\n")[1].endswith(heading)
    assert "Stray" in drift_markdown(drift)
    assert drift_annotations(drift, "").startswith(f"::{level} ")


def test_one_environment_does_not_crowd_out_the_others():
    reports = [
        environment("dev", differences=[ADDED] * 5000, unmanaged=[STRAY] * 5000),
        environment("stage", differences=[ADDED]),
        environment("prod", errors=["Timed out."]),
    ]
    rendered = drift_markdown(Drift(status="error", environments=reports))
    assert_fits_and_is_closed(rendered)
    for expected in ("Differences in stage", "Timed out.", "of 5,001 differences; 5,000 of 5,000 unmanaged"):
        assert expected in rendered
