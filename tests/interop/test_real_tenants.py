"""Other people's schemas, placed as they are."""

import json
import shutil
from contextlib import ExitStack

import pytest

from schemasync.emulator import Emulator
from tests.acceptance.sandbox_view import portable_view
from tests.interop.views import succeed
from tests.support import SANDBOX, Workspace


@pytest.fixture
def tenant(tmp_path, shared_data):
    """Makes a workspace whose emulator serves Adobe's library over HTTP."""
    with ExitStack() as stack:

        def make(tenant_id):
            emulator = stack.enter_context(Emulator(xdm=shared_data / "xdm", tenant_id=tenant_id))
            workspace = Workspace(tmp_path / tenant_id, emulator)
            stack.enter_context(workspace.served())
            return workspace

        yield make


def resulting(workspace, tenant_id):
    """Each schema's fields and descriptors as the emulator resolves them, without tenant or ids."""

    def fields(node, path=""):
        for name, child in node.get("properties", {}).items():
            yield f"{path}/{name}", child["meta:xdmType"], child.get("title") or None
            yield from fields(child.get("items", child), f"{path}/{name}")

    found = {}
    for schema in workspace.listing("schemas"):
        descriptors = [
            {
                key: value
                for key, value in raw.items()
                if key.startswith(("xdm:", "@type")) and key != "xdm:sourceSchema"
            }
            for raw in workspace.descriptors(schema["$id"])
        ]
        own = {
            (path.replace(f"/_{tenant_id}", "/_tenant"), *rest)
            for path, *rest in fields(workspace.resolved(schema["$id"]))
        }
        found[schema["title"]] = own, descriptors
    return found


@pytest.mark.parametrize(("name", "resources", "descriptors"), [("luma-2019.json", 15, 0), ("summary-metrics", 2, 1)])
def test_a_tenant_applies_replans_to_nothing_and_travels_by_pull(tenant, shared_data, name, resources, descriptors):
    first, second = tenant("first"), tenant("second")
    source = shared_data / "tenants" / name
    (shutil.copytree if source.is_dir() else shutil.copyfile)(source, first.root / "schemas" / name)

    applied = first.run("apply", "--yes")
    assert applied.exit_code == 0, applied.output
    assert f"Plan: {resources} to add" in applied.stdout

    first.emulator.requests.clear()
    assert first.run("plan", "--detailed-exitcode").exit_code == 0
    assert first.run("apply", "--yes").exit_code == 0
    assert first.writes() == []

    second.environ, own = first.environ, second.environ
    assert f"{resources} new files" in second.run("pull").stdout
    assert "first" not in "".join(path.read_text() for path in second.root.rglob("*.yaml"))
    second.environ = own
    assert second.run("apply", "--yes").exit_code == 0

    expected = resulting(first, "first")
    assert resulting(second, "second") == expected
    assert sum(len(found) for _, found in expected.values()) == descriptors
    assert any(path.startswith("/_tenant/") for fields, _ in expected.values() for path, _, _ in fields)


def test_adobes_lab_deployment_pulls_validates_and_applies_to_another_tenant(tenant, shared_data):
    first, second = tenant("first"), tenant("second")
    documents = json.loads((shared_data / "tenants" / "dep" / "model.json").read_bytes())
    first.emulator.load(documents, SANDBOX)
    for code in {raw["xdm:namespace"] for raw in documents if "xdm:namespace" in raw} - {"Email"}:
        first.emulator.add_namespace(code, SANDBOX)

    assert "28 new files, 0 updated, 0 unchanged, 0 skipped." in succeed(first, "pull")
    succeed(first, "validate")
    assert first.plan().changes == []
    shutil.copytree(first.root / "schemas", second.root / "schemas", dirs_exist_ok=True)
    second.apply(allow="enable-profile")

    assert second.plan().changes == []
    assert portable_view(second, "second") == portable_view(first, "first")
    assert len(second.descriptors()) == 27


@pytest.mark.parametrize("name", ["luma-2019.json", "summary-metrics"])
def test_imported_files_say_the_same_as_the_native_ones(tenant, shared_data, name):
    workspace = tenant("acme")
    source = shared_data / "tenants" / name
    assert workspace.run("import", source).exit_code == 0
    assert workspace.run("apply", "--yes").exit_code == 0

    shutil.rmtree(workspace.root / "schemas")
    (workspace.root / "schemas").mkdir()
    (shutil.copytree if source.is_dir() else shutil.copyfile)(source, workspace.root / "schemas" / name)

    assert workspace.plan().changes == []


def test_an_untidy_sandbox_plans_and_pulls_what_it_can(tenant, shared_data):
    workspace = tenant("acpccedemo")
    listing = json.loads((shared_data / "recorded" / "list-schemas-2020.json").read_bytes())["results"]
    workspace.emulator.load(listing, SANDBOX)
    ad_hoc = [schema for schema in listing if "meta:datasetNamespace" in schema]
    whole = [s for s in listing if not any("/acpccedemo/" in entry["$ref"] for entry in s["allOf"])]

    plan = workspace.plan()
    assert (plan.changes, len(plan.unmanaged)) == ([], len(listing) - len(ad_hoc))

    pulled = workspace.run("pull")
    assert pulled.exit_code == 0, pulled.output
    assert f"{len(whole)} new files, 0 updated, 0 unchanged, {len(listing) - len(whole)} skipped." in pulled.stdout
    skipped = [line for line in pulled.stdout.splitlines() if line.startswith("skipped ")]
    assert sum("ad hoc" in line for line in skipped) == len(ad_hoc) == 82
    assert sum("which is missing" in line for line in skipped) == len(listing) - len(ad_hoc) - len(whole)
    for schema in listing:
        assert schema["title"].strip() in pulled.stdout

    assert workspace.run("validate").exit_code == 0
    assert workspace.run("plan", "--detailed-exitcode").exit_code == 0


def test_a_recorded_request_body_and_its_replies_are_one_resource(workspace, shared_data):
    recording = json.loads((shared_data / "recorded" / "create-fieldgroup.json").read_bytes())
    models = []
    for part in ("request", "response", "later_read"):
        workspace.write(json.dumps(recording[part]), "group.json")
        models.append(workspace.resources())

    assert models[0] == models[1] == models[2]
    assert [list(resource.root.children) for resource in models[0].values()] == [["_tenant"]]
