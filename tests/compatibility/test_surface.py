"""Everything that commit e3b7b89 offered is still there. More may be added."""

import json

import pytest

from tests.compatibility.released import FIXTURES, Copy
from tests.compatibility.surface import PARTS

RELEASED = json.loads((FIXTURES / "surface.json").read_bytes())


@pytest.mark.parametrize("part", PARTS)
def test_nothing_released_is_gone(part, tmp_path):
    gone = sorted(set(RELEASED[part]) - PARTS[part](tmp_path))
    assert not gone, "\n".join(gone)


def test_every_released_rule_keeps_its_name(tmp_path):
    project = Copy(tmp_path / "project")
    for rule in RELEASED["rules"]:
        assert rule in project.run("explain", rule)
    project.run("explain", "no-such-rule", exit_code=1)
