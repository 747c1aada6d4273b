"""The databases whose SQL can be read: how each quotes, and what gives it away."""

import re
from dataclasses import dataclass

from schemasync.errors import ConfigError

_STRING = r"'(?:[^']++|'')*+'"
_ESCAPING_STRING = r"'(?:[^'\\]++|\\.|'')*+'"
_ESCAPING_DOUBLE = r'"(?:[^"\\]++|\\.|"")*+"'
_DOLLAR_STRING = r"(?<![\w$])\$(?P<tag>(?:[^\W\d]\w*)?)\$.*?\$(?P=tag)\$"
_TRIPLE_STRING = r"'''(?:[^\\]|\\.)*?'''|" + r'"""(?:[^\\]|\\.)*?"""'
_DOUBLE_QUOTED = r'"(?:[^"]++|"")*+"'
_BACKTICKED = r"`(?:[^`]++|``)*+`"
_BRACKETED = r"\[(?:[^\]]++|\]\])*+\]"
_COMMENT = r"--[^\n]*|/\*.*?\*/"
_NESTING_COMMENT = rf"/\*(?:[^*/]++|/\*.*?\*/|\*(?!/)|/)*+\*/|{_COMMENT}"
#: The headings that MySQL's client prints around the result of SHOW CREATE TABLE.
_CLIENT_HEADINGS = (
    r"^\*+ \d+\. row \*+\n +Table: [^\n]*\nCreate Table:|^\| Table +\| Create Table +\|$|^Table\tCreate Table$"
)


@dataclass(frozen=True)
class Dialect:
    """A database's SQL. All but the first three attributes are regular expressions."""

    name: str
    noun: str
    #: Its name in sqlglot.
    parser: str
    string: str
    quoted_name: str
    comment: str = _COMMENT
    #: What its dump tool writes into a comment.
    banner: str = ""
    #: The signs of it, outside of strings and comments.
    marks: tuple[str, ...] = ()
    #: What it does not have. Plain SQL as people type it may borrow one word of a database, and then has these too.
    lacks: str = ""


POSTGRES = Dialect(
    "postgres",
    "PostgreSQL",
    "postgres",
    rf"(?<=\bE){_ESCAPING_STRING}|{_STRING}|{_DOLLAR_STRING}",
    _DOUBLE_QUOTED,
    comment=_NESTING_COMMENT,
    banner=r"PostgreSQL database (?:cluster )?dump",
    marks=(
        r"\w\s+(?:(?:big|small)serial|jsonb|bytea|timestamptz|citext|inet|uuid|int[248])\b",
        r"\w\s+serial\b",
        r"\bAS\s+ENUM\b|\bCREATE\s+(?:DOMAIN|EXTENSION)\b",
        r"\bALTER\s+TABLE\s+ONLY\b|\bOWNER\s+TO\b",
        r"\bcharacter\s+varying\b|\bwith(?:out)?\s+time\s+zone\b",
        r"::\w|\bnextval\(|\w\[\]",
    ),
)
MYSQL = Dialect(
    "mysql",
    "MySQL",
    "mysql",
    _ESCAPING_STRING,
    # Double quotes hold a name in ANSI mode, and else a string.
    f"{_BACKTICKED}|{_ESCAPING_DOUBLE}",
    comment=rf"{_COMMENT}|\#[^\n]*|{_CLIENT_HEADINGS}",
    banner=r"(?:MySQL|MariaDB|phpMyAdmin SQL) dump",
    marks=(
        r"`",
        r"\bAUTO_INCREMENT\b",
        r"\bENGINE\s*=|\bCHARSET\b",
        r"\bUNSIGNED\b|\w\s+(?:medium|long|tiny)(?:text|blob)\b|\bmediumint\b|\bZEROFILL\b|int\(\d+\)",
        r"\bON\s+UPDATE\s+CURRENT_TIMESTAMP\b",
        r"^[ \t]*(?:UNIQUE\s+)?KEY\s+`",
        r"\bCOMMENT\s*=?\s*'",
    ),
)
SQL_SERVER = Dialect(
    "sqlserver",
    "SQL Server",
    "tsql",
    _STRING,
    f"{_BRACKETED}|{_DOUBLE_QUOTED}",
    comment=_NESTING_COMMENT,
    banner=r"\*{6} Object: ",
    marks=(
        r"^[ \t]*GO\s*$",
        r"\bTABLE\s+\[|\bdbo\b|(?:^|[(,])[ \t]*\[[^\W\d][\w ]*\]\s+[\[a-z]",
        r"\b(?:datetime2|datetimeoffset|smalldatetime|uniqueidentifier|rowversion|nvarchar)\b|\(max\)",
        r"\b(?:NON)?CLUSTERED\s*\(|\bsp_addextendedproperty\b",
        r"\bIDENTITY\s*\(\s*\d",
    ),
    lacks=r"\w\s+(?:BOOLEAN\b|ENUM\s*\(|TIMESTAMP\s*(?:\(|WITH\b|(?:NOT\s+NULL\s+)?DEFAULT\b))",
)
SNOWFLAKE = Dialect(
    "snowflake",
    "Snowflake",
    "snowflake",
    f"{_ESCAPING_STRING}|{_DOLLAR_STRING}",
    _DOUBLE_QUOTED,
    comment=rf"{_COMMENT}|//[^\n]*",
    marks=(
        r"\bOR\s+REPLACE\s+(?:TRANSIENT\s+)?TABLE\b",
        r"\w\s+NUMBER\s*\(",
        r"\bTIMESTAMP_(?:NTZ|LTZ|TZ)\b|\w\s+VARIANT\b",
        r"\bTIMESTAMP_(?:LTZ|TZ|NTZ\s*\()|\(16777216\)",
        r"\bAUTOINCREMENT\b|\bTRANSIENT\s+TABLE\b|\bMASKING\s+POLICY\b",
        r"\bCOMMENT\s*=?\s*'",
    ),
    lacks=r"\w\s+(?:ENUM\s*\(|CLOB\b)",
)
BIGQUERY = Dialect(
    "bigquery",
    "BigQuery",
    "bigquery",
    f"{_TRIPLE_STRING}|{_ESCAPING_STRING}|{_ESCAPING_DOUBLE}",
    _BACKTICKED,
    comment=rf"{_COMMENT}|\#[^\n]*",
    marks=(
        r"`",
        r"\bOR\s+REPLACE\s+TABLE\b",
        r"\w\s+STRING\b|\b(?:STRUCT|ARRAY)\s*<",
        r"\b(?:INT64|FLOAT64|BIGNUMERIC)\b",
        r"\bOPTIONS\s*\(\s*\w+\s*=",
        r"`[\w-]+\.[\w-]+\.\w+`|\bNOT\s+ENFORCED\b",
    ),
)
DATABRICKS = Dialect(
    "databricks",
    "Databricks",
    "databricks",
    f"{_ESCAPING_STRING}|{_ESCAPING_DOUBLE}|{_DOLLAR_STRING}",
    _BACKTICKED,
    marks=(
        r"`",
        r"\bOR\s+REPLACE\s+TABLE\b",
        r"\w\s+STRING\b|\b(?:STRUCT|ARRAY)\s*<",
        r"\bUSING\s+(?:delta|parquet|iceberg|csv|json|orc)\b",
        r"\bTBLPROPERTIES\b|\bPARTITIONED\s+BY\b",
        r"\bMAP\s*<|\bSTRUCT\s*<\s*\w+\s*:",
        r"\bCOMMENT\s*'",
    ),
)
#: For a script that shows no sign of any one database.
STANDARD = Dialect("standard", "standard SQL", "postgres", _STRING, _DOUBLE_QUOTED)

DIALECTS = (POSTGRES, MYSQL, SQL_SERVER, SNOWFLAKE, BIGQUERY, DATABRICKS)
_OTHER_NAMES = {"postgresql": POSTGRES, "mariadb": MYSQL, "tsql": SQL_SERVER, "mssql": SQL_SERVER, "spark": DATABRICKS}
#: A dump shows its dialect within this many characters.
_SAMPLE = 500_000


def dialect_named(name: str) -> Dialect:
    by_name = {dialect.name: dialect for dialect in (*DIALECTS, STANDARD)}
    found = (by_name | _OTHER_NAMES).get(re.sub(r"[\s_-]", "", name.lower()))
    if found is None:
        raise ConfigError(f'There is no dialect "{name}". Use one of: {", ".join(by_name)}.')
    return found


def likely_dialects(text: str) -> list[Dialect]:
    """List the dialects of which the text shows the most signs."""
    text = text[:_SAMPLE]
    for dialect in DIALECTS:
        if dialect.banner and re.search(rf"^(?:--|/)\s*{dialect.banner}", text, re.IGNORECASE | re.MULTILINE):
            return [dialect]
    code = re.sub(rf"{_COMMENT}|(')[^'\n]*'", r"\1\1 ", text, flags=re.DOTALL)
    scores = {dialect: _score(code, dialect) for dialect in DIALECTS}
    best = max(scores.values())
    if best <= 0:
        return [STANDARD]
    return [dialect for dialect, score in scores.items() if score == best]


def _score(code: str, dialect: Dialect) -> int:
    flags = re.IGNORECASE | re.MULTILINE
    score = sum(bool(re.search(mark, code, flags)) for mark in dialect.marks)
    if dialect.lacks and re.search(dialect.lacks, code, flags):
        return score - 1
    return score
