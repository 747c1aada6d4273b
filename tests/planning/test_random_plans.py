"""The planner against the strictest emulator, on random models. SCHEMASYNC_EXAMPLES asks for a longer run."""

import os
from collections import Counter
from contextlib import suppress
from random import Random

from hypothesis import HealthCheck, given, note, settings
from hypothesis import strategies as st

from schemasync import InvalidFilesError
from schemasync.model.rules import APPROVABLE
from tests.acceptance.definitions import as_file, deploy, write
from tests.acceptance.sandbox_view import storage_types
from tests.planning.random_edits import EDITS
from tests.planning.random_models import Model
from tests.support import Workspace

EXAMPLES = int(os.environ.get("SCHEMASYNC_EXAMPLES", "80"))
# The strictest emulator takes an empty dataset as a lock, which is the risk that `empty-dataset` accepts.
APPROVALS = [rule for rule in APPROVABLE if rule != "empty-dataset"]

seeds = st.integers(0, 2**32)


def try_out(workspace, seed, edits):
    """Returns what became of the edits."""
    rng = Random(repr((seed, [(edit.__name__, edit_seed) for edit, edit_seed in edits])))
    model = Model(Random(seed))
    note(as_file(model.definitions))
    try:
        deploy(workspace, *model.definitions)
    except InvalidFilesError:
        return "invalid at first"
    with_data = {}
    for schema in workspace.listing("schemas"):
        usage = model.rng.choice(["none"] * 7 + ["empty", "data", "data"])
        if usage != "none":
            workspace.ingest(schema["$id"], data=usage == "data")
        if usage == "data":
            with_data[schema["$id"]] = storage_types(workspace, schema["$id"])
    for edit, edit_seed in edits:
        model.rng = Random(f"{seed} {edit_seed}")
        with suppress(IndexError):
            edit(model)
    if rng.random() < 0.9:
        model.tidy()
    unmanaged = rng.choice(model.definitions) if rng.random() < 0.2 else None
    files = [definition for definition in model.definitions if definition is not unmanaged]
    note(as_file(files))
    write(workspace, *files)
    try:
        plan = workspace.plan(allow=APPROVALS)
    except InvalidFilesError as refusal:
        assert "cannot be patched" not in str(refusal)
        # Only what is not ours to rewrite can leave no order: an unmanaged schema, or an `only` that stays as it is.
        assert "no order" not in str(refusal) or unmanaged or "takes only" in str(refusal)
        return "invalid"
    if plan.blocked:
        return "blocked"

    workspace.apply(plan)

    assert workspace.plan().changes == []
    for schema_id, types in with_data.items():
        assert storage_types(workspace, schema_id).items() >= types.items()
    if any(change.state == "free" and change.verdict == "approve" for change in plan.changes):
        return "destructive"
    return "nothing" if not plan.changes else "additive with data" if with_data else "additive"


def test_a_plan_that_passes_applies_settles_and_keeps_every_field_with_data(tmp_path_factory):
    outcomes = Counter()

    @settings(
        max_examples=EXAMPLES, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )
    @given(seeds, st.lists(st.tuples(st.sampled_from(EDITS), seeds), min_size=1, max_size=5))
    def holds(seed, edits):
        own = Workspace(tmp_path_factory.mktemp("random"))
        with own.emulator:
            outcomes[try_out(own, seed, edits)] += 1

    holds()

    # Long runs give about 10%, 30% and 35%. The margin is wide because hypothesis also draws on the source's constants.
    assert outcomes["additive with data"] >= 1, outcomes
    assert min(outcomes["destructive"], outcomes["blocked"]) >= EXAMPLES // 12, outcomes
