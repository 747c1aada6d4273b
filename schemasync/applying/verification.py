"""After the last write: does the sandbox hold what the plan promised, and each thing once?"""

from contextlib import suppress

from schemasync.applying.ledger import Ledger
from schemasync.applying.patience import APPEARING, Patience
from schemasync.applying.repairs import without_repeats
from schemasync.applying.survey import Survey, survey
from schemasync.errors import SchemasyncError, StalePlanError
from schemasync.observing.snapshot import take_snapshot
from schemasync.planning.live import Snapshot
from schemasync.planning.mappers import made_from
from schemasync.platform import NotFoundError, Sandbox
from schemasync.xdm.layout import COLLECTIONS

_MAX_REASONS = 5


def verify(ledger: Ledger, sandbox: Sandbox, patience: Patience) -> None:
    """Raises StalePlanError if someone else's edit is in the way, and another error if a write does not show."""
    waits = iter(APPEARING)
    while True:
        snapshot = take_snapshot(sandbox)
        listed = set(snapshot.documents)
        found = survey(ledger, sandbox, snapshot)
        # The next plan reads listings, so a new resource that only a lookup finds would be planned again.
        unlisted = [
            chain[0]
            for title, chain in ledger.chains.items()
            if chain[0].action == "create" and ledger.id_of(title) not in listed
        ]
        missing = found.pending or unlisted
        if not missing:
            return _remove_duplicates(ledger, sandbox, snapshot, found, patience)
        if found.moved and found.pending:
            # What is neither before nor after a step is no lag, so waiting would not cure it.
            raise StalePlanError(" ".join(found.moved[:_MAX_REASONS]))
        if (seconds := next(waits, None)) is None:
            raise SchemasyncError(" ".join(f"{s.label} does not show in the sandbox." for s in missing[:_MAX_REASONS]))
        patience.wait(seconds, f"verifying: {missing[0].label} does not show yet")


def _remove_duplicates(ledger: Ledger, sandbox: Sandbox, snapshot: Snapshot, found: Survey, patience: Patience) -> None:
    owned = snapshot.descriptors_by_owner()
    for step in ledger.plan.steps:
        resource_id = ledger.id_of(step.resource) or ""
        if step.patch:
            kind, document = snapshot.documents[resource_id]
            if repairs := without_repeats(document, step.patch):
                sandbox.registry.patch(COLLECTIONS[kind], resource_id, repairs)
        elif step.kind == "descriptor" and step.action == "create" and step.body:
            # Adobe does not say which descriptors it refuses as duplicates. Racing runs all keep the lowest id.
            for descriptor_id in sorted(raw["@id"] for raw in ledger.copies(step.body, owned.get(resource_id, ())))[1:]:
                with suppress(NotFoundError):
                    sandbox.registry.delete_descriptor(descriptor_id)
        elif step.kind == "mapper":
            oldest, *others = (mapper["id"] for mapper in found.mappers if made_from(mapper, ledger.real(step.body)))
            if others:
                patience.notify(
                    f'The mapper "{step.resource}" exists {len(others) + 1} times, and Data Prep cannot delete one. '
                    f"Use {oldest}, and ignore {', '.join(others)}."
                )
