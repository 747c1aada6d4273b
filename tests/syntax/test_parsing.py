import codecs
import json

import pytest
import yaml

from schemasync.errors import InvalidFilesError, Position
from schemasync.syntax import Bare, parse, typed, yaml_events

CLEAN = "title: Fidélité 顧客 😀\nnote: |\n  one\n  two\nlast: end\n"


@pytest.fixture(autouse=True, params=["libyaml", "pure Python"])
def parser(request, monkeypatch):
    if request.param == "pure Python":
        monkeypatch.setattr(yaml_events, "LOADER", yaml.BaseLoader)


def load(text, name="a.yaml"):
    (document,) = parse(text.encode(), name)
    return document


def problems(content, name):
    with pytest.raises(InvalidFilesError) as raised:
        parse(content if isinstance(content, bytes) else content.encode(), name)
    return raised.value.problems


@pytest.mark.parametrize(
    ("text", "value"),
    [("true", True), ("False", False), ("null", None), ("~", None), ("-32", -32), ("1.10", 1.1), ("1e3", 1000.0)],
)
def test_what_json_could_read_otherwise_is_bare(text, value):
    found = load(f"a: {text}").data["a"]
    assert (type(found), found) == (Bare, text)
    assert (type(typed(found)), typed(found)) == (type(value), value)


@pytest.mark.parametrize(
    "text", ["NO", "on", "010", "2024-01-01", "0x1F", "1_000", "12:30", ".inf", ".nan", "+1", "123e4567", "٣", "="]
)
def test_other_unquoted_scalars_are_text(text):
    found = load(f"a: {text}").data["a"]
    assert (type(found), found) == (str, text)


def test_quotes_and_the_text_tag_make_text():
    assert typed(load("[32, '32', \"true\", !!str 32, !!int '32', '']").data) == [32, "32", "true", "32", 32, ""]


def test_an_empty_value_is_none():
    assert load("a:\nb: {c: }").data == {"a": None, "b": {"c": None}}


def test_keys_are_text_as_typed():
    keys = list(load("x: 1\non: a\n1: b\n1.0: c\nnull: d\n'<<': e").data)
    assert keys == ["x", "on", "1", "1.0", "null", "<<"]
    assert {type(key) for key in keys} == {str}


def test_json_is_typed_whatever_the_case_of_its_extension():
    data = {"a": [1, 1.5, True, None, "32", "😀", "\\ud800", "[" * 200], 'b"[': {}}
    assert load(json.dumps(data), "A.JSON").data == data


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_encodings_and_line_ends_change_nothing(encoding, mark, line_end):
    (document,) = parse((mark + CLEAN.replace("\n", line_end)).encode(encoding), "a.YML")
    assert document.data == {"title": "Fidélité 顧客 😀", "note": "one\ntwo\n", "last": "end"}
    assert document.position("last").line == 5


@pytest.mark.parametrize("encoding", ["utf-32-le", "utf-32-be", "utf-16-le", "utf-8"])
def test_json_with_a_byte_order_mark(encoding):
    assert parse('\ufeff{"a": "é"}'.encode(encoding), "a.json")[0].data == {"a": "é"}


def test_files_joined_with_their_byte_order_marks():
    assert [each.data for each in parse("\ufeffa: b\n---\n\ufeffc: d\n".encode(), "a.yaml")] == [{"a": "b"}, {"c": "d"}]


@pytest.mark.parametrize("name", ["a.yaml", "a.json"])
@pytest.mark.parametrize("raw", [b"", b" \r\n", codecs.BOM_UTF8, codecs.BOM_UTF16_LE])
def test_an_empty_file_has_no_documents(raw, name):
    assert parse(raw, name) == []


def test_empty_documents_are_not_counted():
    documents = parse(b"# note\n---\n---\na: b\n---\n# none\n---\nc: d\n---\n", "a.yaml")
    assert [(each.file, each.index, each.data) for each in documents] == [
        ("a.yaml", 0, {"a": "b"}),
        ("a.yaml", 1, {"c": "d"}),
    ]
    assert documents[1].position("c") == Position("a.yaml", 8)


def test_own_keys_beat_merged_ones_and_earlier_merges_beat_later_ones():
    text = "x: &x {a: x, b: x}\ny: &y {b: y, c: y}\nz: {a: z, <<: [*x, *y]}"
    assert load(text).data["z"] == {"a": "z", "b": "x", "c": "y"}


def test_aliases_share_nothing_mutable():
    data = load("a: &a {list: [x]}\nb: *a\nc: {<<: *a}").data
    data["a"]["list"].append("y")
    data["b"]["list"].clear()
    assert data["c"] == {"list": ["x"]}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.yaml", "# note\nkind: x\nfields:\n  a:\n    - one\n    - b:\n        c: d\n"),
        ("a.json", '\n{"kind": "x\\"{",\n"fields": {\n"\\u0061": [\n"one",\n{"b": {\n"c": 1}}]}}'),
    ],
)
def test_position_is_the_deepest_key_that_exists(name, text):
    document = load(text, name)
    document.data = None
    expected = {
        (): 2,
        ("absent",): 2,
        ("fields",): 3,
        ("fields", "absent", "a"): 3,
        ("fields", "a", 9): 4,
        ("fields", "a", 0, "deeper"): 5,
        ("fields", "a", 1, "b", "c"): 7,
    }
    assert {keys: document.position(*keys).line for keys in expected} == expected


def test_position_follows_aliases_and_merges():
    document = load("a: &a\n  x: 1\n  y: 2\nb: *a\nc:\n  <<: [*a]\n  y: 3\n")
    assert [document.position(*keys).line for keys in ("b", "bx", "cx", "cy")] == [4, 2, 2, 7]


def test_lines_are_counted_as_an_editor_counts_them():
    assert load('a: "one\u2028two"\nb: c').position("b").line == 2


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.yaml", "a: 1\n'a': 2\nb: {c: 1,\n  c: 2}"), ("a.json", '{"a": 1,\n"\\u0061": 2,\n"b": {"c": 1,\n"c": 2}}')],
)
def test_all_repeated_keys_are_named_at_once(name, text):
    assert [(problem.position.line, problem.message) for problem in problems(text, name)] == [
        (2, "the key 'a' is repeated; it first appears on line 1"),
        (4, "the key 'c' is repeated; it first appears on line 3"),
    ]


@pytest.mark.parametrize(
    ("name", "content", "line", "cause"),
    [
        ("a.yaml", "a:\n\tb: c", 2, "tab"),
        ("a.yaml", "a:\n  b: c\n\td: e", 3, "tab"),
        ("a.yaml", "a: b\r\nc: café".encode("cp1252"), 2, "legacy code page"),
        ("a.yaml", "a: b\nc: d".encode("utf-16")[:-1], 2, "UTF-16"),
        ("a.yaml", "a: b".encode("utf-32-le"), 1, "NUL"),
        ("a.yaml", "a: b\nc: \x1b[0m", 2, "U+001B"),
        ("a.yaml", 'a: b\nc: "\\ud800"', 2, "surrogate"),
        ("a.yaml", 'a: b\n"\\udc00": c', 2, "surrogate"),
        ("a.yaml", 'a: b\nc: "\\UFFFFFFFF"', 2, "no Unicode character"),
        ("a.yaml", "a: b\nc: " + "9" * 5000, 2, "too large"),
        ("a.yaml", "a: b\nc: !!python/object/apply:os.getcwd []", 2, "!!python/object"),
        ("a.yaml", "a: !include other.yaml", 1, "!include"),
        ("a.yaml", "a: !!int ten", 1, "does not fit"),
        ("a.yaml", "a: b\nc: {{ name }}", 2, "key must be text"),
        ("a.yaml", "a: &a [x]\n*a : b", 2, "key must be text"),
        ("a.yaml", "a: &a\n  b: *a", 2, "its own anchor"),
        ("a.yaml", "a: &a x\n---\nb: *a", 3, "no anchor"),
        ("a.yaml", "a: b\n<<: text", 2, "merge key"),
        ("a.yaml", "<<: {a: b}\n<<: {c: d}", 2, "repeated"),
        ("a.yaml", "a: b\n<<<<<<< HEAD\nc: d\n=======\nc: e\n>>>>>>> topic\n", 2, "conflict"),
        ("a.yaml", "a: b\nc: Note: this", 2, "mapping values"),
        ("a.yaml", "a: 'open\nb: c\nd: e\n", 1, "quoted scalar"),
        ("a.yaml", "a: b\nc:d\ne: f\n", 2, "':'"),
        ("a.yaml", "a: [b\nc: d\n", 2, "starts on line 1"),
        ("a.json", '{"a": 1,\n\n}', 1, "trailing comma"),
        ("a.json", "[\n1,\n]", 2, "trailing comma"),
        ("a.json", '{\n// note\n"a": 1}', 2, "comments"),
        ("a.json", '["NaN",\nNaN]', 2, "NaN"),
        ("a.json", "[\n-Infinity]", 2, "-Infinity"),
        ("a.json", "[\n1e999]", 2, "too large"),
        ("a.json", "[\n" + "9" * 5000 + "]", 2, "too large"),
        ("a.json", '["\\ud83d\\ude00",\n"\\ud83d"]', 2, "surrogate"),
        ("a.json", '{"a": [\n1\n', 2, "ends too early"),
        ("a.json", "{}\n{}", 2, "extra data"),
        ("a.json", "{\n'a': 1}", 2, "double quotes"),
        ("a.json", "{\n<<<<<<< HEAD\n}", 2, "conflict"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_refusal_gives_the_line_the_cause_and_a_next_step(name, content, line, cause):
    (problem,) = problems(content, name)
    assert problem.position == Position(name, line)
    assert cause in problem.message
    assert problem.message.isprintable()
    assert len(problem.message) < 200
    assert problem.hint


@pytest.mark.parametrize("space", ["\u00a0", "\u202f", "\u3000"])
@pytest.mark.parametrize(
    ("text", "line", "place"),
    [
        ("kind:~schema\ntitle: A\n", 1, "after the colon"),
        ("kind: schema\ntitle:~A\nclass: B\n", 2, "after the colon"),
        ("kind:~schema\ntitle:~A\n\nclass: B\n", 1, "after the colon"),
        ("fields:\n  a:~int\n  b: int\n", 2, "after the colon"),
        ("fields:\n  a:~int\n  # why\n  b: int\n", 2, "after the colon"),
        ("a: 1\nfields:~\n  b: int\n", 2, "after the colon"),
        ("fields:\n  a:~{type: int}\n", 2, "after the colon"),
        ("a: 1\nenum: {gold:~Gold}\n", 2, "after the colon"),
        ("list:\n  - ref:~A\n    only: B\n", 2, "after the colon"),
        ("list:\n  -~ref: A\n", 2, "after the dash"),
        ("fields:\n~~a: int\n", 2, "before a key"),
    ],
)
def test_a_misplaced_unicode_space_is_named_on_its_own_line(text, line, place, space):
    with pytest.raises(InvalidFilesError) as raised:
        load(text.replace("~", space))
    (problem,) = raised.value.problems
    assert problem.position.line == line
    assert f"(U+{ord(space):04X}) {place}" in problem.message


def test_a_unicode_space_in_text_is_kept_and_not_blamed_for_other_errors():
    text = "a: Prix:\u00a05\n'b:\u00a0c': |\n  Note:\u00a0oui\n"
    assert load(text).data == {"a": "Prix:\u00a05", "b:\u00a0c": "Note:\u00a0oui\n"}
    with pytest.raises(InvalidFilesError, match=r"a\.yaml:4: invalid YAML"):
        load(text + "d: e: f\n")


def test_json_positions_do_not_depend_on_the_order_of_asking():
    document = load('\n[{"a": "]",\n"b\\u0041":\n[1,\n{"c": 2}]},\n[],\n3]', "a.json")
    paths = [(2,), (0, "bA", 1, "c"), (0, "bA"), (0, "a", 0), (1, 0), (0, "missing"), (9,), ("a",), (0, "bA", 0)]
    assert [document.position(*path).line for path in paths] == [7, 5, 3, 2, 6, 2, 2, 2, 4]


@pytest.mark.parametrize("number", ["1e309", "-1.5E+0400", "9" * 309, "9" * 250 + "e99"], ids=lambda text: text[:12])
def test_every_spelling_of_a_json_number_that_overflows_is_an_error(number):
    with pytest.raises(InvalidFilesError, match=r"a\.json:2: the number .* is too large"):
        load(f"[1e308,\n{number}]", "a.json")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.yaml", "\n```yaml\na: b\n```\n", "Markdown code fence"),
        ("a.json", "\n```json\n{}\n```\n", "Markdown code fence"),
        ("a.json", '{\n"a":\u00a01}', "no-break space"),
    ],
)
def test_what_comes_with_pasted_text_is_named(name, text, cause):
    with pytest.raises(InvalidFilesError, match=f"{name}:2: .*{cause}"):
        load(text, name)
