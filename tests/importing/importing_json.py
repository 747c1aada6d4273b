"""Importing JSON into a workspace, and reading back what its files then say."""

import json

import yaml

import schemasync
from schemasync.workflows.import_ import import_files
from schemasync.workflows.validate import validate


class Imported:
    """An import of one JSON document with the title `Things`."""

    def __init__(self, workspace, data, as_, **options):
        self.workspace = workspace
        self.source = workspace.root / "source.json"
        self.source.write_text(json.dumps(data, indent=1), encoding="utf-8")
        options.setdefault("title", "Things")
        self.result = import_files(schemasync.load(workspace.root), self.source, as_=as_, **options)

    def text(self, folder="fieldgroups", name="things"):
        return (self.workspace.root / "schemas" / folder / f"{name}.yaml").read_text(encoding="utf-8")

    def definition(self, folder="fieldgroups", name="things"):
        return yaml.safe_load(self.text(folder, name))

    @property
    def fields(self):
        return self.definition()["fields"]

    @property
    def schema(self):
        return self.definition("schemas", "things-schema")

    @property
    def comments(self):
        """The comments of the field group, without the editor's line and the class's title."""
        lines = [line for line in self.text().splitlines()[1:] if "ns.adobe.com" not in line]
        return " | ".join(line.partition("  # ")[2] for line in lines if "  # " in line)

    def note(self, words):
        (found,) = (note.message for note in self.result.notes if words in note.message)
        return found


def assert_applies_cleanly(workspace):
    validation = validate(schemasync.load(workspace.root))
    assert (validation.errors, validation.warnings) == ([], [])
    workspace.apply()
    assert workspace.plan().changes == []


def written_files(workspace):
    return sorted((workspace.root / "schemas").rglob("*.yaml"))
