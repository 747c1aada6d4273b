"""The jobs, the same on every forge. Each returns its exit code."""

import json
import os
import signal
import subprocess
from dataclasses import replace

from schemasync.ci.example_records import refused_examples_report
from schemasync.ci.forge import PLAN_FILE, REVIEW_FILE, Forge, JobError, NotReviewedError, print_now
from schemasync.ci.library import provide_library
from schemasync.ci.reviews import plan_marker, require_review, review_text
from schemasync.ci.settings import Settings
from schemasync.ci.watched import project_changed
from schemasync.exits import BLOCKED, DIFFERENCES, ERROR, STALE

_OFFLINE = (
    "This pull request has no credential, so it is checked offline and gets no plan. To have a schema change applied "
    "by its merge, push the commits to a branch of this repository and merge that."
)


def gate(forge: Forge, settings: Settings) -> int:
    """Judge any pull request, as the one required check: plan it if possible, and else check it offline."""
    if not settings.environments:
        raise JobError("Name the environments to plan for.")
    each_environment = [replace(settings, environments=[name]) for name in settings.environments]
    for single in each_environment:
        # GitLab would upload a review file that came with the checkout.
        single.fresh_file(REVIEW_FILE)
    if not project_changed(settings.directory, settings.against):
        forge.publish("None of the schemasync project's files has changed.")
        return 0
    has_secret = bool(os.environ.get("AEP_CLIENT_SECRET"))
    if has_secret and forge.is_queued():
        return max([_preview_with_examples(forge, single) for single in each_environment])
    if not has_secret or forge.is_from_fork():
        code = check(forge, replace(settings, environments=[]))
        forge.publish(_OFFLINE)
        return code
    code = max([_plan_and_comment(forge, single) for single in each_environment])
    forge.keep(settings.out, REVIEW_FILE, settings.environments)
    return code


def check(forge: Forge, settings: Settings) -> int:
    provide_library(forge, settings)
    arguments = ["check", f"--against={settings.against}"]
    if settings.environments:
        arguments += ["--env", settings.environment]
    code, report = _capture(forge, settings, *arguments, "--format", "markdown" if forge.annotates else "text")
    forge.publish(report)
    _annotate(forge, settings, *arguments)
    return code


def plan(forge: Forge, settings: Settings) -> int:
    code = _plan_and_comment(forge, settings)
    forge.keep(settings.out, REVIEW_FILE, settings.environments)
    return code


def _plan_and_comment(forge: Forge, settings: Settings) -> int:
    """Comment on the pull request, and record the plan where no commenter can reach it."""
    environment, commit = settings.environment, forge.head_commit()
    review, marker = settings.fresh_file(REVIEW_FILE), plan_marker(environment)
    refusal = refused_examples_report(forge, settings)
    if refusal:
        code, report = ERROR, refusal
    else:
        code, report = _make_plan(forge, settings)
    if not report.startswith(marker):
        # Left alone, the comment would show the plan of an earlier commit as if it still held.
        report = f"{marker}\n## ❌ Schema plan for {environment}: planning failed\n\nThe job's log has the reason.\n"
        forge.publish(report)
        code = code or ERROR
    elif code == BLOCKED:
        _annotate(forge, settings, "show", str(settings.file(PLAN_FILE)))
    elif code and not refusal:
        _annotate(forge, settings, "validate")
    forge.put_comment(marker, f"{report}\nFor commit {commit}, by [this run]({forge.run_url()}).\n")
    shown = None if code else json.loads(settings.file(PLAN_FILE).read_bytes())
    review.write_text(review_text(commit, shown), encoding="utf-8")
    return code


def preview(forge: Forge, settings: Settings) -> int:
    return _make_plan(forge, settings)[0]


def _preview_with_examples(forge: Forge, settings: Settings) -> int:
    if refused_examples_report(forge, settings):
        return ERROR
    return preview(forge, settings)


def confirm(forge: Forge, settings: Settings) -> int:
    """Save the plan that `apply` will run, if reviewers have seen all of it.

    It is made afresh. A pull request's author controls what its run uploads, so that plan is compared and never run.
    """
    environment, saved = settings.environment, settings.fresh_file(PLAN_FILE)
    # A half-applied sandbox plans differently, so another attempt goes on with the first one's plan.
    kept = forge.kept_plan(environment)
    if kept:
        print_now("Going on with the plan that an earlier attempt confirmed.")
        saved.write_bytes(kept)
        return 0
    code, _ = _make_plan(forge, settings)
    if code:
        return code
    fresh = json.loads(saved.read_bytes())
    if fresh["steps"]:
        try:
            require_review(forge, environment, fresh, settings.digest)
        except NotReviewedError as error:
            saved.unlink()
            message = f"This plan for {environment} was not reviewed: {error}. Nothing was written."
            raise JobError(f"{message}\n{forge.manual_run}", STALE) from None
        forge.keep(settings.out, PLAN_FILE, settings.environments)
    return 0


def apply(forge: Forge, settings: Settings) -> int:
    saved = settings.file(PLAN_FILE)
    if not saved.is_file():
        raise JobError(f"There is no confirmed plan, or it has expired. {forge.manual_run}")
    if not json.loads(saved.read_bytes())["steps"]:
        print_now(f"Nothing to apply: {settings.environment} matches the files.")
        return 0
    command = settings.command("apply", str(saved), "--env", settings.environment)
    with forge.plain_log(), subprocess.Popen(command, stdin=subprocess.DEVNULL) as process:
        # A cancelled job signals this process only, and schemasync must hear of it to finish its writes in flight.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: process.terminate())
        code = process.wait()
    if code in (BLOCKED, STALE):
        raise JobError(f"The plan no longer holds. {forge.manual_run}", code)
    if code:
        raise JobError("The apply did not finish. Once the cause is gone, run this job again: it does what is left.")
    return 0


def drift(forge: Forge, settings: Settings) -> int:
    """Report drift in an issue. The job still passes, so that a failure always means that it could not compare."""
    from schemasync.ci.drift_issue import report_drift

    if not settings.environments:
        raise JobError("Name the environments to compare with the files.")
    options = [f"--env={name}" for name in settings.environments]
    if settings.fail_on_unmanaged:
        options.append("--fail-on-unmanaged")
    code, output = _capture(forge, settings, "drift", *options, "--format", "json")
    report_drift(forge, output, compared=code in (0, DIFFERENCES))
    return 0


def _make_plan(forge: Forge, settings: Settings) -> tuple[int, str]:
    options = ["--env", settings.environment, "--out", str(settings.fresh_file(PLAN_FILE)), "--format", "markdown"]
    code, report = _capture(forge, settings, "plan", *options)
    forge.publish(report)
    return code, report


def _annotate(forge: Forge, settings: Settings, *arguments: str) -> None:
    if forge.annotates:
        command = settings.command(*arguments, "--format", "github")
        subprocess.run(command, stderr=subprocess.DEVNULL, check=False)


def _capture(forge: Forge, settings: Settings, *arguments: str) -> tuple[int, str]:
    with forge.plain_log():
        done = subprocess.run(settings.command(*arguments), stdout=subprocess.PIPE, encoding="utf-8", check=False)
    return done.returncode, done.stdout
