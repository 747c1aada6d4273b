"""The XDM type of each SQL type, and what is lost on the way. docs/importing.md has the same table."""

from typing import NamedTuple

from sqlglot import exp

from schemasync.importing.remarks import Caveat, Remark
from schemasync.importing.sql.dialects import BIGQUERY, MYSQL, SNOWFLAKE, STANDARD, Dialect


class Scalar(NamedTuple):
    type: str
    loss: Caveat | None = None


_WIDE = Caveat(
    "a long holds only up to 2^53 - 1",
    Remark(
        "precision is lost beyond 9,007,199,254,740,991 (2^53 - 1), where XDM's long ends",
        "If the values can be larger, as generated ids often are, make the field a string before you apply.",
    ),
)
_INEXACT = Caveat(
    "a number is not exact, and keeps about 15 digits",
    Remark(
        "precision is lost, since XDM has no decimal type and its number keeps about 15 digits",
        "Where amounts must be exact, store the smallest unit as a long, or use a string.",
    ),
)
_NO_ZONE = Caveat(
    "a date-time needs a time zone",
    Remark("these have no time zone, which XDM's date-time needs", "Add the offset when you ingest."),
)
_COUNTER = Caveat(
    "send it as a number",
    Remark("a rowversion is 8 bytes, and became a long", "Send it as CAST(column AS bigint)."),
)
_FLAG = Caveat(
    "taken for a flag",
    Remark("tinyint(1) became a boolean", "If it holds more than 0 and 1, make it a byte before you apply."),
)
AS_TEXT = Caveat(
    "XDM has no such type, so send it as text",
    Remark("XDM has no type for these, so they became strings", "Send their values as text."),
)

_GROUPS = {
    Scalar("string"): "CHAR NCHAR VARCHAR NVARCHAR BPCHAR TEXT TINYTEXT MEDIUMTEXT LONGTEXT NAME UUID ENUM",
    Scalar("boolean"): "BOOLEAN",
    Scalar("byte"): "TINYINT",
    Scalar("short"): "UTINYINT SMALLINT SMALLSERIAL YEAR",
    Scalar("int"): "USMALLINT MEDIUMINT UMEDIUMINT INT SERIAL",
    Scalar("long"): "UINT",
    Scalar("long", _WIDE): "BIGINT UBIGINT BIGSERIAL",
    Scalar("long", _COUNTER): "ROWVERSION",
    Scalar("number"): "FLOAT DOUBLE UDOUBLE",
    Scalar("number", _INEXACT): "DECIMAL UDECIMAL BIGDECIMAL DECFLOAT MONEY SMALLMONEY",
    Scalar("date"): "DATE",
    Scalar("date-time"): "TIMESTAMPTZ TIMESTAMPLTZ",
    Scalar("date-time", _NO_ZONE): "TIMESTAMP TIMESTAMPNTZ DATETIME DATETIME2 SMALLDATETIME",
}
#: By sqlglot's name for the type. Any other is sent as text.
SCALARS: dict[str, Scalar] = {}
for _scalar, _names in _GROUPS.items():
    SCALARS |= dict.fromkeys(_names.split(), _scalar)

_INTEGERS = ("TINYINT", "SMALLINT", "INT")
_DECIMALS = ("DECIMAL", "UDECIMAL", "BIGDECIMAL")
_WITH_LENGTH = ("CHAR", "NCHAR", "VARCHAR", "NVARCHAR", "BPCHAR", "TEXT")
#: What Snowflake reports for a string that was given no length.
_UNLIMITED = (2**24, 2**27)
#: The most digits that always fit an int, and a long.
_INT_DIGITS, _LONG_DIGITS = 9, 15


def scalar_of(sql_type: exp.DataType, dialect: Dialect) -> Scalar:
    name, sizes = kind_of(sql_type), _sizes(sql_type)
    if name in _INTEGERS and dialect in (SNOWFLAKE, BIGQUERY):
        # There, each is another name for the widest integer.
        return SCALARS["BIGINT"]
    if name == "TINYINT" and sizes == [1] and dialect in (MYSQL, STANDARD):
        return Scalar("boolean", _FLAG)
    if name == "TINYINT" and dialect is STANDARD:
        # It is signed in some databases, and not in others.
        return SCALARS["SMALLINT"]
    if name == "SERIAL" and dialect is MYSQL:
        return SCALARS["BIGINT"]
    if name == "BIT" and sizes in ([], [1]):
        return SCALARS["BOOLEAN"]
    if name in _DECIMALS and sizes and sizes[1:] in ([], [0]):
        return _whole_number(sizes[0])
    return SCALARS.get(name, Scalar("string", AS_TEXT))


def kind_of(sql_type: exp.DataType) -> str:
    """Return sqlglot's name for a type. A few, such as an interval with its unit, have none."""
    return sql_type.this.name if isinstance(sql_type.this, exp.DType) else ""


def length_of(sql_type: exp.DataType, dialect: Dialect) -> int | None:
    name, sizes = kind_of(sql_type), _sizes(sql_type)
    if name not in _WITH_LENGTH or not sizes:
        return None
    if dialect is SNOWFLAKE and sizes[0] in _UNLIMITED:
        return None
    if dialect is MYSQL and name == "TEXT":
        # The size only chooses among TINYTEXT, TEXT and the rest.
        return None
    return sizes[0]


def _whole_number(digits: int) -> Scalar:
    if digits <= _INT_DIGITS:
        return Scalar("int")
    if digits <= _LONG_DIGITS:
        return Scalar("long")
    return Scalar("long", _WIDE)


def _sizes(sql_type: exp.DataType) -> list[int]:
    return [int(size.name) for size in sql_type.expressions if size.name.isdecimal() and len(size.name) < 20]
