"""Input past a limit is parsed in a child process under caps, so that a miss cannot take the test run down."""

import json
import subprocess
import sys

import pytest

from schemasync.errors import InvalidFilesError
from schemasync.syntax import dump_yaml, edit_documents, limits, parse, read_file, typed

CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_AS, (512 * 2**20, 512 * 2**20))
from schemasync.syntax import parse
from schemasync.errors import InvalidFilesError

def bomb(seed, use):
    return f"a0: &a0 {seed}\\n" + "".join(f"a{n + 1}: &a{n + 1} {use.replace('@', f'*a{n}')}\\n" for n in range(150))

try:
    parse(eval(sys.argv[2]).encode(), sys.argv[1])
except InvalidFilesError as error:
    print(error)
"""


@pytest.mark.parametrize(
    ("name", "expression", "cause"),
    [
        ("a.yaml", "'[' * 2_000_000", "levels deep"),
        ("a.yaml", "'{a: ' * 1_000_000", "levels deep"),
        ("a.yaml", "'- ' * 1_000_000", "levels deep"),
        ("a.yaml", "bomb('x', '[@]')", "levels deep"),
        ("a.yaml", "bomb('x', '[@, @, @, @, @, @, @, @, @]')", "aliases expand"),
        ("a.yaml", "bomb('{a: b}', '{x: {<<: @}, y: {<<: [@, @]}}')", "aliases expand"),
        ("a.yaml", "'a: &a ' + 'x' * 1_000_000 + '\\nb: [' + '*a, ' * 10_000 + ']'", "aliases expand"),
        ("a.yaml", "'a: ' + '9' * 5_000_000", "too large"),
        ("a.yaml", "'[' + '[],' * 4_000_000 + ']'", "10,000,000 items"),
        ("a.yaml", "''.join(f'%TAG !t{n}! x\\n' for n in range(200_000)) + '--- a'", "%TAG"),
        ("a.json", "'[' * 2_000_000", "levels deep"),
        ("a.json", "'{\"a\":' * 1_000_000", "levels deep"),
        ("a.json", "'9' * 5_000_000", "too large"),
        ("a.json", "'[' + '[],' * 4_000_000 + '0]'", "10,000,000 items"),
        ("a.json", "'\"' + '\\\\\"' * 1_000_000", "unterminated string"),
    ],
)
def test_input_past_a_limit_is_refused_within_the_caps(name, expression, cause):
    pytest.importorskip("resource")
    child = subprocess.run([sys.executable, "-c", CAPPED, name, expression], capture_output=True, text=True)
    assert (child.returncode, child.stderr) == (0, "")
    assert child.stdout.startswith(f"{name}:")
    assert cause in child.stdout


def test_a_file_past_the_size_limit_is_not_read(tmp_path, monkeypatch):
    path = tmp_path / "a.yaml"
    with path.open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    monkeypatch.setattr(type(path), "read_bytes", lambda _: pytest.fail("the file was read"))
    with pytest.raises(InvalidFilesError, match="larger than 128 MiB"):
        read_file(path, "a.yaml")


@pytest.mark.parametrize("text", ["- - - - - a", "a: b\n---\nc", "? a\n? b\n? c\n? d"])
def test_items_that_punctuation_does_not_show_are_counted_too(text, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ITEMS", 10)
    with pytest.raises(InvalidFilesError, match="items"):
        parse(text.encode(), "a.yaml")


@pytest.mark.parametrize("name", ["a.yaml", "a.json"])
def test_everything_works_at_the_deepest_nesting_allowed(name):
    def nested(levels, leaf):
        return {"a": nested(levels - 1, leaf)} if levels else leaf

    def written(data):
        return (json.dumps(data) if name == "a.json" else dump_yaml([data])).encode()

    raw = written(nested(100, 1))
    assert parse(raw, name)[0].position(*"a" * 100).line >= 1
    assert typed(parse(edit_documents(raw, name, {0: nested(100, 2)}).encode(), name)[0].data) == nested(100, 2)
    with pytest.raises(InvalidFilesError, match="more than 100 levels"):
        parse(written(nested(101, 1)), name)


def test_ten_thousand_fields_can_share_one_anchor():
    fields = "".join(f"  f{number}: {{<<: *text, title: F{number}}}\n" for number in range(10_000))
    (document,) = parse(f"text: &text {{type: string, enum: [a, b, c]}}\nfields:\n{fields}".encode(), "a.yaml")
    assert document.data["fields"]["f9999"] == {"type": "string", "enum": ["a", "b", "c"], "title": "F9999"}
    assert document.position("fields", "f9999").line == 10_002


def python_calls(work):
    """Count the calls of Python functions, which unlike time is the same on every run."""
    events = []
    sys.setprofile(lambda frame, event, argument: events.append(event))
    try:
        work()
    finally:
        sys.setprofile(None)
    return events.count("call")


def test_a_long_json_array_costs_no_python_call_for_each_number():
    raw = json.dumps([1, 2.5e-7, "12e456"] * 20_000, indent=0).encode()
    found = []
    assert python_calls(lambda: found.append(parse(raw, "a.json")[0].position(3).line)) < 200
    assert found == [5]


def test_a_position_in_an_early_yaml_document_does_not_read_the_later_ones():
    documents = parse(b"---\na: 1\nb: 2\n" * 2_000, "a.yaml")
    assert python_calls(lambda: documents[1].position("b")) < 1_000
    assert [documents[index].position("b").line for index in (1, 1_999, 0)] == [6, 6_000, 3]
