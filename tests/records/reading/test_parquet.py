import gzip
import io
import sys
from datetime import UTC, date, datetime
from decimal import Decimal

import pyarrow
import pyarrow.parquet
import pytest

from schemasync.errors import ConfigError
from tests.records.shop import found

CARD = pyarrow.struct([("number", pyarrow.string()), ("limit", pyarrow.decimal128(8, 2))])
COLUMNS = pyarrow.struct(
    [
        ("loyaltyId", pyarrow.string()),
        ("points", pyarrow.int64()),
        ("balance", pyarrow.float32()),
        ("active", pyarrow.bool_()),
        ("joinedOn", pyarrow.date32()),
        ("seenAt", pyarrow.timestamp("ns", "UTC")),
        ("tier", pyarrow.dictionary(pyarrow.int32(), pyarrow.string())),
        ("scores", pyarrow.map_(pyarrow.string(), pyarrow.int32())),
        ("cards", pyarrow.list_(CARD)),
    ]
)
ROW = {
    "loyaltyId": "L-1",
    "points": 1,
    "balance": 1.5,
    "active": True,
    "joinedOn": date(2024, 2, 29),
    "seenAt": datetime(2025, 1, 1, tzinfo=UTC),
    "tier": "gold",
    "scores": [("golf", 3)],
    "cards": [{"number": "1", "limit": Decimal("2.50")}],
}


def parquet(*rows):
    content = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table({"_acme": pyarrow.array(rows, COLUMNS)}), content)
    return content.getvalue()


@pytest.mark.parametrize("compress", [bytes, gzip.compress])
def test_typed_columns_pass_and_empty_ones_are_left_out(members, compress):
    report = members(compress(parquet(ROW, {"loyaltyId": "L-2"})), mode="batch")

    assert (report.records, report.tenant, report.findings, report.notes) == (2, "_acme", [], [])


@pytest.mark.parametrize(
    ("changes", "path", "cause"),
    [
        ({"points": 2**31}, "_tenant.points", "maximum"),
        ({"balance": float("nan")}, "_tenant.balance", "not-finite"),
        ({"loyaltyId": None}, "_tenant.loyaltyId", "required"),
        ({"cards": [{"limit": Decimal(1)}]}, "_tenant.cards[*].number", "required"),
    ],
)
def test_a_fault_is_placed_by_its_row(members, changes, path, cause):
    report = members(parquet(ROW, ROW | changes), mode="batch")

    assert found(report) == [(path, cause)]
    assert str(report.findings[0].places[0]) == "data (record 2)"


def test_streaming_mode_says_that_parquet_is_for_batches(members):
    assert members(parquet(ROW)).notes == ["data is Parquet, which only batch ingestion takes. Pass --mode batch."]


def test_a_file_that_is_cut_short_is_an_error(members):
    with pytest.raises(ConfigError, match="data starts as Parquet, but cannot be read"):
        members(parquet(ROW)[:-20])


def test_without_pyarrow_the_error_names_the_extra(members, monkeypatch):
    content = parquet(ROW)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    monkeypatch.delitem(sys.modules, "schemasync.records.reading.parquet", raising=False)

    with pytest.raises(ConfigError, match="`parquet` extra"):
        members(content)
