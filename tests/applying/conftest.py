from dataclasses import dataclass

import pytest

from tests.applying.models import SCENARIOS
from tests.applying.rig import ONE_AT_A_TIME


@dataclass(frozen=True)
class Rehearsal:
    """What an undisturbed `apply --yes` starts from, sends, and leaves."""

    start: list
    requests: list
    writes: int
    end: list


@pytest.fixture(params=SCENARIOS)
def rehearsal(request, rig):
    """Leaves `rig` at the start again."""
    SCENARIOS[request.param](rig)
    start = rig.documents()
    rig.emulator.requests.clear()
    result = rig.run("apply", "--yes", *ONE_AT_A_TIME)
    assert result.exit_code == 0, result.output
    rehearsal = Rehearsal(start, list(rig.emulator.requests), len(rig.writes()), rig.state())
    assert not rig.plan().changes
    rig.restore(start)
    return rehearsal
