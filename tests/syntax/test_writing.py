import io
import json

import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML

from schemasync.errors import SchemasyncError
from schemasync.syntax import dump_yaml, edit_documents, parse, typed
from schemasync.syntax.scalars import holds
from schemasync.syntax.yaml_writer import flow

TIDY = """\
kind: fieldgroup
title: Fidélité 顧客
description: |-
  Membership.

  And points.
classes: [https://ns.adobe.com/xdm/context/profile]
fields:
  points: int
  tier: {type: string, enum: {gold: Gold, "NO": Norway}}
  code: {type: string, pattern: '^\\d{3}$', enum: ["010", "1.10"], maxLength: 32}
  legacy:
    type: object
    fields:
      code: {type: string, deprecated: true}
---
fieldgroups:
  - Loyalty Details
  - {ref: Person, only: [person.name]}
identities:
  _tenant.id: {primary: true}
"""
AWKWARD = [
    *["NO", "y", "on", "null", "~", "010", "0o17", "0x1F", "1_000", "1e3", "1.", ".5", "12:30", ".inf", "2024-01-01"],
    *["", " a", "a ", "a: b", "a:", "a #b", "- a", "---", "...", "<<", "=", "*a", "a,b", "a?", "<<<<<<< a", "a\\"],
    *["a\nb", "a\nb\n", "a\n\n", " a\nb", "a\n b", "a\n\tb", "a\n---\n#b", "a\r\nb", "\x85", "\u2028", "\ufeffa", "\0"],
    "k" * 1100,
]

texts = st.sampled_from(AWKWARD) | st.text("a01e.-+_:,#'\" \n", max_size=6) | st.text(max_size=6)
scalars = texts | st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False, allow_infinity=False)
keys = st.sampled_from("abc") | texts
values = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=3), max_leaves=8
)
documents = st.dictionaries(keys, values, max_size=4)
seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)


def read(text):
    return [typed(document.data) for document in parse(text.encode(), "a.yaml")]


def readings(text):
    """As JSON text, in which 1, 1.0 and true differ: by our reader, one for YAML 1.1 and one for YAML 1.2."""
    modern = YAML(typ="safe", pure=True).load_all(io.StringIO(text))
    return {json.dumps(list(found)) for found in (read(text), yaml.safe_load_all(text), modern)}


def test_the_layout_is_the_one_people_write():
    assert dump_yaml(read(TIDY)) == TIDY


def test_long_collections_become_blocks_and_long_text_stays_on_its_line():
    text = "word " * 40 + "end"
    assert dump_yaml([{"a": [{"b": text, "c": [text]}]}]) == f"a:\n  - b: {text}\n    c:\n      - {text}\n"


def test_shared_values_are_written_out_and_control_codes_escaped():
    shared = ["\x1b\u202e"]
    assert dump_yaml([{"a": shared, "b": shared}]) == 'a: ["\\u001B\\u202E"]\nb: ["\\u001B\\u202E"]\n'


@pytest.mark.parametrize("value", [float("nan"), "\ud800", b"bytes"], ids=ascii)
def test_what_could_not_be_read_back_is_refused(value):
    with pytest.raises(SchemasyncError, match="cannot write"):
        dump_yaml([{"a": value}])


def test_awkward_text_reads_back_in_every_place():
    data = [{text: text, "list": [text, [text], {text: text}], "numbers": [1e16, 1e-7, -0.0]} for text in AWKWARD]
    assert readings(dump_yaml(data)) == {json.dumps(data)}


@seeded
@given(st.lists(documents, max_size=2))
def test_any_data_reads_back(data):
    assert readings(dump_yaml(data)) == {json.dumps(data)}


@seeded
@given(documents, documents, st.booleans())
def test_any_edit_gives_the_data_and_keeps_what_did_not_change(old, new, in_brackets):
    body = f"data: {flow(old)}\n" if in_brackets else dump_yaml([{"data": old}])
    body += "kept:   1   # note\n"
    before, after = "first:   1 # one\n---\n", "---\nlast:   [ 1 ]"
    edited = edit_documents((before + body + after).encode(), "a.yaml", {1: {"data": new, "kept": 1}})
    assert (edited[: len(before)], edited[-len(after) :]) == (before, after)
    assert "kept:   1   # note\n" in edited
    assert holds(parse(edited.encode(), "a.yaml")[1].data, {"data": new, "kept": 1})
