"""A kind outside the registry is told apart only by its own module, the table, its client and the emulator."""

import ast
import re

from schemasync.kinds import EXTERNAL_KINDS, KIND_NOUNS
from tests.support import REPOSITORY

SOURCE = REPOSITORY / "schemasync"


def compares_with_a_kind(source):
    for node in ast.walk(ast.parse(source)):
        if not isinstance(node, ast.Compare | ast.MatchValue):
            continue
        if isinstance(node, ast.Compare) and isinstance(node.left, ast.Constant) and isinstance(node.ops[0], ast.In):
            continue  # A key of a mapping, such as "namespace".
        if any(isinstance(part, ast.Constant) and part.value in EXTERNAL_KINDS for part in ast.walk(node)):
            return True
    return False


def test_no_other_code_compares_a_kind_with_one_of_the_table():
    paths = [path.relative_to(SOURCE) for path in SOURCE.rglob("*.py")]
    others = [path for path in paths if path.parts[0] not in ("kinds", "platform", "emulator")]

    assert [path for path in others if compares_with_a_kind((SOURCE / path).read_text(encoding="utf-8"))] == []
    assert compares_with_a_kind('resource.kind not in ("schema", "mapper")')
    assert others


def test_the_help_of_list_names_every_kind(workspace):
    words = set(re.findall(r"\w+", workspace.run("list", "--help").stdout))
    assert KIND_NOUNS.keys() <= words
