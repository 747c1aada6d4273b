"""What is known without Adobe's library agrees with it."""

from schemasync.importing.adobe import ARRAYS, COMMON, Adobe
from schemasync.importing.classes import CLASS_TITLES
from schemasync.importing.sheets.field_paths import ADOBE_KEYS, tenant_key_in
from schemasync.model.paths import parse_path


def test_the_common_resources(library):
    adobe = Adobe(library)
    for common in COMMON:
        resource = adobe.get(common.ref)
        assert resource.title == common.title
        for name in common.names:
            assert (resource.root.children[name].type == "array") == (name in ARRAYS)
        for base in [common.base] if common.base else CLASS_TITLES:
            assert adobe.fitting([common.ref], base)


def test_no_standard_field_is_taken_for_a_tenant_s(library):
    groups = [entry.id for entry in library.entries().values() if entry.kind in ("class", "fieldgroup")]
    paths = {path for group in groups for path in library.field_paths(group) if "_" in path}

    assert {path.split(".")[0] for path in paths} & ADOBE_KEYS
    assert {tenant_key_in(parse_path(path)) for path in paths} == {None}
