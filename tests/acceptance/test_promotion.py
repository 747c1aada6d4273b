"""What pull writes from one sandbox validates, and an empty sandbox of another tenant can be given it."""

import shutil

import pytest

from schemasync.emulator import Emulator
from tests.acceptance.definitions import group, members, write
from tests.acceptance.sandbox_view import portable_view, sandbox_view
from tests.interop.views import succeed
from tests.planning.live_documents import STRING, defined, document, id_of, live_group, live_schema, load, tenant
from tests.support import EVENT, NS, Workspace

GROUP = {"$ref": id_of("mixins")}
PLAIN = [live_group(), live_schema(GROUP)]
NUMBER = {"type": "integer"}


def fields(**named):
    return [live_group(**defined(own=tenant(id=STRING, **named))), live_schema(GROUP)]


def descriptor(type_name, number=1, source=1, **keys):
    about = {"@id": f"{number:040}", "@type": f"xdm:{type_name}", "xdm:sourceSchema": id_of("schemas", source)}
    return about | {f"xdm:{key}": value for key, value in {"sourceVersion": 1, **keys}.items()}


def identity(path="/_acme/id", **keys):
    keys = {"namespace": "Email", "property": "xdm:code", "isPrimary": True, **keys}
    return descriptor("descriptorIdentity", sourceProperty=path, **keys)


def link(type_name, path, **keys):
    return descriptor(
        type_name, 9, sourceProperty=path, destinationSchema=id_of("schemas", 2), destinationVersion=1, **keys
    )


def table(title, number, **columns):
    keys = {"meta:extends": [f"{NS}/xdm/data/adhoc-v2"], "meta:behaviorType": "record"}
    return document("schemas", title, number, **keys, **defined(own={"properties": columns, "required": [*columns]}))


TABLES = [table("bus.trips", 1, line=STRING, stop=STRING), table("bus.stops", 2, line=STRING, stop=STRING)]
TWO_SCHEMAS = [*fields(home=STRING), live_schema(GROUP, title="Homes", number=2)]
RESIDUE = {"properties": {**tenant(id=STRING)["properties"], "person": {"type": "object", "properties": {}}}}
UNTIDY = {
    "a group with its schema's title": [live_group("Members"), live_schema(GROUP)],
    "odd names": fields(**{"2ndLine": STRING, "post-code": STRING}),
    "a default of another type": fields(adult={"type": "boolean", "default": "unknown"}),
    "a default that is no date": fields(born=STRING | {"format": "date", "default": "unknown"}),
    "a default outside the enum": fields(size=STRING | {"enum": ["s"], "default": ""}),
    "a map of numbers": fields(
        rates={"type": "object", "meta:xdmType": "map", "additionalProperties": {"type": "number"}}
    ),
    "an unknown format and a foreign pattern": fields(a=STRING | {"format": "uuid"}, b=STRING | {"pattern": "\\p{L}+"}),
    "empty suggestions": fields(kind=STRING | {"meta:enum": {}}),
    "a required field that is deprecated": [
        live_group(
            **defined(
                own={
                    "properties": {
                        "_acme": {"properties": {"id": STRING | {"meta:status": "deprecated"}}, "required": ["id"]}
                    }
                }
            )
        ),
        live_schema(GROUP),
    ],
    "the editor's residue": [
        live_group(
            definitions={"own": RESIDUE},
            allOf=[{"$ref": "#/definitions/own"}, {"$ref": f"{NS}/xdm/context/profile-person-details"}],
        ),
        live_schema(GROUP),
    ],
    "a group of another class": [live_group() | {"meta:intendedToExtend": [EVENT]}, live_schema(GROUP)],
    "a picked field that is gone": [
        live_group(),
        live_schema(GROUP | {"meta:refProperty": ["/_acme/id", "/_acme/old"]}),
    ],
    "a schema that requires a field": [live_group(), live_schema(GROUP, required=["_acme"])],
    "Profile without an identity": [live_group(), live_schema(GROUP, **{"meta:immutableTags": ["union"]})],
    "a link from the primary identity": [
        *TWO_SCHEMAS,
        identity(),
        identity(number=2, source=2),
        link("descriptorOneToOne", "/_acme/id"),
        descriptor("descriptorReferenceIdentity", 3, sourceProperty="/_acme/id", identityNamespace="Email"),
    ],
    "a one-to-one link to no identity": [*TWO_SCHEMAS, link("descriptorOneToOne", "/_acme/home")],
    "a one-to-one link from a list": [
        *fields(homes={"type": "array", "items": STRING}),
        TWO_SCHEMAS[-1],
        link("descriptorOneToOne", "/_acme/homes"),
    ],
    "a many-to-one link to no identity": [
        *TWO_SCHEMAS,
        link("descriptorRelationship", "/_acme/home", cardinality="M:1", destinationProperty="/_acme/id"),
    ],
    "a many-to-one link with a reference identity": [
        *TWO_SCHEMAS,
        identity(number=2, source=2),
        link("descriptorRelationship", "/_acme/home", cardinality="M:1"),
        descriptor("descriptorReferenceIdentity", 3, sourceProperty="/_acme/home", identityNamespace="Email"),
    ],
    "a foreign key of two columns": [
        *TABLES,
        link("descriptorRelationship", ["/line", "/stop"], cardinality="M:1", destinationProperty=["/line", "/stop"]),
    ],
    "a key without a version": [*TABLES, descriptor("descriptorPrimaryKey", sourceProperty=["/line"])],
    "a column that is a list": [table("bus.lines", 1, stops={"type": "array", "items": STRING})],
}
#: No sandbox could be given the first resource of each.
IMPOSSIBLE = {
    "a name with a space": fields(**{"first name": STRING}),
    "a custom field at the root": [live_group(**defined(own={"properties": {"loose": STRING}})), live_schema(GROUP)],
    "a schema with fields": [live_schema(tenant(id=STRING))],
    "a descriptor without labels": [*PLAIN[::-1], descriptor("descriptorLabel", sourceProperty="/_acme/id", labels=[])],
    "an identity on a standard field that is gone": [live_schema(), identity("/personalEmail/address")],
    "an identity on a field that is gone": [*PLAIN[::-1], identity("/_acme/old")],
}
#: Adobe's pages forbid these, and the emulator follows them. A sandbox that held one would prove the pages wrong.
FORBIDDEN_ON_PAPER = {
    "a name with an underscore first": fields(_secret=STRING),
    "an enum of numbers": fields(stars=NUMBER | {"enum": [1, 2]}),
    "suggestions outside the enum": fields(size=STRING | {"enum": ["s"], "meta:enum": {"s": "S", "m": "M"}}),
}


def promote(source, tmp_path):
    """Pulls everything, and applies it to a new sandbox. Returns pull's output and that sandbox's view."""
    output = succeed(source, "pull")
    succeed(source, "validate")
    assert source.plan().changes == []
    with Emulator(tenant_id="zenith") as emulator:
        target = Workspace(tmp_path / "target", emulator)
        shutil.copytree(source.root / "schemas", target.root / "schemas", dirs_exist_ok=True)
        target.apply(allow="enable-profile")
        assert target.plan().changes == []
        return output, portable_view(target, "zenith")


@pytest.mark.parametrize("documents", UNTIDY.values(), ids=UNTIDY)
def test_an_untidy_sandbox_is_copied_whole(served, tmp_path, documents):
    load(served, *documents)

    output, copy = promote(served, tmp_path)

    assert "0 skipped" in output, output
    assert copy == portable_view(served, "acme")


@pytest.mark.parametrize("documents", IMPOSSIBLE.values(), ids=IMPOSSIBLE)
def test_what_no_sandbox_could_be_given_is_skipped_with_a_reason(served, tmp_path, documents):
    load(served, *documents, live_group("Sound", 7, **defined(own=tenant(fine=STRING))))

    output, copy = promote(served, tmp_path)

    assert f'skipped "{documents[0]["title"]}": no other sandbox could be given it' in output
    assert "mixins/Sound" in copy


@pytest.mark.parametrize("documents", FORBIDDEN_ON_PAPER.values(), ids=FORBIDDEN_ON_PAPER)
def test_what_only_adobes_pages_forbid_is_pulled_and_sent_with_a_warning(served, documents):
    load(served, *documents)
    assert "0 skipped" in succeed(served, "pull")
    served.emulator.reset("dev")

    refused = served.run("apply", "--yes")

    assert (refused.exit_code, "warning: Loyalty: " in refused.output, "HTTP 400" in refused.output) == (1, True, True)
    assert sandbox_view(served) == {}


def test_profile_without_an_identity_must_be_asked_for(served):
    load(served, *UNTIDY["Profile without an identity"])
    succeed(served, "pull")
    (pulled,) = (served.root / "schemas").rglob("members.yaml")
    assert "primary_identity: false\n" in pulled.read_text()

    served.emulator.reset("dev")
    assert "Profile cannot use its records" in succeed(served, "plan", "--allow", "enable-profile")

    pulled.write_text(pulled.read_text().replace("primary_identity: false\n", ""))
    refused = served.run("apply", "--yes", "--allow", "enable-profile")
    assert (refused.exit_code, "neither a primary identity nor identityMap" in refused.stderr) == (1, True)
    assert served.listing("schemas") == []


def test_a_foreign_key_given_as_lists_of_one_is_a_plain_relationship(served):
    load(served, *TABLES, link("descriptorRelationship", ["/stop"], cardinality="M:1", destinationProperty=["/stop"]))

    succeed(served, "pull")

    (pulled,) = (served.root / "schemas").rglob("bus-trips.yaml")
    assert ("relationships:" in pulled.read_text(), "descriptors:" in pulled.read_text()) == (True, False)
    assert served.plan().changes == []


def test_the_order_of_a_foreign_keys_columns_says_which_joins_which(served):
    columns = ["/line", "/stop"]
    load(served, *TABLES, link("descriptorRelationship", columns, cardinality="M:1", destinationProperty=columns))
    succeed(served, "pull")

    served.edit("sourceProperty: [/line, /stop]", "sourceProperty: [/stop, /line]", "relational/bus-trips.yaml")
    served.apply(allow="remove-descriptor")

    (live,) = served.descriptors()
    assert (live["xdm:sourceProperty"], live["xdm:destinationProperty"]) == (["/stop", "/line"], columns)


def test_an_identity_given_as_a_list_of_one_is_no_difference(workspace):
    load(workspace, *PLAIN, identity(["/_acme/id"]))
    write(workspace, members(identities={"_tenant.id": {"namespace": "Email", "primary": True}}))

    assert workspace.plan().changes == []


def test_a_reference_identity_beside_a_many_to_one_link_stays_unless_refused(workspace):
    load(workspace, *UNTIDY["a many-to-one link with a reference identity"])
    relationship = {"to": "Homes", "cardinality": "M:1"}

    write(workspace, members(relationships={"_tenant.home": relationship}))
    assert workspace.plan().changes == []

    write(workspace, members(relationships={"_tenant.home": relationship | {"reference_identity": False}}))
    assert [change.rule for change in workspace.plan().changes] == ["remove-descriptor"]


def test_a_reference_identity_that_may_stay_goes_with_its_link(workspace):
    load(workspace, *UNTIDY["a many-to-one link with a reference identity"])
    write(workspace, members())

    workspace.apply(allow="remove-descriptor")

    assert workspace.descriptors(id_of("schemas")) == []


@pytest.mark.parametrize(
    ("live", "written", "differs"),
    [
        ({}, {"timezone": "UTC"}, False),
        ({"ianaTimezone": "UTC"}, {}, False),
        ({}, {"timezone": "Asia/Tokyo"}, True),
        ({"ianaTimezone": "Asia/Tokyo"}, {}, True),
    ],
)
def test_a_missing_time_zone_is_utc(workspace, live, written, differs):
    event = document("schemas", "Members", allOf=[{"$ref": EVENT}, GROUP], **{"meta:class": EVENT})
    load(workspace, live_group(), event, descriptor("descriptorTimeSeriesGranularity", granularity="day", **live))
    write(workspace, group("Loyalty", "id: string"), members(base=EVENT, granularity={"unit": "day", **written}))

    assert bool(workspace.plan().changes) == differs
