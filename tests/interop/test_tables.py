"""The tables that aepp writes from the emulator, imported and applied to another tenant."""

import pytest
from aepp import fieldgroupmanager, schemamanager

from schemasync.emulator import Emulator
from tests.emulator.aepp_harness import aepp_against
from tests.interop.authoring import build_garage
from tests.interop.views import assert_in_sync, our_types, succeed
from tests.support import NS, PROJECT_FILE, SANDBOX, Workspace

SCHEMAS = ("Drivers", "Purchases", "Stores")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A sandbox with aepp's model and our example, and aepp's tables of them."""
    workspace = Workspace(tmp_path_factory.mktemp("source"))
    with workspace.emulator, workspace.served() as server, aepp_against(server.url) as harness:
        config = harness.config(SANDBOX)
        build_garage(config)
        workspace.copy_example()
        succeed(workspace, "apply", "--yes")
        for title in SCHEMAS:
            manager = schemamanager.SchemaManager(workspace.live("schemas", title)["$id"], config=config)
            manager.to_dataframe(full=True, required=True).to_csv(workspace.root / f"{title}.csv", index=False)
        group = fieldgroupmanager.FieldGroupManager(
            workspace.live("fieldgroups", "Loyalty Details")["$id"], config=config
        )
        group.to_dataframe(full=True, required=True).to_excel(workspace.root / "group.xlsx")
        yield workspace


@pytest.mark.parametrize("title", SCHEMAS)
def test_a_schema_s_table_imports_and_applies_with_the_same_fields(source, tmp_path, title):
    project = Workspace(tmp_path, Emulator(tenant_id="globex"))

    succeed(project, "import", source.root / f"{title}.csv")

    with project.emulator, project.served():
        succeed(project, "apply", "--yes")
        assert_in_sync(project)
        assert our_types(project, title) == our_types(source, title)


def test_a_field_group_s_table_keeps_its_constraints(source, workspace):
    succeed(workspace, "import", source.root / "group.xlsx", "--title", "Loyalty Details")

    original, imported = (side.resources()["Loyalty Details"].root.children["_tenant"] for side in (source, workspace))
    assert imported.children["card"].children == source.resources()["Payment Card"].root.children
    assert imported.children | {"card": None} == original.children | {"card": None}


def test_with_the_library_a_standard_data_type_is_recognised(source, workspace, shared_data):
    workspace.configure(f"xdm_library: {shared_data / 'xdm'}\n{PROJECT_FILE}")

    succeed(workspace, "import", source.root / "Stores.csv", "--class", "Store")

    resources = workspace.resources()
    assert resources["Store Details"].root.find(("_tenant", "address")).ref.name == f"{NS}/xdm/common/address"
    assert resources["Store"].root.children == source.resources()["Store"].root.children
