from tests.emulator.api import code, ok

NAMESPACES = "/data/core/idnamespace/identities"


def test_a_custom_namespace_belongs_to_one_sandbox(api):
    schema = api.schema("Members")
    body = {"code": "CrmId", "name": "CRM", "idType": "CROSS_DEVICE"}
    ok(api.post(NAMESPACES, json=body))
    assert api.post(NAMESPACES, json=body).status_code == 409
    assert code(api.identity(schema, "/personID", "CrmId")) == "ok"
    assert "CrmId" not in api.get(NAMESPACES, headers={"x-sandbox-name": "other"}).text


def test_codes_and_names_are_unique_and_nothing_is_deleted(api):
    body = {"code": "b2b_account", "name": "B2B Account", "idType": "B2B_ACCOUNT"}
    created = ok(api.post(NAMESPACES, json=body))
    same_code = api.post(NAMESPACES, json=body | {"code": "B2B_Account", "name": "Other"})
    assert (same_code.status_code, same_code.json()["report"]["code"]) == (409, "INTEGRATION_CODE_EXISTS")
    same_name = api.post(NAMESPACES, json=body | {"code": "other"})
    assert same_name.status_code == 409 and "b2b_account" in same_name.json()["description"]
    assert api.delete(f"{NAMESPACES}/{created['id']}").status_code == 405
    assert ok(api.get(NAMESPACES))[-1] == created
