"""The checks that only read."""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from functools import partial

from schemasync.errors import ConfigError, PlatformError
from schemasync.model.refs import PROFILE_CLASS
from schemasync.observing.matching import match
from schemasync.observing.snapshot import whole_snapshot
from schemasync.platform import Sandbox
from schemasync.project.editing.writable import unwritable
from schemasync.workflows.connection import Connection
from schemasync.workflows.doctor.diagnosis import Check, Diagnosis
from schemasync.workflows.doctor.unknown import report_unknown
from schemasync.xdm.live import Live

_CREDENTIAL_FIX = "Check AEP_CLIENT_ID, AEP_CLIENT_SECRET, AEP_ORG_ID and AEP_SCOPES, or the --credentials file."


def doctor(connect: Callable[[], AbstractContextManager[Connection]]) -> Diagnosis:
    """Run every check that can run. Without a token, none can."""
    diagnosis = Diagnosis()
    with ExitStack() as stack:
        try:
            connection = stack.enter_context(connect())
            connection.sandbox.tokens.current()
        except ConfigError as error:
            fix = f"Check this environment in schemasync.yaml. {_CREDENTIAL_FIX}"
            diagnosis.fail("token", "The environment or its credential is missing or not valid.", fix, error)
            return diagnosis
        except PlatformError as error:
            diagnosis.fail("token", "No token was issued, so nothing else was checked.", _CREDENTIAL_FIX, error)
            return diagnosis
        diagnosis.add(Check(name="token", status="ok", summary="There is a token. The checks below use it."))
        _check_sandbox(diagnosis, connection.sandbox)
        live = _check_registry(diagnosis, connection)
        _check_services(diagnosis, connection.sandbox, live)
        if live:
            _check_round_trip(diagnosis, connection, live)
            report_unknown(diagnosis, live)
    return diagnosis


def _grant(permission: str) -> str:
    return f"In Adobe's Permissions, give the credential a role that has this sandbox and {permission}."


def _check_sandbox(diagnosis: Diagnosis, sandbox: Sandbox) -> None:
    try:
        found = sandbox.management.find(sandbox.name)
    except PlatformError as error:
        diagnosis.fail("sandbox", "The sandboxes could not be listed.", _grant("View Sandboxes"), error)
        return
    check = Check(name="sandbox", status="failed", summary="The credential has no sandbox of this name.")
    if found is None:
        check.fix = "Set `sandbox` to the sandbox's name, not its title, and add the sandbox to the credential's role."
    elif found.get("state") != "active":
        check.summary = "The sandbox is not active."
        check.fix = "Wait until it has been created or reset, or choose another."
        check.details = [f"Its state is {found.get('state')}."]
    elif found.get("type") in ("development", "production"):
        check.status, check.summary = "ok", f"It is an active {found['type']} sandbox."
    else:
        check.status, check.summary = "warning", "It is active, but of an unknown type."
    diagnosis.add(check)


def _check_registry(diagnosis: Diagnosis, connection: Connection) -> Live | None:
    try:
        snapshot = whole_snapshot(connection.sandbox)
    except PlatformError as error:
        diagnosis.fail("schemas", "The registry could not be read.", _grant("View Schemas"), error)
        diagnosis.add(Check(name="round trip", status="not checked", summary="It needs the registry."))
        return None
    summary = f"Resources read: {len(snapshot.documents)}. Descriptors read: {len(snapshot.descriptors)}."
    diagnosis.add(Check(name="schemas", status="ok", summary=summary))
    return match(snapshot, {}, connection.environment_name)[0]


def _check_services(diagnosis: Diagnosis, sandbox: Sandbox, live: Live | None) -> None:
    read = partial(_check_read, diagnosis)
    read("library", "Adobe's library", "View Schemas", lambda: _read_library(sandbox))
    read("datasets", "Catalog", "View Datasets", lambda: _read_catalog(sandbox))
    read("namespaces", "Identity Service", "View Identity Namespaces", sandbox.namespaces.list)
    read("mappers", "Data Prep, which only mappers need,", "access to Data Prep", sandbox.mappers.list, needed=False)
    if live and live.ids:
        read_log = partial(sandbox.registry.audit_log, min(live.ids.values()))
        read("audit log", "The audit log, which names authors in drift,", "View Schemas", read_log, needed=False)
    summary = "Reading cannot show Manage Schemas, Manage Datasets, Manage Identity Namespaces or a licence."
    fix = "In a development sandbox, `schemasync doctor --probe` tries to write schemas and datasets."
    diagnosis.add(Check(name="writing", status="not checked", summary=summary, fix=fix))


def _check_read(
    diagnosis: Diagnosis, name: str, subject: str, permission: str, read: Callable[[], object], needed: bool = True
) -> None:
    try:
        read()
    except PlatformError as error:
        diagnosis.fail(name, f"{subject} could not be read.", _grant(permission), error, needed=needed)
    else:
        diagnosis.add(Check(name=name, status="ok", summary=f"{subject} can be read."))


def _read_library(sandbox: Sandbox) -> None:
    if sandbox.registry.standard(PROFILE_CLASS, ["classes"]) is None:
        raise PlatformError("The registry does not find the class XDM Individual Profile.", status=404)


def _read_catalog(sandbox: Sandbox) -> None:
    datasets = sandbox.catalog.datasets()
    if datasets:
        sandbox.catalog.has_batches(datasets[0].id)


def _check_round_trip(diagnosis: Diagnosis, connection: Connection, live: Live) -> None:
    """Check that `pull` could write every resource, and that the files would then plan to nothing."""
    refs = [
        ref for ref in live.resources if not live.is_ad_hoc(ref) and not connection.project.ignores(live.title(ref))
    ]
    reasons = {ref: f"it cannot be read: {why}" for ref, why in live.unreadable.items()}
    for ref in refs:
        if live.is_partly_hidden(ref):
            reasons[ref] = "this credential may not see all of its fields; give its role their labels"
    obstacles = unwritable(refs, live.resources, reasons)
    check = Check(name="round trip", status="ok", summary=f"Resources that would pull back unchanged: {len(refs)}.")
    if obstacles:
        check.status = "failed"
        check.summary = f"Resources that would not pull back unchanged: {len(obstacles)} of {len(refs)}."
        check.fix = "The text output gives each reason. Fix those resources, or list their titles under `ignore`."
        check.details = [f'{ref.kind} "{ref}": {obstacle.reason}' for ref, obstacle in sorted(obstacles.items())]
    diagnosis.add(check)
