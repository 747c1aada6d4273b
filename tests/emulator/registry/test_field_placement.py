import pytest

from tests.emulator.api import NS, STRING, an_object, code, group_body, schema_body

DEMOGRAPHICS = {"$ref": f"{NS}/xdm/context/profile-person-details"}


def group_with(fields, *included):
    body = group_body("Extras") | {"definitions": {"customFields": an_object(**fields)}}
    return body | {"allOf": [*body["allOf"], *included]}


@pytest.mark.parametrize(
    ("fields", "alone", "with_standard_group"),
    [
        ({"person": an_object(name=an_object(_acme=an_object(nick=STRING)))}, "ok", "ok"),
        ({"person": an_object(name=an_object())}, "1021-400", "ok"),
        ({"person": an_object(name=an_object(firstName=STRING))}, "1021-400", "ok"),
        ({"person": an_object(name=an_object(nick=STRING))}, "1021-400", "1021-400"),
        ({"tier": STRING}, "1021-400", "1021-400"),
        ({"_other": an_object(tier=STRING)}, "1021-400", "1021-400"),
    ],
)
def test_only_what_the_editor_leaves_may_be_outside_the_tenant_key(api, fields, alone, with_standard_group):
    assert code(api.create("fieldgroups", group_with(fields))) == alone
    assert code(api.create("fieldgroups", group_with(fields, DEMOGRAPHICS) | {"title": "Other"})) == with_standard_group


def test_a_schema_has_no_fields_of_its_own(api):
    assert code(api.create("schemas", schema_body("Own") | an_object(_acme=an_object(tier=STRING)))) == "1519-400"
