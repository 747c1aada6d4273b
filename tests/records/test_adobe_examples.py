"""Adobe's example records pass, apart from those that adobe_refusals.yaml explains."""

import json
from functools import cache
from pathlib import Path

import pytest
import yaml

from schemasync.model.fields import Field
from schemasync.model.merging import merge
from schemasync.records.checker import check_files
from schemasync.records.schema import RecordSchema
from schemasync.xdm.names import served_names
from schemasync.xdm.standard import Library
from tests.records.adobe_examples import examples, served, without_undefined_keys

REFUSALS = yaml.safe_load(Path(__file__).with_name("adobe_refusals.yaml").read_text())


def companions(resource_id, entries):
    """List what a schema may have beside a resource: a class's field groups, or a field group's classes."""
    if entries[resource_id].kind == "class":
        return sorted(entry.id for entry in entries.values() if resource_id in entry.classes and not entry.deprecated)
    return [name for name in entries[resource_id].classes if name in entries]


@pytest.fixture(scope="module")
def errors(shared_data, tmp_path_factory):
    """For each example, the refused paths: as it is, and without the keys that Adobe's documents do not define."""
    library = Library(shared_data / "xdm")
    fields_of = cache(lambda resource_id: library.get(resource_id).root)
    path = tmp_path_factory.mktemp("examples") / "record.json"

    def refused_paths(record, root):
        path.write_text(json.dumps(served(record, root)))
        report = check_files(RecordSchema("Example", root), [path], show_values=True)
        assert (report.records, report.notes) == (1, [])
        return sorted(finding.path for finding in report.findings if finding.level == "error")

    result = {}
    for name, resource_id, record in examples(shared_data):
        parts = [(resource_id, fields_of(resource_id))]
        # Some examples show a whole record, with the fields of a class and of field groups.
        foreign = {served_names(key)[0] for key in record} - fields_of(resource_id).children.keys()
        for other in companions(resource_id, library.entries()) if foreign else ():
            used = {key: field for key, field in fields_of(other).children.items() if key in foreign}
            if used:
                parts.append((other, Field("object", children=used)))
        root = merge(parts, [])
        schemas = [(library.documents[part], part) for part, _ in parts]
        paths = refused_paths(record, root)
        result[name] = paths, paths and refused_paths(without_undefined_keys(record, schemas, library.documents), root)
    return result


def test_only_the_listed_examples_are_refused_and_for_the_listed_field(errors):
    listed = {}
    for group in REFUSALS.values():
        listed |= group

    assert {name: paths[0] for name, (paths, _) in errors.items() if paths} == listed
    assert (len(errors), len(listed)) == (500, 132)


def test_an_example_with_undefined_keys_passes_without_them(errors):
    still_refused = {name for name, (_, paths) in errors.items() if paths}

    assert still_refused - REFUSALS["no fields"].keys() == {*REFUSALS["meant to fail"], *REFUSALS["wrong value"]}
