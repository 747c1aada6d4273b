from tests.emulator.api import ok


def test_a_call_without_a_sandbox_lands_in_production(api):
    del api.headers["x-sandbox-name"]
    assert api.group("Loyalty")["meta:sandboxType"] == "production"
    api.headers["x-sandbox-name"] = "dev"
    assert api.titles("fieldgroups") == []
    assert [item["name"] for item in ok(api.get("/data/foundation/sandbox-management/"))["sandboxes"]] == [
        "dev",
        "prod",
    ]
