"""What apply checks before its first write."""

from collections.abc import Iterator

from schemasync.applying.ledger import Ledger
from schemasync.applying.patience import APPEARING, Patience
from schemasync.applying.survey import new_users, survey
from schemasync.errors import BlockedError, PlatformError, StalePlanError
from schemasync.model.rules import strictest
from schemasync.observing.facts import SandboxFacts
from schemasync.observing.snapshot import take_snapshot
from schemasync.planning.facts import Usage
from schemasync.planning.judging import is_doubtful, verdict_of
from schemasync.planning.plan import Plan, Step, Target
from schemasync.platform import Sandbox

_AGAIN = "Nothing was written. Plan again, and have the new plan reviewed."


def check_plan(plan: Plan, sandbox: Sandbox) -> Target:
    """That the plan is intact, approved, and made for this org and sandbox."""
    if plan.digest != plan.compute_digest():
        raise StalePlanError(f"The plan does not match its digest. {_AGAIN}")
    if plan.target is None:
        raise StalePlanError("This is the result of `check`, which has no steps. Use `schemasync plan --out FILE`.")
    if stopping := [change for change in plan.changes if change.stops]:
        first = stopping[0]
        reason = "is blocked" if first.verdict == "blocked" else "lacks approval"
        raise BlockedError(f'{first.rule} in "{first.resource}" {reason}. Nothing was written.')
    tenant = sandbox.registry.tenant()
    if plan.target != Target(org=tenant.org_id, sandbox=sandbox.name, tenant=tenant.tenant_id):
        raise StalePlanError(
            f'The plan is for the sandbox "{plan.target.sandbox}" of {plan.target.org} (tenant {plan.target.tenant}), '
            f'not for "{sandbox.name}" of {tenant.org_id} (tenant {tenant.tenant_id}). '
            "Nothing was written. Check --env and the credentials."
        )
    return plan.target


def pending_steps(ledger: Ledger, sandbox: Sandbox, patience: Patience, always_locked: bool) -> list[Step]:
    """The steps still to do. Raises StalePlanError if anything that the plan assumed has moved."""
    waits = iter(APPEARING)
    while True:
        snapshot = take_snapshot(sandbox)
        found = survey(ledger, sandbox, snapshot)
        if not (found.moved and found.lagging and (seconds := next(waits, None))):
            break
        patience.wait(seconds, "the sandbox refers to a resource that does not show yet")
    moved = [*found.moved, *new_users(ledger, snapshot), *_usage_moves(ledger, found.pending, sandbox, always_locked)]
    if moved:
        lines = "".join(f"\n  {line}" for line in dict.fromkeys(moved))
        raise StalePlanError(f"The plan is stale. Since it was made:{lines}\n{_AGAIN}")
    return found.pending


def _usage_moves(ledger: Ledger, pending: list[Step], sandbox: Sandbox, always_locked: bool) -> Iterator[str]:
    unfinished = {step.resource for step in pending}
    assumed = [
        item
        for item in ledger.plan.usage
        # What a schema gains through its parts is judged on the schema, which may have no step of its own.
        if item.resource in unfinished
        or (pending and item.resource in item.schemas and item.resource not in ledger.chains)
    ]
    ids = {schema: ref for item in assumed for schema, ref in item.schemas.items()}
    facts = SandboxFacts(sandbox, ids)
    if always_locked or not ids:
        usage = dict.fromkeys(ids, Usage("locked", ("the environment now has `lock: always`",)))
    else:
        usage = dict(facts.usage(ids))
    for item in assumed:
        state = strictest([usage[schema].state for schema in item.schemas])
        verdict = verdict_of(item.rule, state, item.resource in item.schemas)
        doubtful = is_doubtful(item.rule, state, verdict) and not item.bound
        if verdict != item.verdict or doubtful:
            if facts.failures:
                # Nothing is known to have moved, so the same plan may pass once Catalog answers.
                raise PlatformError(f"{facts.failures[0]}\nNothing was written. Run the same command again.")
            schema = next(schema for schema in item.schemas if usage[schema].state == state)
            now = (
                "need `empty-dataset` approved"
                if doubtful
                else "be blocked"
                if verdict == "blocked"
                else "get a warning"
            )
            evidence = " and ".join(usage[schema].evidence)
            yield f'"{schema}" is {state}: {evidence}. {item.rule} in "{item.resource}" would now {now}.'
