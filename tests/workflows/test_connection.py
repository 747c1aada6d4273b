from schemasync.emulator import Emulator, serve


def test_an_embedded_environment_has_the_namespaces_that_it_lists(workspace):
    workspace.copy_example()
    workspace.edit("{namespace: Phone}", "{namespace: crmId}", "loyalty.yaml")
    workspace.configure("environments: {local: {emulator: local.db, allow: [enable-profile]}}")
    assert "crmId, which does not exist" in workspace.run("plan").stderr

    workspace.configure("environments: {local: {emulator: local.db, allow: [enable-profile], namespaces: [crmId]}}")
    assert workspace.run("apply", "--yes").exit_code == 0


def test_identity_namespaces_may_come_from_a_host_of_their_own(served):
    served.copy_example()
    with Emulator() as regional, serve(regional) as server:
        served.environ |= {"AEP_IDENTITY_URL": server.url}
        assert served.run("plan").exit_code == 0
        assert [request.path for request in regional.requests] == ["/data/core/idnamespace/identities"]

    served.environ |= {"AEP_IDENTITY_URL": "http://example.invalid"}
    assert "AEP_IDENTITY_URL must use https" in served.run("plan").stderr
