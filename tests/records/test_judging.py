"""What each mode of ingestion accepts, warns of and refuses."""

from random import Random

import pytest

from schemasync.errors import ConfigError
from tests.records.shop import ABSENT, ECID, MEMBER, Checker, found, member, record_schema, visit

MODES = pytest.mark.parametrize("mode", ["streaming", "batch"])

REFUSED_IN_BOTH = [
    ({"points": "many"}, "points", "type"),
    ({"points": True}, "points", "type"),
    ({"note": True}, "note", "type"),
    ({"active": 1}, "active", "type"),
    ({"active": "yes"}, "active", "type"),
    ({"balance": "NaN"}, "balance", "type"),
    ({"balance": "1e999"}, "balance", "type"),
    ({"seenAt": 10**18}, "seenAt", "type"),
    ({"tier": ["gold"]}, "tier", "type"),
    ({"tags": "a"}, "tags", "type"),
    ({"address": []}, "address", "type"),
    ({"points": 2**31}, "points", "maximum"),
    ({"visits": 10**40}, "visits", "maximum"),
    ({"level": 0}, "level", "minimum"),
    ({"loyaltyId": "x"}, "loyaltyId", "minLength"),
    ({"loyaltyId": "x" * 9}, "loyaltyId", "maxLength"),
    ({"tags": ["a", "b", "c"]}, "tags", "maxItems"),
    ({"country": "no"}, "country", "pattern"),
    ({"country": "NO\n"}, "country", "pattern"),
    ({"site": "example com"}, "site", "format"),
    ({"joinedOn": "2023-02-29"}, "joinedOn", "format"),
    ({"joinedOn": "01/02/2024"}, "joinedOn", "format"),
    ({"seenAt": "2025-01-01T10:00:00"}, "seenAt", "format"),
    ({"tier": "Gold"}, "tier", "enum"),
    ({"loyaltyId": ABSENT}, "loyaltyId", "required"),
    ({"loyaltyId": None}, "loyaltyId", "null"),
    ({"address": {"zip": "1"}}, "address.city", "required"),
    ({"cards": [{"number": "1"}, {}]}, "cards[*].number", "required"),
    ({"cards": [{"number": "1", "colour": "red"}]}, "cards[*].colour", "unknown-field"),
    ({"extra": None}, "extra", "unknown-field"),
    ({"scores": {"golf": []}}, "scores{*}", "type"),
    ({"scores": {"2024": []}}, "scores{*}", "type"),
    ({"scores": {"": []}}, "scores{*}", "type"),
]
#: With what streaming says, and the warning that a batch gives.
REFUSED_IN_STREAMING = [
    ({"points": "12"}, "points", "type", None),
    ({"balance": "-1.5e3"}, "balance", "type", None),
    ({"note": 12}, "note", "type", None),
    ({"note": 1.5}, "note", "type", None),
    ({"seenAt": 1531263959000}, "seenAt", "type", None),
    ({"joinedOn": 1531263959000}, "joinedOn", "type", None),
    ({"scores": {"golf": "3"}}, "scores{*}", "type", None),
    ({"cards": [{"number": 1}]}, "cards[*].number", "type", None),
    ({"points": 1.5}, "points", "type", "fraction"),
    ({"active": "True"}, "active", "type", "boolean-as-text"),
    ({"active": "false"}, "active", "type", "boolean-as-text"),
    ({"joinedOn": "2018-07-10T15:05:59.000-08:00"}, "joinedOn", "format", "date-form"),
    ({"seenAt": "2018-07-10"}, "seenAt", "format", "date-form"),
    ({"note": None}, "note", "null", "null"),
    ({"tier": None}, "tier", "null", "null"),
    ({"address": None}, "address", "null", "null"),
    ({"tags": [None, "a"]}, "tags[*]", "null", "null"),
]


@MODES
def test_valid_records_have_no_findings(members, mode):
    report = members([MEMBER, member(address=ABSENT, points=3.0), {"_acme": {"loyaltyId": "L-2"}}], mode=mode)

    assert (report.records, report.invalid, report.findings, report.notes) == (3, 0, [], [])


@MODES
@pytest.mark.parametrize(("changes", "path", "cause"), REFUSED_IN_BOTH)
def test_damage_is_found_at_its_path(members, mode, changes, path, cause):
    report = members([MEMBER, member(**changes), MEMBER], mode=mode)

    assert found(report) == [(f"_tenant.{path}", cause)]
    assert (report.invalid, report.valid_in_batch) == (1, 0)
    (finding,) = report.findings
    assert [place.line for place in finding.places] == [2]
    assert not finding.batch_accepts


@pytest.mark.parametrize(("changes", "path", "cause", "warning"), REFUSED_IN_STREAMING)
def test_a_batch_accepts_some_of_what_streaming_refuses(members, changes, path, cause, warning):
    streaming, batch = members([member(**changes)]), members([member(**changes)], mode="batch")

    assert found(streaming) == [(f"_tenant.{path}", cause)]
    assert streaming.findings[0].batch_accepts
    assert streaming.findings[0].hint.endswith("Batch mode would accept this.")
    assert (streaming.invalid, streaming.valid_in_batch, batch.invalid) == (1, 1, 0)
    assert found(batch) == ([(f"_tenant.{path}", warning, "warning")] if warning else [])


def test_a_converted_value_must_still_keep_the_rules(members):
    records = [member(level="9"), member(level="2")]

    (finding,) = members(records).findings

    assert not finding.batch_accepts
    assert finding.hint.endswith("Batch mode would accept this in 1 of the records.")
    assert found(members(records, mode="batch")) == [("_tenant.level", "maximum")]


def test_what_streaming_says_of_batch_mode_is_what_batch_mode_does(members):
    random = Random(7)
    cases = REFUSED_IN_BOTH + REFUSED_IN_STREAMING * 4
    records = [member(**(random.choice(cases)[0] | random.choice(cases)[0])) for _ in range(400)]

    streaming, batch = members(records), members(records, mode="batch")

    assert streaming.invalid == 400
    assert 100 < streaming.valid_in_batch == 400 - batch.invalid


def test_findings_count_records_and_the_most_frequent_comes_first(members):
    report = members([member(tier="x"), *[member(cards=[{}, {}])] * 5])

    assert [(finding.path, finding.count) for finding in report.findings] == [
        ("_tenant.cards[*].number", 5),
        ("_tenant.tier", 1),
    ]
    assert [place.record for place in report.findings[0].places] == [2, 3, 4]


@pytest.mark.parametrize(
    ("record", "path", "suggestion"),
    [
        (member(loyaltyID="x"), "_tenant.loyaltyID", "loyaltyId"),
        (member(joined_on="x"), "_tenant.joined_on", "joinedOn"),
        (member(balanse=1), "_tenant.balanse", "balance"),
        (member(zip="1"), "_tenant.zip", "_tenant.address.zip"),
        (MEMBER | {"points": 1}, "points", "_tenant.points"),
        (member(favouriteColour="x"), "_tenant.favouriteColour", None),
    ],
)
def test_an_unknown_key_names_the_field_that_was_meant(members, record, path, suggestion):
    (finding,) = members([record]).findings

    assert (finding.path, finding.suggestion) == (path, suggestion)


def test_the_parents_of_a_primary_identity_are_required(members):
    (finding,) = members([{}]).findings

    assert (finding.path, finding.cause) == ("_tenant", "required")
    assert finding.hint == "Send _tenant.loyaltyId in every record: it is the primary identity."


@MODES
def test_an_event_needs_an_id_and_a_timestamp(visits, mode):
    assert found(visits([{}], mode=mode)) == [("_id", "required"), ("timestamp", "required")]


def test_a_relational_row_has_no_tenant_key_and_needs_its_keys(stock):
    row = {"sku": "a", "counted_at": "2025-01-01T00:00:00Z", "revision": 1}

    assert stock([row, row | {"_change_request_type": "d"}]).findings == []
    assert found(stock([{"units": 1}])) == [("counted_at", "required"), ("revision", "required"), ("sku", "required")]


def test_a_row_has_at_most_ten_thousand_fields(members):
    records = [{"_acme": {"loyaltyId": "L1", "scores": dict.fromkeys(map(str, range(n)), 1)}} for n in (9999, 10000)]

    report = members(records)

    assert (found(report), report.invalid) == ([("", "too-many-fields")], 1)


@pytest.mark.parametrize(("link", "findings"), [({}, []), (1, [("_tenant.links[*]", "type")])])
def test_a_huge_record_is_judged_too(visits, link, findings):
    assert found(visits([visit(links=[link] * 30_000)])) == findings


def entries(*values, **more):
    return [{"id": value, **more} for value in values]


@MODES
@pytest.mark.parametrize(
    ("identity_map", "path", "cause"),
    [
        ({"ECID": entries(ECID[1:])}, "identityMap{*}[*].id", "ecid"),
        ({"ecid": entries("x" * 38)}, "identityMap{*}[*].id", "ecid"),
        ({"CRM": entries("x" * 1025)}, "identityMap{*}[*].id", "identity-length"),
        *[
            ({"CRM": entries(word)}, "identityMap{*}[*].id", "identity-dropped")
            for word in ("", " ", "null", "Invalid")
        ],
        ({"411": entries("anonymous")}, "identityMap{*}[*].id", "identity-dropped"),
        ({"CRM": [{"primary": True}]}, "identityMap{*}[*].id", "identity-dropped"),
        ({"CRM": entries(*"abcdefghijklmnopqrstu")}, "identityMap", "too-many-identities"),
        ({"A": entries("a", primary=True), "B": entries("b", primary=True)}, "identityMap", "several-primaries"),
    ],
)
def test_a_faulty_identity_warns_and_refuses_nothing(visits, mode, identity_map, path, cause):
    at_the_limits = {"ECID": entries(ECID, primary=True), "CRM": entries("x" * 1024, *"abcdefghijklmnopqr")}

    report = visits([visit() | {"identityMap": each} for each in (at_the_limits, identity_map)], mode=mode)

    assert (found(report), report.invalid, report.findings[0].count) == ([(path, cause, "warning")], 0, 1)


def test_fields_that_are_identities_are_checked_too(members):
    assert found(members([member(loyaltyId="null", device="12")])) == [
        ("_tenant.device", "ecid", "warning"),
        ("_tenant.loyaltyId", "identity-dropped", "warning"),
    ]


@pytest.mark.parametrize(
    ("identity_map", "path"),
    [([], "identityMap"), ({"A": {"id": "a"}}, "identityMap{*}"), ({"A": ["a"]}, "identityMap{*}[*]")],
)
def test_an_identity_map_of_the_wrong_shape_is_refused(visits, identity_map, path):
    assert found(visits([visit() | {"identityMap": identity_map}])) == [(path, "type")]


def test_the_tenant_is_the_one_that_most_records_use(members):
    report = members([{"_acne": MEMBER["_acme"]}, MEMBER, MEMBER])

    assert (report.tenant, report.invalid) == ("_acme", 1)
    assert found(report) == [("_acne", "unknown-field"), ("_tenant", "required")]


def test_the_tenant_is_found_however_late_it_appears(visits):
    bare = {"_id": "a", "timestamp": "2025-01-01T00:00:00Z"}

    report = visits([*[bare] * 200, bare | {"_other": {"x": 1}}, *[bare] * 200, visit()])

    assert (report.tenant, report.records, report.invalid) == ("_acme", 402, 1)


@pytest.mark.parametrize(("tenant", "invalid"), [("acme", 0), ("_acme", 0), ("other", 1)])
def test_a_given_tenant_wins(members, tenant, invalid):
    assert members([MEMBER], tenant=tenant).invalid == invalid


def test_a_tenant_that_cannot_be_one_is_an_error(members):
    with pytest.raises(ConfigError, match="not a valid tenant id"):
        members([MEMBER], tenant="a b")


def test_a_pattern_that_the_validator_cannot_run_is_named_and_the_rest_is_checked(workspace, tmp_path):
    workspace.write(r"""
        kind: relational
        title: codes
        fields:
          code: {type: string, required: true, pattern: '^\p{javaLowerCase}+$', maxLength: 2}
          revision: {type: long, required: true}
        primary_key: [code]
        version_field: revision
    """)

    report = Checker(record_schema(workspace.root, "codes"), tmp_path)([{"code": "ABC", "revision": 1}])

    assert found(report) == [("code", "maxLength")]
    assert report.notes == ["The `pattern` of code was not checked, because it is not valid JSON Schema."]
