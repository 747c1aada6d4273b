"""What a finding says of its cause and of the next step."""

import pytest

from schemasync.records.json_schema import portable_pattern
from tests.records.shop import MEMBER, found, lines, member, visit


def only_finding(report):
    (finding,) = report.findings
    return finding


def test_an_edit_is_advised_only_for_a_field_of_the_user(members, visits):
    own = only_finding(members([member(tier="bronze")]))
    adobes = only_finding(visits([visit() | {"identityMap": {"CRM": [{"id": "1", "colour": "red"}]}}]))

    assert own.hint == 'Send one of "gold", "silver", or add the value to the field.'
    assert "add the field" not in adobes.hint
    assert "`only`" in adobes.hint


def test_a_dotted_key_is_told_to_nest(members):
    finding = only_finding(members([MEMBER | {"_acme.address.city": "Oslo"}]))

    assert finding.suggestion == "_tenant.address.city"
    assert finding.hint.startswith("A dot in a key does not nest it.")


@pytest.mark.parametrize("held", ['{"loyaltyId": "L-1"}', [{"loyaltyId": "L-1"}]])
def test_a_tenant_object_in_text_or_in_an_array_is_of_the_wrong_type(members, held):
    assert found(members([{"_acme": held}])) == [("_tenant", "type")]


def test_a_first_record_without_the_tenant_key_does_not_hide_the_key(members):
    report = members([{"acme": MEMBER["_acme"]}, MEMBER, MEMBER])

    assert (report.tenant, report.invalid) == ("_acme", 1)
    assert any("looked for under _acme" in finding.hint for finding in report.findings)


def test_a_nan_does_not_hide_the_records_other_faults(members):
    report = members([member(balance=float("nan"), tier="bronze")])

    assert found(report) == [("_tenant.balance", "not-finite"), ("_tenant.tier", "enum")]


def test_zero_bytes_at_the_start_are_one_damaged_line_and_not_utf_16(members):
    report = members(b"\0\0\0\0\n" + lines([MEMBER, MEMBER]).encode())

    assert (report.records, report.invalid) == (3, 1)


@pytest.mark.parametrize(
    ("pattern", "portable"),
    [(r"[\w-.]+", r"[\w\-.]+"), (r"[\w-]", r"[\w-]"), (r"\d-\d", r"\d-\d"), (r"[\\w-z]", r"[\\w-z]")],
)
def test_a_hyphen_after_a_class_in_a_set_is_itself(pattern, portable):
    assert portable_pattern(pattern) == portable
