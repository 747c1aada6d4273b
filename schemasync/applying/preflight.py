"""What apply checks before its first write."""

from schemasync.applying.staleness import new_users, usage_changes
from schemasync.applying.status import Status, read_status
from schemasync.applying.tracking import PlanTracker
from schemasync.errors import BlockedError, StalePlanError
from schemasync.observing.polling import UNTIL_FOUND, Poller
from schemasync.planning.plan import Plan, Target
from schemasync.platform import Sandbox

_AGAIN = "Nothing was written. Plan again, and have the new plan reviewed."


def check_plan(plan: Plan, sandbox: Sandbox) -> Target:
    """Check that the plan is intact, approved, and made for this org and sandbox."""
    if plan.digest != plan.compute_digest():
        raise StalePlanError(f"The plan does not match its digest. {_AGAIN}")
    if plan.target is None:
        raise StalePlanError("This is the result of `check`, which has no steps. Use `schemasync plan --out FILE`.")
    for change in plan.changes:
        if change.stops:
            reason = "is blocked" if change.verdict == "blocked" else "lacks approval"
            raise BlockedError(f'{change.rule} in "{change.resource}" {reason}. Nothing was written.')
    tenant = sandbox.registry.tenant()
    if plan.target != Target(org=tenant.org_id, sandbox=sandbox.name, tenant=tenant.tenant_id):
        raise StalePlanError(
            f'The plan is for the sandbox "{plan.target.sandbox}" of {plan.target.org} (tenant {plan.target.tenant}), '
            f'not for "{sandbox.name}" of {tenant.org_id} (tenant {tenant.tenant_id}). '
            "Nothing was written. Check --env and the credentials."
        )
    return plan.target


def checked_status(tracker: PlanTracker, sandbox: Sandbox, poller: Poller, always_locked: bool) -> Status:
    """Find the steps that are still to do. Raises StalePlanError if anything that the plan assumed has changed."""
    schedule = poller.schedule(UNTIL_FOUND)
    status = read_status(tracker, sandbox)
    while status.unexpected and status.lagging:
        if not schedule.wait("the sandbox refers to a resource that does not show yet"):
            break
        status = read_status(tracker, sandbox)
    if tracker.find_put_back(status.snapshot.descriptors_by_owner(), status.pending):
        status = read_status(tracker, sandbox)
    changes = list(status.unexpected)
    changes += new_users(tracker, status.snapshot)
    changes += usage_changes(tracker, status.pending, sandbox, always_locked)
    if changes:
        lines = "".join(f"\n  {line}" for line in dict.fromkeys(changes))
        raise StalePlanError(f"The plan is stale. Since it was made:{lines}\n{_AGAIN}")
    return status
