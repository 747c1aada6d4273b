"""The jobs, the same on every forge. Each returns its exit code."""

import json
import signal
import subprocess
import sys

from forge import (
    BLOCKED,
    DIFFERENCES,
    ERROR,
    PLAN_FILE,
    REVIEW_FILE,
    STALE,
    Forge,
    JobError,
    NotReviewedError,
    print_now,
)
from settings import Settings


def check(forge: Forge, settings: Settings) -> int:
    arguments = ["check", f"--against={settings.against}"]
    if settings.environments:
        arguments += ["--env", settings.environment]
    code, report = _capture(forge, settings, *arguments, "--format", "markdown" if forge.annotates else "text")
    forge.publish(report)
    _annotate(forge, settings, *arguments)
    return code


def plan(forge: Forge, settings: Settings) -> int:
    """Comment on the pull request, and record the digest where no commenter can reach it."""
    environment, commit = settings.environment, forge.head_commit()
    review, marker = settings.fresh_file(REVIEW_FILE), f"<!-- schemasync:plan:{environment} -->"
    code, report = _make_plan(forge, settings)
    if not report.startswith(marker):
        # Left alone, the comment would show the plan of an earlier commit as if it still held.
        report = f"{marker}\n## ❌ Schema plan for {environment}: planning failed\n\nThe job's log has the reason.\n"
        forge.publish(report)
        code = code or ERROR
    elif code == BLOCKED:
        _annotate(forge, settings, "show", str(settings.file(PLAN_FILE)))
    elif code:
        _annotate(forge, settings, "validate")
    forge.put_comment(marker, f"{report}\nFor commit {commit}, by [this run]({forge.run_url()}).\n")
    digest = None if code else json.loads(settings.file(PLAN_FILE).read_bytes())["digest"]
    review.write_text(json.dumps({"commit": commit, "digest": digest}), encoding="utf-8")
    forge.keep(review, environment)
    return code


def preview(forge: Forge, settings: Settings) -> int:
    return _make_plan(forge, settings)[0]


def confirm(forge: Forge, settings: Settings) -> int:
    """Save the plan that `apply` will run, if these files and the sandbox still give the reviewed digest.

    Only the digest is taken from the pull request. Its author controls what its run uploads, so its plan is never run.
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
            _check_digest(fresh["digest"], settings.digest or _reviewed_digest(forge, environment))
        except NotReviewedError as error:
            saved.unlink()
            message = f"This plan for {environment} was not reviewed: {error}. Nothing was written."
            raise JobError(f"{message}\n{forge.manual_run}", STALE) from None
        forge.keep(saved, environment)
    return 0


def _check_digest(digest: str, reviewed: str) -> None:
    if digest != reviewed:
        raise NotReviewedError(f"its digest is {digest}, not {reviewed}, so the files or the sandbox have changed")


def _reviewed_digest(forge: Forge, environment: str) -> str:
    head, raw = forge.review(environment)
    try:
        review = json.loads(raw)
        commit, digest = review["commit"], review["digest"]
    except (ValueError, KeyError, TypeError):
        raise NotReviewedError(f"its {REVIEW_FILE} is damaged") from None
    if commit != head:
        raise NotReviewedError("the last commit before the merge was not planned")
    if not digest:
        raise NotReviewedError("the last plan before the merge was blocked or failed")
    return str(digest)


def apply(forge: Forge, settings: Settings) -> int:
    saved = settings.file(PLAN_FILE)
    if not saved.is_file():
        raise JobError(f"There is no confirmed plan, or it has expired. {forge.manual_run}")
    if not json.loads(saved.read_bytes())["steps"]:
        print_now(f"Nothing to apply: {settings.environment} matches the files.")
        return 0
    command = _command(settings, "apply", str(saved), "--env", settings.environment)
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
    names = settings.environments
    if not names:
        raise JobError("Name the environments to compare with the files.")
    marker = f"<!-- schemasync:drift:{','.join(names)} -->"
    options = [f"--env={name}" for name in names]
    if settings.fail_on_unmanaged:
        options.append("--fail-on-unmanaged")
    code, report = _capture(forge, settings, "drift", *options, "--format", "markdown")
    forge.publish(report)
    if code not in (0, DIFFERENCES) or not report.startswith(marker):
        raise JobError("The sandboxes could not all be compared with the files. The drift issue was left as it is.")
    issue, body = forge.open_issue(marker), f"{report}\nFound by [this run]({forge.run_url()}).\n"
    if code == DIFFERENCES:
        forge.put_issue(issue, f"Schema drift ({', '.join(names)})", body)
    elif issue is not None:
        forge.close_issue(issue, body)
    return 0


def _make_plan(forge: Forge, settings: Settings) -> tuple[int, str]:
    options = ["--env", settings.environment, "--out", str(settings.fresh_file(PLAN_FILE)), "--format", "markdown"]
    code, report = _capture(forge, settings, "plan", *options)
    forge.publish(report)
    return code, report


def _annotate(forge: Forge, settings: Settings, *arguments: str) -> None:
    if forge.annotates:
        command = _command(settings, *arguments, "--format", "github")
        subprocess.run(command, stderr=subprocess.DEVNULL, check=False)


def _capture(forge: Forge, settings: Settings, *arguments: str) -> tuple[int, str]:
    with forge.plain_log():
        done = subprocess.run(_command(settings, *arguments), stdout=subprocess.PIPE, encoding="utf-8", check=False)
    return done.returncode, done.stdout


def _command(settings: Settings, *arguments: str) -> list[str]:
    # Without -I, a schemasync.py in the pull request would be run in place of the installed package.
    return [sys.executable, "-I", "-m", "schemasync", "-C", settings.directory, *arguments]
