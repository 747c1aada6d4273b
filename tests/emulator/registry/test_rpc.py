from tests.emulator.api import (
    REGISTRY,
    STRING,
    address,
    code,
    ok,
)


def test_an_export_imports_into_another_sandbox_once(api):
    money = api.datatype("Money", amount={"type": "number"})
    schema = api.schema("acme members", api.group("Loyalty", email=STRING, spent={"$ref": money["$id"]}))
    ok(api.identity(schema, "/_acme/email"))
    export = ok(api.get(f"{REGISTRY}/rpc/export/{schema['meta:altId']}"))

    assert [item.get("title") for item in export] == ["Money", "Loyalty", "acme members", None]
    assert str(export).count("acme") == 1
    assert "@id" not in export[-1]
    api.headers["x-sandbox-name"] = "other"
    assert ok(api.post(f"{REGISTRY}/rpc/import", json=export))[2]["$id"] == schema["$id"]
    assert code(api.post(f"{REGISTRY}/rpc/import", json=export)) == "3005-400"


def test_the_audit_log_tells_who_changed_a_dependency(api):
    group = api.group("Loyalty", tier=STRING)
    schema = api.schema("Members", group)
    ok(api.put(address(group), json=group | {"description": "New"}, headers={"x-api-key": "editor"}))

    log = ok(api.get(f"{REGISTRY}/rpc/auditlog/{schema['meta:altId']}"))
    assert (log[0]["id"], log[0]["clientId"]) == (group["$id"], "editor")
    assert [(update["action"], update["path"]) for update in log[0]["updates"]] == [("add", "/description")]
    assert "/meta:usageCount" in str(log)


def test_sample_data_fits_the_fields(api):
    group = api.group("Loyalty", tier={**STRING, "enum": ["gold"]}, age={"type": "integer", "minimum": 18})
    sample = ok(api.get(f"{REGISTRY}/rpc/sampledata/{api.schema('Members', group)['meta:altId']}"))
    assert sample["_acme"] == {"tier": "gold", "age": 18}
