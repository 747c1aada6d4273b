import subprocess
import sys

import pytest

from schemasync.errors import InvalidFilesError, SchemasyncError
from schemasync.syntax import edit_documents, parse, splicing, typed

# The text before, and the text after an edit to the data that the second one holds.
EDITS = {
    "a scalar keeps its comment and spacing": ("a:   1   # why\n\nb: 2\n", "a:   5   # why\n\nb: 2\n"),
    "quotes are kept": ("a: 'x'\nb: \"y\"\n", "a: 'it''s'\nb: \"z\"\n"),
    "text that needs quotes gets them": ("a: x\nb: [x]\n", 'a: "NO"\nb: ["x,y"]\n'),
    "a new key follows its predecessor": ("a: 1 # a\n# on c\nc: 3\n", "a: 1 # a\nb: 2\n# on c\nc: 3\n"),
    "a new first key leaves comments with their keys": ("f:\n  # on b\n  b: 2\n", "f:\n  a: 1\n  # on b\n  b: 2\n"),
    "a deleted key leaves the comment above it": ("a: 1\n# group\nb: 2 # b\nc: 3\n", "a: 1\n# group\nc: 3\n"),
    "blank lines do not pile up": ("a: 1\n\nb: 2\n\nc: 3\n", "a: 1\n\nc: 3\n"),
    "flow spacing is kept": ("a: { x: 1,  y: 2 }\n", "a: { x: 1,  y: 3, z: [1] }\n"),
    "a flow entry is deleted": ("a: [x, y, z]\nb: {x: 1, y: 2}\n", "a: [x, z]\nb: {x: 1}\n"),
    "flow over several lines": ("a: [\n  x,  # x\n  y  # y\n]\n", "a: [\n  x,  # x\n  y,  # y\n  z\n]\n"),
    "the last of several flow lines goes": ("a: [\n  x,  # x\n  y\n]\n", "a: [\n  x  # x\n]\n"),
    "new blocks follow the file's indentation": (
        "a:\n    l:\n    - x\n",
        "a:\n    l:\n    - x\n    m:\n        k:\n        - {p: 1}\n",
    ),
    "list items keep their comments when moved": ("l:\n  - a # a\n  - b # b\n", "l:\n  - b # b\n  - new\n  - a # a\n"),
    "a changed item is edited where it is": (
        "l:\n  - ref: A # a\n    k: 1\n",
        "l:\n  - new\n  - ref: A # a\n    k: 2\n",
    ),
    "the key on a dash's line is deleted": ("l:\n  - a: 1\n    b: 2 # b\n", "l:\n  - b: 2 # b\n"),
    "a scalar becomes a mapping": ("f:\n  a: int # why\n", "f:\n  a: {type: int, minimum: 0} # why\n"),
    "an empty mapping is filled": ("f: {} # later\n", "f: # later\n  a: int\n"),
    "an empty value is filled": ("a:  # why\nb: 1\n", "a: x  # why\nb: 1\n"),
    "a block is emptied": ("f: # why\n  a: 1\nb: 1\n", "f: {} # why\nb: 1\n"),
    "a text block changes": ("a: | # why\n  x\n\nb: >\n  y\n", "a: | # why\n  x\n  z\n\nb: >\n  y\n"),
    "a text block would swallow a comment": ("a: x\n    # why\nb: 1\n", 'a: "x\\nz"\n    # why\nb: 1\n'),
    "CRLF is kept": ("a: 1 # a\r\n\r\nb: 2\r\n", "a: 1 # a\r\n\r\nb: 2\r\nc: 3\r\n"),
    "a byte order mark is kept": ("\ufeffa: 顧客😀 # é\nb: 1", "\ufeffa: 顧客😀 # é\nb: 2"),
    "a tab after a colon is kept": ("a:\t1\t# why\nb: 1\n", "a:\t1\t# why\nb: 2\n"),
    "markers and directives are kept": ("%YAML 1.1\n--- # m\na: 1\n...\n", "%YAML 1.1\n--- # m\na: 2\n...\n"),
    "an alias stays while it is true": ("a: &a {x: 1}\nb: *a\n", "a: &a {x: 2}\nb: *a\n"),
    "a change at an anchor spares its aliases": ("f:\n  a: &a {x: 1}\n  b: *a\n", "f:\n  a: &a {x: 2}\n  b: {x: 1}\n"),
    "a change at an alias spares its anchor": ("a: &a [x]\nb: *a # b\nc: *a\n", "a: &a [x]\nb: [x, z] # b\nc: *a\n"),
    "a deleted anchor is written out": ("a: &a [x]\nb: *a\n", "b: [x]\n"),
    "a merged key is overridden": ("a: &a {x: 1, z: 1}\nb:\n  <<: *a\n", "a: &a {x: 1, z: 1}\nb:\n  <<: *a\n  x: 2\n"),
    "a change at an anchor spares its merges": ("a: &a {x: 1}\nb: {<<: *a}\n", "a: &a {x: 2}\nb: {<<: *a, x: 1}\n"),
    "a merged key is removed": ("a: &a {x: 1, z: 1}\nb:\n  <<: *a\n", "a: &a {x: 1, z: 1}\nb:\n  z: 1\n"),
}


def edit(text, changes, name="a.yaml"):
    return edit_documents(text.encode(), name, changes)


@pytest.mark.parametrize(("before", "after"), EDITS.values(), ids=EDITS)
def test_an_edit_changes_only_what_it_must(before, after):
    (wanted,) = parse(after.encode(), "a.yaml")
    assert edit(before, {0: typed(wanted.data)}) == after


def test_a_bare_scalar_with_the_wanted_text_is_left_alone():
    text = "title: 2024\nenum: [010, NO, 1.10, true]\nmax: 1.50\n"
    data = {"title": "2024", "enum": ["010", "NO", "1.10", "true"], "max": 1.5, "new": 1}
    assert edit(text, {0: data}) == text + "new: 1\n"


def test_a_change_of_type_is_a_change():
    assert edit("a: '1'\nb: 1\n", {0: {"a": 1, "b": True}}) == "a: 1\nb: true\n"


def test_keys_keep_the_order_of_the_file():
    assert edit("b: 1\na: 1\n", {0: {"a": 1, "c": 1, "b": 1, "d": 1}}) == "b: 1\nd: 1\na: 1\nc: 1\n"


def test_other_documents_keep_every_byte():
    text = "a:    1\r\n---\n---  # two\nb: 1\n--- {c:   1}"
    assert edit(text, {0: {"a": 1}, 1: {"b": 2}}) == text.replace("b: 1", "b: 2")


@pytest.mark.parametrize(
    ("deleted", "after"),
    [
        ([0], "# header\n# on b\n---\nb: 1\n---\n# on c\nc: 1\n"),
        ([1], "# header\na: 1\n---\n# on c\nc: 1\n"),
        ([2], "# header\na: 1\n# on b\n---\nb: 1\n"),
        ([0, 1], "# header\n# on c\nc: 1\n"),
        ([0, 1, 2], ""),
    ],
)
def test_a_deleted_document_takes_its_marker_and_comments(deleted, after):
    assert edit("# header\na: 1\n# on b\n---\nb: 1\n---\n# on c\nc: 1\n", dict.fromkeys(deleted)) == after


def test_a_document_is_rewritten_alone_when_no_edit_reads_back(monkeypatch):
    monkeypatch.setattr(splicing, "spliced", lambda *_: ["b: [", "b: wrong\n"])
    assert (
        edit("a:   1\n---\n# on b\nb:   1\n---\nc:   1\n", {1: {"b": 2}}) == "a:   1\n---\n# on b\nb: 2\n---\nc:   1\n"
    )


def test_utf16_comes_back_as_plain_text():
    assert edit_documents("a: é # why\r\n".encode("utf-16"), "a.yaml", {0: {"a": "è"}}) == "a: è # why\r\n"


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ('{\r\n\t"b": "é",\r\n\t"a": 1\r\n}\r\n', '{\r\n\t"b": "é",\r\n\t"a": 2\r\n}\r\n'),
        ('{\n    "a": 1\n}', '{\n    "a": 2,\n    "b": "é"\n}'),
        ('{"a":1,"b":"\\u00e9"}\n', '{"a":2,"b":"\\u00e9"}\n'),
        ('{ "a":2 ,"b":"é" }', '{ "a":2 ,"b":"é" }'),
    ],
)
def test_json_keeps_its_indent_and_order(before, after):
    assert edit(before, {0: {"a": 2, "b": "é"}}, "a.JSON") == after


def test_an_invalid_file_or_index_is_refused():
    with pytest.raises(InvalidFilesError, match="repeated"):
        edit("a: 1\na: 2\n", {0: {}})
    with pytest.raises(SchemasyncError, match="has no document 2"):
        edit("a: 1\n", {1: {}})


@pytest.mark.parametrize("text", ["text\n%YAML 1.3\n---", "a: &aa\n\x85---\n\n<<: {c: d}\n"], ids=ascii)
def test_a_file_whose_documents_cannot_be_told_apart_by_line_is_left_to_its_owner(text):
    with pytest.raises(SchemasyncError, match=r"cannot edit a\.yaml"):
        edit(text, {0: {"new": 1}})


def test_reading_does_not_import_ruamel():
    code = "import sys, schemasync.syntax; print('ruamel.yaml' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
