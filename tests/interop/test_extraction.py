"""A folder from aepp's artifact extraction, as a schemas folder and through `import`."""

import shutil

import aepp
import pytest

from schemasync.emulator import Emulator
from tests.emulator.aepp_harness import aepp_against
from tests.interop.authoring import build_garage
from tests.interop.views import assert_in_sync, contents, succeed
from tests.support import SANDBOX, Workspace


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A sandbox with aepp's model and our example, extracted into `extracted`. No test writes to it."""
    workspace = Workspace(tmp_path_factory.mktemp("source"))
    with workspace.emulator, workspace.served() as server, aepp_against(server.url) as harness:
        build_garage(harness.config(SANDBOX))
        workspace.copy_example()
        succeed(workspace, "apply", "--yes")
        workspace.ingest("Drivers")
        workspace.emulator.add_namespace("licenceId", SANDBOX)
        aepp.extractSandboxArtifacts(harness.config(SANDBOX), workspace.root / "extracted")
        workspace.contents = contents(workspace)
        yield workspace


def as_it_is(project, extracted):
    shutil.copytree(extracted, project.root / "schemas", dirs_exist_ok=True)


def imported(project, extracted):
    succeed(project, "import", extracted)
    assert {path.suffix for path in (project.root / "schemas").rglob("*.*")} == {".yaml"}


@pytest.mark.parametrize("adopt", [as_it_is, imported])
def test_it_plans_to_nothing_against_its_source(source, tmp_path, adopt):
    project = Workspace(tmp_path, source.emulator)
    project.environ = source.environ
    adopt(project, source.root / "extracted")

    assert_in_sync(project)
    assert project.resources().keys() - {"Drivers dataset", "licenceId"} == source.contents.keys()


@pytest.mark.parametrize("adopt", [as_it_is, imported])
def test_it_gives_another_tenant_the_same_fields_and_descriptors(source, tmp_path, adopt):
    project = Workspace(tmp_path, Emulator(tenant_id="globex"))
    adopt(project, source.root / "extracted")

    with project.emulator, project.served():
        succeed(project, "apply", "--yes", "--allow", "enable-profile", "--allow", "create-dataset")
        assert_in_sync(project)
        assert contents(project) == source.contents
        assert "_globex" in project.resolved(project.live("schemas", "Drivers")["$id"])["properties"]


@pytest.mark.parametrize(("adopt", "expected"), [(as_it_is, []), (imported, ["Drivers dataset", "licenceId"])])
def test_only_import_reads_its_datasets_and_custom_namespaces(source, workspace, adopt, expected):
    adopt(workspace, source.root / "extracted")
    assert sorted(name for name, resource in workspace.resources().items() if not resource.in_registry) == expected


def test_importing_it_again_changes_nothing(source, workspace):
    imported(workspace, source.root / "extracted")
    count = len(workspace.resources())
    assert f"0 new files, 0 updated, {count} unchanged" in succeed(workspace, "import", source.root / "extracted")
