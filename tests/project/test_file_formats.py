"""Files as people save them: in any encoding, with any line ending, and with anchors."""

import pytest

from tests.support import PROFILE

CLEAN = f"""\
kind: fieldgroup
title: Fidélité 会員
classes: [{PROFILE}]
fields:
  "on": {{type: string, maxLength: 5}}
  type: {{type: string, maxLength: 5, enum: ["NO", "010"]}}
  description: date
"""
ANCHORED = f"""\
---
---
kind: fieldgroup
title: Fidélité 会員
classes: {PROFILE}
fields:
  on: &short {{type: string, maxLength: 5}}
  type:
    <<: *short
    enum: [NO, 010]
  description: date
---
# nothing here
"""


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("bom.yaml", CLEAN.encode("utf-8-sig")),
        ("wide.yaml", CLEAN.encode("utf-16")),
        ("windows.yml", CLEAN.replace("\n", "\r\n").encode()),
        ("LOUD.YAML", CLEAN.encode()),
        ("deep/er/anchors.yaml", ANCHORED.encode()),
    ],
)
def test_an_untidy_file_plans_like_a_clean_one(workspace, name, content):
    clean = workspace.write(CLEAN)
    digest = workspace.plan().digest
    clean.write_text("")
    workspace.write("", name).write_bytes(content)

    plan = workspace.plan()

    assert (plan.digest, len(plan.steps)) == (digest, 1)
