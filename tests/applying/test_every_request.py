"""Whichever request a fault strikes, the sandbox ends as it does without one."""

import pytest

import schemasync
from schemasync.emulator import Fault
from schemasync.emulator.faults import KINDS
from tests.applying.rig import MODES, ONE_AT_A_TIME

#: These two are final, so the run may fail. It must ride out every other fault by itself.
FINAL = ("403", "repeat-cursor")


def apply_files(rig, project):
    with rig.sandbox(parallelism=1) as sandbox:
        connection = schemasync.Connection(project, "dev", sandbox)
        schemasync.apply(connection, schemasync.plan(connection))


def strike(rig, position, kind, when):
    """Fails the request at `position`. A fault's own `skip` counts only the requests that its kind can strike."""
    seen = iter(range(position, -1, -1))
    rig.before(lambda _: next(seen, None) == 0, lambda: rig.emulator.inject(Fault(kind, when, seconds=0)))


@pytest.mark.parametrize(("when", "shift"), [("before", 0), ("after", 5)])
def test_one_fault_at_each_request(rig, rehearsal, when, shift):
    project, struck = schemasync.load(rig.root), set()
    for position, request in enumerate(rehearsal.requests):
        kind = KINDS[(position + shift) % len(KINDS)]
        is_listing = request.method == "GET" and "limit=300" in request.query
        if (kind == "repeat-cursor" and not is_listing) or (kind == "expire-token" and "/ims/" in request.path):
            kind = "504"
        case = f"{kind} {when} request {position}: {request}"
        rig.restore(rehearsal.start)
        strike(rig, position, kind, when)
        try:
            apply_files(rig, project)
        except schemasync.SchemasyncError:
            assert kind in FINAL, case
            apply_files(rig, project)
        assert rig.emulator.hook is None and not rig.emulator.faults.pending(), case
        assert rig.state() == rehearsal.end, case
        struck.add(kind)
    assert struck >= set(KINDS) - {"repeat-cursor"}


def test_an_outage_from_each_write_on_and_then_the_same_command(rig, rehearsal):
    commands = [rig.command(mode) for mode in MODES]
    outages = [("504", "after"), ("drop", "before"), ("html", "after"), ("429", "before"), ("drop", "after")]
    for position in range(rehearsal.writes):
        command, outage = commands[position % len(commands)], Fault(*outages[position % len(outages)], times=10_000)
        case = f"{command[:2]} with {outage} from write {position}"
        rig.restore(rehearsal.start)
        rig.fail_at_write(position, outage)
        failed = rig.run(*command, *ONE_AT_A_TIME)
        assert failed.exit_code == 1 and "Failed:" in failed.stdout, case
        rig.calm()
        again = rig.run(*command)
        assert again.exit_code == 0, f"{case}\n{again.output}"
        assert rig.state() == rehearsal.end, case
