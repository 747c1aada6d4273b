"""Sheets that people lay out themselves."""

import pytest

from schemasync.errors import ConfigError
from tests.importing.sheets.support import (
    COMMERCE,
    CONTACT,
    PERSON,
    definitions,
    draft_of,
    errors,
    fields,
    notes,
    rows_of,
    save_workbook,
)
from tests.support import EVENT, NS, PROFILE


def test_a_sheet_with_classified_groups_and_ranked_identities(any_library):
    headers = (
        "XDM Column Path,XDM Data Type,AEP Display Name,Description,Array,isRequired,Primary/Secondary Identity,"
        "Field Group Name,Field Group Classification"
    )
    sheet = f"""
        {headers}
        _acme.crmId,String,CRM ID,The key,No,Yes,Primary,Basics,Custom
        _acme.orders,Object,,,Yes,No,,Basics,Custom
        _acme.orders.total,Double,,,No,Yes,,Basics,Custom
        personalEmail.address,String,,,No,No,Secondary,Personal Contact Details,OOTB
        person.name.firstName,String,Given name,,No,No,,Demographic Details,OOTB
    """
    found = definitions(sheet, library=any_library)

    assert found["Basics"]["fields"] == {
        "crmId": {"type": "string", "title": "CRM ID", "description": "The key", "required": True},
        "orders": {
            "type": "array",
            "items": {"type": "object", "fields": {"total": {"type": "number", "required": True}}},
        },
    }
    assert found["Members"] == {
        "kind": "schema",
        "title": "Members",
        "class": PROFILE,
        "fieldgroups": [
            "Basics",
            {"ref": CONTACT, "only": ["personalEmail.address"]},
            {"ref": PERSON, "only": ["person.name.firstName"]},
        ],
        "identities": {
            "_tenant.crmId": {"namespace": "crmId", "primary": True},
            "personalEmail.address": {"namespace": "Email"},
        },
        "display": {"person.name.firstName": {"title": "Given name"}},
    }
    assert found["crmId"] == {"kind": "namespace", "title": "crmId", "code": "crmId", "type": "cross-device"}
    comments = {ref.name: found[()] for ref, found in draft_of(sheet).comments.items()}
    assert comments["Members"] == "guessed: the class, the namespace crmId, the namespace Email"
    assert comments["crmId"].startswith("guessed: its type")


def test_a_mapping_with_repeated_rows_and_standard_fields_among_the_custom_ones(any_library):
    sheet = """
        source_table,column name,data type,xdm_path,xdm_title,xdm_type
        orders,STORE,VARCHAR2,_acme.store,Store,string
        returns,SHOP,NUMBER,_acme.store,Store,string
        orders,SKU,VARCHAR2,productListItems.SKU,,string
        orders,COLOUR,VARCHAR2,productListItems._acme.colour,,string
        orders,AT,DATE,timestamp,,date-time
        orders,ETL_ID,NUMBER,,,
    """
    found = definitions(sheet, title="Sale", library=any_library)

    assert found["Members"]["class"] == EVENT
    assert found["Members"]["fieldgroups"] == ["Sale", {"ref": COMMERCE, "only": ["productListItems[*].SKU"]}]
    assert found["Sale"]["fields"] == {"store": {"type": "string", "title": "Store"}}
    items = found["Sale"]["root_fields"]["productListItems"]["items"]
    assert items["fields"]["_tenant"]["fields"] == {"colour": "string"}
    assert {column.header: column.meaning for column in draft_of(sheet).columns} == {
        **dict.fromkeys(["source_table", "column name", "data type"]),
        **{"xdm_path": "path", "xdm_title": "title", "xdm_type": "type"},
    }


@pytest.mark.parametrize(
    "headers",
    [
        "Field Name,Data Type,Label,Mandatory?",
        "Attribute,Type,Friendly name,Required (Y/N)",
        "target_field,TARGET_TYPE,display-name,is_required",
        "Field path*,Field type*,Title,Required/Optional",
    ],
)
def test_other_words_for_the_same_columns(headers):
    assert fields(f"{headers}\ntier,Text,Tier,Y") == {"tier": {"type": "string", "title": "Tier", "required": True}}


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("Integer", "int"),
        ("BIGINT", "long"),
        ("Date Time", "date-time"),
        ("string (date)", "date"),
        ("decimal(10;2)", "number"),
        ("varchar(20)", {"type": "string", "maxLength": 20}),
        ("URL", {"type": "string", "format": "uri"}),
        ("string[]", {"type": "array", "items": "string"}),
        ("Array of Strings", {"type": "array", "items": "string"}),
        ("array<array<int>>", {"type": "array", "items": {"type": "array", "items": "int"}}),
        ("map of int", {"type": "map", "values": "int"}),
        ("Map", {"type": "map", "values": "string"}),
    ],
)
def test_type_words(word, expected):
    assert fields(f"Path,Type\n_acme.a,{word}") == {"a": expected}


@pytest.mark.parametrize(
    "rows",
    [
        "_acme.orders[].id,string",
        "/_acme/orders[*]/id,string",
        "_{TENANT_ID}.orders[]{}.id,string",
        "orders.id,string\norders,array",
        "_ACME.orders,array of objects\n_acme.orders.id,string\n_acme,object",
        "_tenant.orders,object\n_acme.orders[].id,string",
        "_acme.orders[],\n_acme.orders.id,string",
    ],
)
def test_spellings_of_an_array_of_objects(rows):
    expected = {"orders": {"type": "array", "items": {"type": "object", "fields": {"id": "string"}}}}
    assert fields(f"Path,Type\n{rows}") == expected


def test_a_column_of_parents():
    assert fields("Parent,Name,Type\n_acme.home,city,string") == {
        "home": {"type": "object", "fields": {"city": "string"}}
    }


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ('"010, 020"', ["010", "020"]),
        ("[010|no]", ["010", "no"]),
        ('"a\nb, c"', ["a", "b, c"]),
        ('"[""a, b"", ""c""]"', ["a, b", "c"]),
        ("g=Gold; s=Silver", {"g": "Gold", "s": "Silver"}),
    ],
)
def test_spellings_of_an_enum(cell, expected):
    assert fields(f"Path,Type,Allowed values\na,string,{cell}") == {"a": {"type": "string", "enum": expected}}


def test_constraints_go_to_an_array_s_items_and_take_the_field_s_type():
    found = fields("""
        Path,Type,Array,Enum,Enum values,Max length,Max items,Default,Min,Max,Labels
        tags,string,x,,,5,3,,,,
        channel,string,,No,web|app,,,web,,,
        stars,long,,,,,,3,1,5,
        active,boolean,,,,,,Y,,,
    """)

    assert found == {
        "tags": {"type": "array", "maxItems": 3, "items": {"type": "string", "maxLength": 5}},
        "channel": {"type": "string", "suggestions": {"web": "web", "app": "app"}, "default": "web"},
        "stars": {"type": "byte", "minimum": 1, "maximum": 5, "default": 3},
        "active": {"type": "boolean", "default": True},
    }


def test_the_type_enum_makes_possible_values_binding():
    assert fields("Path,Type,Possible values\na,enum,x|y\nb,string,x") == {
        "a": {"type": "string", "enum": ["x", "y"]},
        "b": {"type": "string", "suggestions": {"x": "x"}},
    }


def test_labels_go_to_the_group():
    assert definitions('Path,Type,DULE labels\n_acme.a,string,"c2, I1"', title="G")["G"]["labels"] == {
        "_tenant.a": ["core/C2", "core/I1"]
    }


@pytest.mark.parametrize(
    ("headers", "cells", "expected"),
    [
        ("Identity", "Primary (email)", {"namespace": "Email", "primary": True}),
        ("Identity", "Secondary - ECID", {"namespace": "ECID"}),
        ("Identity", "CRM ID", {"namespace": "CRMID"}),
        ("Identity,Namespace,Primary", "x,phone,TRUE", {"namespace": "Phone", "primary": True}),
        ("Identity namespace", "GAID", {"namespace": "GAID"}),
    ],
)
def test_spellings_of_an_identity(headers, cells, expected):
    assert definitions(f"Path,Type,{headers}\n_acme.a,string,{cells}")["Members"]["identities"] == {
        "_tenant.a": expected
    }


def test_rows_inside_the_identity_map_and_rows_that_are_not_decided(any_library):
    sheet = "Path,Type,Identity\n_acme.card.id,string,Yes\nidentityMap.ECID[0].id,string,Primary\nTBD,string,"

    schema = definitions(sheet, library=any_library)["Members"]

    assert schema["fieldgroups"][1] == {"ref": f"{NS}/xdm/context/identitymap", "only": ["identityMap"]}
    assert schema["identities"] == {"_tenant.card.id": {"namespace": "cardId"}}
    assert "row 4: there is no path, so the row was skipped" in notes(sheet)


def test_custom_fields_alone_make_no_schema():
    assert definitions("Path,Type\na,int") == {
        "Members Fields": {"kind": "fieldgroup", "title": "Members Fields", "fields": {"a": "int"}}
    }
    assert definitions("Path,Type\na,int", title="G", class_name="adobe:XDM ExperienceEvent")["G"]["classes"] == [EVENT]


def test_a_class_that_nobody_has_is_refused():
    with pytest.raises(ConfigError, match='--class: there is no class "Shop"'):
        definitions("Path,Type\na,int", class_name="Shop")


def test_schemas_share_a_group_and_each_takes_what_it_lists():
    found = definitions("""
        Schema,Class,Field group,Path,Type
        People,Profile,Shared,_acme.a,int
        ,,shared,_acme.b,int
        Visits,ExperienceEvent,Shared,_acme.a,int
    """)

    assert found["People"]["fieldgroups"] == ["Shared"]
    assert found["Visits"]["fieldgroups"] == [{"ref": "Shared", "only": ["_tenant.a"]}]
    assert found["Shared"]["classes"] == [EVENT, PROFILE]


def test_without_tenant_keys_only_common_standard_paths_are_adobe_s(any_library):
    found = definitions("Field,Type\nchannel,string\nperson.gender,string\nshop.name,string", library=any_library)

    assert list(found["Members Fields"]["fields"]) == ["channel", "shop"]
    assert found["Members"]["fieldgroups"][1] == {"ref": PERSON, "only": ["person.gender"]}


def test_a_standard_parent_stands_for_all_below_it_unless_rows_choose(any_library):
    sheet = "Path,Type\n_acme.a,int\nperson,object\nperson.name,object\nhomeAddress,object"

    assert definitions(sheet, library=any_library)["Members"]["fieldgroups"][1:] == [
        {"ref": PERSON, "only": ["person.name"]},
        {"ref": CONTACT, "only": ["homeAddress"]},
    ]


def test_a_standard_field_among_a_custom_group_s_comes_from_adobe_s_group(any_library):
    sheet = "Group,Path,Type\nLoyalty Details,_acme.a,int\nLoyalty Details,person.gender,string"

    found = definitions(sheet, library=any_library)

    assert found["Members"]["fieldgroups"] == ["Loyalty Details", {"ref": PERSON, "only": ["person.gender"]}]


def test_the_library_corrects_letter_case_finds_rare_groups_and_reports_typos(library):
    sheet = "Path,Type\n_acme.a,int\nPERSON.Name.firstname,int\npushNotificationDetails.token,string"

    assert definitions(sheet, library=library)["Members"]["fieldgroups"][1:] == [
        {"ref": PERSON, "only": ["person.name.firstName"]},
        {"ref": f"{NS}/xdm/context/profile-push-notification-details", "only": ["pushNotificationDetails[*].token"]},
    ]
    assert "row 3: Adobe's field is of another type" in notes(sheet, library=library)
    assert errors("Path,Type\n_acme.a,int\nperson.name.fristName,string", library=library) == [
        'row 3, column A (Path): "Demographic Details" has no field person.name.fristName'
    ]


def test_without_the_library_a_rare_group_must_be_named():
    sheet = "Path,Type,Field group\n_acme.a,int,Mine\npushNotificationDetails[].token,string,"

    assert "it is not known which standard group has it" in errors(sheet)[0]
    assert "it is not known which standard group has it" in errors(sheet + "Mine")[0]
    assert definitions(sheet + "Push Notification Details")["Members"]["fieldgroups"][1] == {
        "ref": "adobe:Push Notification Details",
        "only": ["pushNotificationDetails[*].token"],
    }


def test_each_sheet_of_a_workbook_is_read_unless_one_is_chosen():
    sheets = {
        "Read me": [["Fill in one row for each field"]],
        "Shops": rows_of("Path,Type\n_acme.a,int"),
        "Staff": rows_of("Path,Type\n_acme.b,int"),
        "Old": rows_of("Path,Type\n_acme.c,int"),
    }
    path = save_workbook(sheets, lambda book: setattr(book["Old"], "sheet_state", "hidden"))

    assert list(definitions(path)) == ["Shops Fields", "Staff Fields"]
    assert '"Old" is hidden' in notes(path)
    assert '"Read me" has no header' in notes(path)
    assert fields(path, sheet="old") == {"c": "int"}
    assert errors(path, sheet="New") == ['the workbook has no sheet "New"']
