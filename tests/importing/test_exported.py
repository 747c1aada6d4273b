"""The spellings of the exported table can be undone exactly."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemasync.errors import InvalidValueError
from schemasync.importing import exported as table
from schemasync.model.descriptors import ONE_TO_ONE, RELATIONSHIP, Descriptor

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=150)
texts = st.text(alphabet="'\"=+-@;,\\\t\r\n a1é\xa0", max_size=8)


@QUICK
@given(texts)
def test_the_guard_leaves_no_formula_and_is_undone(text):
    guarded = table.guarded(text)

    assert not re.match(r"[\t\r]|\s*[-=+@]", guarded)
    assert not re.search(r'[;\r\n]"*[-=+@]', guarded)
    assert table.unguarded(guarded) == text


@pytest.mark.parametrize("text", ["it's", "'quoted'", "a - b", "a; -b", "x@example.com", "010"])
def test_the_guard_leaves_other_text_alone(text):
    assert table.guarded(text) == table.unguarded(text) == text


@QUICK
@given(st.lists(st.tuples(texts, texts), max_size=4))
def test_pairs_are_read_back(pairs):
    assert table.read_pairs(table.write_pairs(pairs)) == pairs


def test_plain_pairs_have_no_quotes():
    assert table.write_pairs([("gold", "Gold, or better"), ("a;b", "")]) == 'gold = Gold, or better; "a;b"'


@pytest.mark.parametrize("cell", ['"open', "a = b = c", 'a"b', '"\\x"'])
def test_a_broken_list_is_refused(cell):
    with pytest.raises(InvalidValueError):
        table.read_pairs(cell)


@pytest.mark.parametrize(
    ("value", "type_name"),
    [
        *[(text, "string") for text in ("", " a", '"a"', "010", "true")],
        (False, "boolean"),
        (-1.5, "number"),
        (["a"], "array of string"),
    ],
)
def test_a_default_keeps_its_type(value, type_name):
    cell = table.write_default(value, type_name)

    assert cell.strip() == cell != ""
    assert repr(table.read_default(cell, type_name)) == repr(value)


def test_relationships_are_read_back():
    composite = {"xdm:destinationSchema": "a; b", "xdm:cardinality": "M:0", "xdm:destinationProperty": ["x", "y"]}
    links = [
        Descriptor(ONE_TO_ONE, (("sku",),), {"xdm:destinationSchema": "Products"}),
        Descriptor(RELATIONSHIP, (("sku",), ("a.b",)), composite),
    ]

    assert table.read_relationships(table.write_relationships(links), ("sku",)) == links
    with pytest.raises(InvalidValueError):
        table.read_relationships("Products", ("sku",))
