from tests.emulator.api import code, ok

NAMESPACES = "/data/core/idnamespace/identities"


def test_a_custom_namespace_belongs_to_one_sandbox(api):
    schema = api.schema("Members")
    body = {"code": "CrmId", "name": "CRM", "idType": "CROSS_DEVICE"}
    ok(api.post(NAMESPACES, json=body))
    assert api.post(NAMESPACES, json=body).status_code == 409
    assert code(api.identity(schema, "/personID", "CrmId")) == "ok"
    assert "CrmId" not in api.get(NAMESPACES, headers={"x-sandbox-name": "other"}).text
