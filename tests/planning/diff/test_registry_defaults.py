from tests.planning.seeded_schema import SCHEMA_ID, identity, seed


def test_what_the_registry_fills_in_is_no_difference(workspace):
    link = {"@type": "xdm:descriptorOneToOne", "xdm:sourceProperty": "/_acme/b", "xdm:destinationSchema": SCHEMA_ID}
    link |= {"xdm:destinationProperty": "/_acme/a", "xdm:novelty": 1}
    seed(workspace, identity("Email"), link, required=["@id", "xdm:timestamp", "xdm:personID"])
    own = "relationships: {_tenant.b: {to: S, reference_identity: false}}\nextra: {required: [personID]}\nidentities:"
    workspace.edit("identities:", own)

    assert workspace.plan().changes == []
