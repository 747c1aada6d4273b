import pytest
import yaml

from schemasync.model.paths import ITEMS, TENANT
from schemasync.project.editing.comments import with_field_comments
from schemasync.syntax import dump_yaml

GROUP = """
kind: fieldgroup
title: G
fields:
  a: &shared {type: int, required: true}
  b: *shared
  list: {type: array, items: {type: object, fields: {c: long}}}
  home: {ref: Address}
root_fields: {top: date}
"""


@pytest.mark.parametrize(
    ("path", "line"),
    [
        ((), "title: G"),
        ((TENANT, "b"), "type: int"),
        ((TENANT, "list", ITEMS, "c"), "c: long"),
        ((TENANT, "home"), "ref: Address"),
        (("top",), "top: date"),
    ],
)
def test_a_comment_stands_once_on_the_line_of_its_field(path, line):
    definition = yaml.safe_load(GROUP)

    text = dump_yaml([with_field_comments(definition, {path: "look", (TENANT, "no", "such"): "lost"})])

    assert [found.strip() for found in text.splitlines() if "#" in found] == [f"{line}  # look"]
    assert yaml.safe_load(text) == definition


def test_a_comment_cannot_end_its_line():
    definition = yaml.safe_load(GROUP)

    text = dump_yaml([with_field_comments(definition, {("top",): "was x\nabsent: true\u2028b: 1\x00"})])

    assert yaml.safe_load(text) == definition
