import re

import pytest

from schemasync.cli.progress import TerminalProgress
from schemasync.planning.plan import Step

STEP = Step(action="create", kind="schema", resource="Members", stage=0)


@pytest.mark.parametrize(
    ("reported", "shown"),
    [
        ([1, 3, 2, 4], [1, 2, 3, 4]),
        ([1, 4, 4, 4], [1, 2, 3, 4]),
        ([3, 4], [3, 4]),
        ([2, 1, 3, 4], [2, 2, 3, 4]),
    ],
    ids=["out of order", "repeated", "resumed", "the first is overtaken"],
)
def test_the_count_never_falls_and_ends_at_the_total(capsys, reported, shown):
    progress = TerminalProgress()
    for finished in reported:
        progress.step(STEP, finished, 4)

    assert [int(count) for count in re.findall(r"\[(\d)/4\]", capsys.readouterr().err)] == shown
