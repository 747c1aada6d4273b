import copy

import pytest

from schemasync.syntax import Commented, dump_yaml, edit_documents, parse

B = Commented("b", "Title")


@pytest.mark.parametrize(
    ("data", "text"),
    [
        ({"class": B}, "class: b  # Title\n"),
        ({"list": ["a", B]}, "list:\n  - a\n  - b  # Title\n"),
        ({"list": [{"ref": B, "only": ["x"]}]}, "list:\n  - ref: b  # Title\n    only: [x]\n"),
        ({"f": {"a": {"n": 1, "list": [B]}}}, 'f:\n  a:\n    "n": 1\n    list:\n      - b  # Title\n'),
        ({"text": Commented("x\ny", "Title")}, 'text: "x\\ny"  # Title\n'),
        ({"list": [Commented("b", " \n")]}, "list: [b]\n"),
    ],
)
def test_a_comment_follows_its_value(data, text):
    assert dump_yaml([copy.deepcopy(data)]) == text


def test_a_comment_stays_on_one_line():
    text = dump_yaml([{"a": Commented("b", "x\nkind: y\r---\x85z\u2028\x1b\0\u202e\ud800é")}])
    assert text == "a: b  # x kind: y --- z é\n"
    assert [document.data for document in parse(text.encode(), "a.yaml")] == [{"a": "b"}]


@pytest.mark.parametrize(
    ("before", "value", "after"),
    [
        ("k:\n  - a # mine\n", ["a", B], "k:\n  - a # mine\n  - b  # Title\n"),
        ("k: [a] # mine\n", ["a", B], "k: # mine\n  - a\n  - b  # Title\n"),
        ("k: [\n  a,\n# mine\n  c]\n", ["a", "c", B], "k: [\n  a,\n# mine\n  c,\n  b]\n"),
        ("k: [b]\n", [B], "k: [b]\n"),
        ("k: [b]\n", [B, "c"], "k: [b, c]\n"),
        ("k: a\n", B, "k: b  # Title\n"),
        ("k: a # mine\n", B, "k: b  # Title # mine\n"),
        ("k: a # Title\n", B, "k: b  # Title\n"),
    ],
)
def test_an_edit_comments_new_values_and_keeps_the_users_comments(before, value, after):
    assert edit_documents(before.encode(), "a.yaml", {0: {"k": value}}) == after


def test_json_gets_the_plain_text():
    assert edit_documents(b'{"k": "a"}', "a.json", {0: {"k": B}}) == '{"k": "b"}'
