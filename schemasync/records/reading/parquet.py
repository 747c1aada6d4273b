"""The rows of a Parquet file, as the JSON that they stand for."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import IO, Any

import pyarrow
import pyarrow.parquet
from pyarrow import types

from schemasync.errors import ConfigError
from schemasync.records.reading.items import Item, Suspect

_ROWS_AT_A_TIME = 1000
_BUFFER_BYTES = 2**20
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TICKS_PER_SECOND = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_OUT_OF_RANGE = "outside the years 1 to 9999"

Converter = Callable[[Any], Any]


def rows(stream: IO[bytes], name: str) -> Iterator[Item]:
    """Yield each row. Any may hold NaN or too many fields, so all are suspects."""
    try:
        file = pyarrow.parquet.ParquetFile(stream, buffer_size=_BUFFER_BYTES, pre_buffer=False)
        stored_type = pyarrow.struct(list(file.schema_arrow))
        plain_type, convert = _plain_type(stored_type), _converter(stored_type)
        for batch in file.iter_batches(_ROWS_AT_A_TIME, use_threads=False):
            for row in batch.to_struct_array().cast(plain_type).to_pylist():
                yield None, Suspect(convert(row))
    except (pyarrow.ArrowException, OSError, ValueError, OverflowError):
        # Arrow's own message may quote a value.
        raise ConfigError(f"{name} starts as Parquet, but cannot be read as it. Write or copy it again.") from None


def _is_list(stored: Any) -> bool:
    return bool(types.is_list(stored) or types.is_large_list(stored) or types.is_fixed_size_list(stored))


def _plain_type(stored: Any) -> Any:
    """Replace dates and times with counts, since Python has no nanoseconds and may lack a time zone."""
    if types.is_timestamp(stored):
        return pyarrow.int64()
    if types.is_date32(stored):
        return pyarrow.int32()
    if types.is_struct(stored):
        return pyarrow.struct([field.with_type(_plain_type(field.type)) for field in stored])
    if types.is_map(stored):
        return pyarrow.map_(stored.key_type, _plain_type(stored.item_type))
    if _is_list(stored):
        return pyarrow.large_list(_plain_type(stored.value_type))
    return stored


def _converter(stored: Any) -> Converter:
    """Return what turns a value of this type into JSON."""
    if types.is_struct(stored):
        return partial(_object, {field.name: _converter(field.type) for field in stored})
    if types.is_map(stored):
        return partial(_map, _converter(stored.item_type))
    if _is_list(stored):
        return partial(_array, _converter(stored.value_type))
    if types.is_timestamp(stored):
        return partial(_date_time, _TICKS_PER_SECOND[stored.unit])
    if types.is_date32(stored):
        return _date
    return _scalar


def _object(converters: dict[str, Converter], value: dict[str, Any]) -> dict[str, Any]:
    # Every row has every column, so null is how a row leaves one out.
    return {name: converters[name](member) for name, member in value.items() if member is not None}


def _map(convert: Converter, pairs: list[tuple[Any, Any]]) -> dict[str, Any]:
    return {str(_scalar(key)): convert(value) for key, value in pairs if value is not None}


def _array(convert: Converter, items: list[Any]) -> list[Any]:
    return [None if item is None else convert(item) for item in items]


def _date_time(ticks_per_second: int, ticks: int) -> str:
    try:
        return (_EPOCH + timedelta(microseconds=ticks * 10**6 // ticks_per_second)).isoformat()
    except OverflowError:
        return _OUT_OF_RANGE


def _date(days: int) -> str:
    try:
        return (_EPOCH + timedelta(days=days)).date().isoformat()
    except OverflowError:
        return _OUT_OF_RANGE


def _scalar(value: Any) -> Any:
    if isinstance(value, str | int | float):
        return value
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    if isinstance(value, bytes):
        return value.decode(errors="surrogateescape")
    return str(value)
