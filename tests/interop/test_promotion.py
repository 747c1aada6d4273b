"""A published model, from one sandbox through the files to an empty one."""

import json

from schemasync.emulator import Emulator
from schemasync.platform import connect_embedded
from tests.interop.views import succeed
from tests.support import SANDBOX, Workspace

ALLOW = "allow: [enable-profile, create-dataset, enable-dataset]"


def deploy(workspace, folder):
    """Load the resources verbatim, and post the namespaces and datasets as the deployment does."""
    requests = json.loads((folder / "requests.json").read_text("utf-8").replace("<XDM_TENANTID_PLACEHOLDER>", "acme"))
    workspace.emulator.load(json.loads((folder / "model.json").read_bytes()), SANDBOX)
    with workspace.sandbox() as sandbox:
        for namespace in requests["namespaces"]:
            sandbox.namespaces.create(namespace)
        for dataset in requests["datasets"]:
            sandbox.catalog.create_dataset(dataset)


def test_one_apply_gives_an_empty_sandbox_everything(tmp_path, shared_data):
    workspace = Workspace(tmp_path, Emulator(xdm=shared_data / "xdm", tenant_id="acme"))
    workspace.configure(f"environments:\n  dev: {{sandbox: dev}}\n  prod: {{sandbox: prod, {ALLOW}}}\n")
    with workspace.emulator, workspace.served():
        deploy(workspace, shared_data / "tenants/dep")
        succeed(workspace, "pull", "--datasets", "--env", "dev")
        succeed(workspace, "validate")
        assert workspace.run("diff", "dev", "prod").exit_code == 2

        succeed(workspace, "apply", "--yes", "--env", "prod")

        succeed(workspace, "diff", "dev", "prod")
        succeed(workspace, "drift", "--env", "dev", "--env", "prod")
        with connect_embedded(workspace.emulator, "prod") as prod:
            assert len(prod.registry.descriptors()) == 27
            assert len(prod.catalog.documents()) == 10
            assert sum(namespace["custom"] for namespace in prod.namespaces.documents()) == 4
