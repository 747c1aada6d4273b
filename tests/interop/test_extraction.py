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
    assert project.resources().keys() == source.contents.keys()


@pytest.mark.parametrize("adopt", [as_it_is, imported])
def test_it_gives_another_tenant_the_same_fields_and_descriptors(source, tmp_path, adopt):
    project = Workspace(tmp_path, Emulator(tenant_id="globex"))
    adopt(project, source.root / "extracted")

    with project.emulator, project.served():
        succeed(project, "apply", "--yes", "--allow", "enable-profile")
        assert_in_sync(project)
        assert contents(project) == source.contents
        assert "_globex" in project.resolved(project.live("schemas", "Drivers")["$id"])["properties"]
