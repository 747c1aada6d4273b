"""`doctor --probe`: trying the open questions on a development sandbox."""

from schemasync.errors import ConfigError, PlatformError
from schemasync.workflows.connection import Connection
from schemasync.workflows.doctor.diagnosis import Answer, Check, Diagnosis, public_code
from schemasync.workflows.doctor.questions import QUESTIONS, Question, UnavailableError, group
from schemasync.workflows.doctor.scratch import Scratch

#: Any other status says nothing about the write itself.
_REFUSALS = (400, 409, 412, 422)
_CLEAN_UP_FIX = "Run `schemasync doctor --probe` again, or delete what is titled `schemasync probe ...`."


def require_development(connection: Connection) -> None:
    """Raise ConfigError unless the sandbox itself says that it is a development one."""
    sandbox = connection.sandbox
    found = sandbox.management.find(sandbox.name) or {}
    if found.get("type") != "development":
        raise ConfigError(
            f'The sandbox "{sandbox.name}" does not say that it is a development one, so nothing was written. '
            "Name one that does with --env."
        )


def probe(connection: Connection, diagnosis: Diagnosis) -> None:
    """Add the answers to the diagnosis, and clean up however the run ends."""
    require_development(connection)
    scratch = Scratch(connection)
    try:
        _ask_all(connection, scratch, diagnosis)
        connection.progress.status("Deleting the probe's resources")
        failures = scratch.clean_up()
    except BaseException:
        for failure in scratch.clean_up():
            connection.progress.notify(f"Not cleaned up: {failure} {_CLEAN_UP_FIX}")
        raise
    check = Check(name="clean-up", status="ok", summary="The probe's resources are deleted.")
    if failures:
        check.status, check.summary, check.fix = "failed", "Some of the probe's resources may be left.", _CLEAN_UP_FIX
        check.details = "\n".join(failures).split("\n")
    diagnosis.add(check)


def _ask_all(connection: Connection, scratch: Scratch, diagnosis: Diagnosis) -> None:
    fix = "Give the credential's role Manage Schemas and Manage Datasets, and run the probe again."
    try:
        group(scratch)
    except PlatformError as error:
        diagnosis.fail("writing", "A field group could not be created.", fix, error)
        return
    diagnosis.checks = [check for check in diagnosis.checks if check.name != "writing"]
    diagnosis.add(Check(name="writing", status="ok", summary="The credential can create resources."))
    seen: dict[str, str | None] = {}
    for question in QUESTIONS:
        connection.progress.status(f"Probing: {question.text}")
        answer = Answer(name=question.name, question=question.text, expected=question.expected)
        diagnosis.probes.append(answer)
        if question.needs_refusal_of and seen[question.needs_refusal_of] != "refused":
            answer.details = ["No schema could be locked without data or Profile."]
            continue
        try:
            _ask(question, scratch, answer)
        except UnavailableError as error:
            answer.details = [str(error)]
        except PlatformError as error:
            diagnosis.fail(f"probe {question.name}", "The question could not be tried.", fix, error)
        seen[question.name] = answer.seen


def _ask(question: Question, scratch: Scratch, answer: Answer) -> None:
    trial = question.prepare(scratch)
    try:
        result = trial()
    except PlatformError as error:
        if error.status not in _REFUSALS:
            raise
        answer.seen, answer.code = "refused", public_code(error)
        return
    if isinstance(result, bool):
        answer.seen = "yes" if result else "no"
    else:
        answer.seen = "accepted"
