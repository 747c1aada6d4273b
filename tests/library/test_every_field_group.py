"""Adobe's whole library, from a git repository into a new project."""

from collections import Counter

import yaml

from schemasync.library.cache import cached_library
from schemasync.model.resources import BEHAVIORS
from schemasync.xdm.standard_index import STANDARD_KINDS
from tests.library.sources import read, repository_of
from tests.support import PROFILE


def schemas_for(entries):
    titles = Counter((entry.kind, entry.title) for entry in entries.values())
    classes = [entry for entry in entries.values() if entry.kind == "class"]
    classes = [entry for entry in classes if any(ref.name in entry.ancestors for ref in BEHAVIORS.values())]

    def name(entry):
        return f"adobe:{entry.title}" if titles[entry.kind, entry.title] == 1 else entry.id

    for group in entries.values():
        if group.kind != "fieldgroup" or group.deprecated:
            continue
        fitted = group.classes or (PROFILE,)
        bases = [base for base in classes if base.id in fitted]
        bases += [base for base in classes if set(base.ancestors) & set(fitted)]
        if not bases:
            # A few are meant only for something that is not a class, so no schema can have them.
            assert all(target not in entries or entries[target].kind != "class" for target in fitted), group
            continue
        yield {"kind": "schema", "title": f"With {group.id}", "class": name(bases[0]), "fieldgroups": [name(group)]}


def test_a_schema_for_each_current_field_group_applies(workspace, shared_data, tmp_path):
    (workspace.root / "schemasync.yaml").unlink()
    assert workspace.run("init").exit_code == 0
    repository = repository_of(shared_data / "xdm", tmp_path / "xdm.git")
    assert workspace.run("library", "update", "--from", repository).exit_code == 0
    entries = cached_library().entries()
    schemas = list(schemas_for(entries))
    assert len(schemas) > 300
    workspace.write(yaml.safe_dump_all(schemas))

    applied = workspace.run("apply", "--yes", "--env", "local")

    assert applied.exit_code == 0, applied.output[-6000:]
    assert read(workspace, "plan", "--env", "local")["changes"] == []
    assert len(read(workspace, "list", "schemas", "--env", "local")["resources"]) >= len(schemas)
    served = {(e["id"], e["kind"]) for e in read(workspace, "list", "--standard", "--env", "local")["resources"]}
    assert served == {(entry.id, entry.kind) for entry in entries.values() if entry.kind in STANDARD_KINDS}
