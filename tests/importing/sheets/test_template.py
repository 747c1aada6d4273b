"""Adobe's CSV template, as its sample and as its documentation spell it."""

from schemasync.emulator import Emulator
from tests.importing.sheets.support import PERSON, definitions, errors, save_text
from tests.interop.views import assert_in_sync, read_json, succeed
from tests.support import EVENT, Workspace

HEADERS = (
    "isIgnored,isCustom,fieldGroupId,fieldGroupName,fieldPath,dataType,isRequired,isArray,minimum,maximum,enum,"
    "format,properties,comment"
)


def test_adobe_s_sample_imports_and_applies(tmp_path, shared_data):
    workspace = Workspace(tmp_path / "project", Emulator(xdm=shared_data / "xdm", refuse_doubtful=True))
    with workspace.emulator, workspace.served():
        output = succeed(workspace, "import", shared_data / "sheets" / "adobe-template.csv")
        succeed(workspace, "apply", "--yes")
        assert_in_sync(workspace)
        described = read_json(workspace, "describe", "My Schema Generated From CSV")
        (identity,) = [found for found in workspace.descriptors() if "xdm:namespace" in found]

    assert "fieldPath -> path" in " ".join(output.split())
    types = {field["path"]: field["type"] for field in described["fields"]}
    assert {path for path in types if path.startswith("person.")} == {
        "person.name",
        "person.name.firstName",
        "person.name.lastName",
        "person.name._tenant",
        "person.name._tenant.nickName",
    }
    assert {
        "loyalty.points": "number",
        "loyalty._tenant.joinDate": "string",
        "_tenant.customField2.customerField22": "string",
        "_tenant.customField5": "array of string",
        "_tenant.customField6": "date",
        "_tenant.customField7.myField": "string",
        "_tenant.customField8[*].name.firstName": "string",
    }.items() <= types.items()
    assert (identity["xdm:sourceProperty"], identity["xdm:namespace"]) == ("/_acme/customField1", "Email")
    assert identity["xdm:isPrimary"]


def test_adobe_s_sample_gives_the_same_with_and_without_the_library(shared_data, library):
    path = shared_data / "sheets" / "adobe-template.csv"
    assert definitions(path, library=library) == definitions(path)


def test_the_spelling_of_the_documentation():
    found = definitions(f"""
        {HEADERS}
        TRUE,,,,,,,,,,,,,{EVENT}~Visits~One for each visit
        TRUE,TRUE,,,_acme.dropped,nonsense,,,,,,,,
        ,FALSE,{PERSON},,ALL,,,,,,,,,
        ,TRUE,,Visit,_acme.shop.kind,string,TRUE,,,,"[mall, street]",,,
        ,TRUE,,,_acme.rating,number,,TRUE,0,10,,,,a remark
    """)

    assert found["Visits"] == {
        "kind": "schema",
        "title": "Visits",
        "description": "One for each visit",
        "class": EVENT,
        "fieldgroups": ["Visit", "Visits Fields", PERSON],
    }
    kind = {"type": "string", "required": True, "enum": ["mall", "street"]}
    assert found["Visit"]["fields"] == {"shop": {"type": "object", "required": True, "fields": {"kind": kind}}}
    assert found["Visits Fields"]["fields"] == {
        "rating": {"type": "array", "items": {"type": "number", "minimum": 0, "maximum": 10}}
    }


def test_without_the_library_a_rare_group_is_extended_by_its_title(workspace):
    path = save_text(f"""
        {HEADERS}
        ,FALSE,,Telecom Subscription,ALL,,,,,,,,,
        ,TRUE,,Telecom Subscription,telecomSubscription._acme.plan,string,,,,,,,,
    """)

    succeed(workspace, "import", path.resolve())

    (included,) = workspace.resources()["Telecom Subscription Extension"].includes
    assert included.name == "adobe:Telecom Subscription"


def test_broken_json_of_an_object_s_fields():
    assert errors(f"{HEADERS}\n,TRUE,,,_acme.a,object,,,,,,,{{city,") == [
        "row 2, column M (properties): the value is not valid JSON"
    ]
