"""The names of SQL types, where a database's differ from sqlglot's."""

from functools import lru_cache

import sqlglot

from schemasync.importing.sql.dialects import MYSQL, POSTGRES, Dialect
from schemasync.importing.sql.text import Name

#: A pattern for the names of several words that sqlglot would misread, or not read at all.
SEVERAL_WORDS = (
    "(?:BIT|BINARY|CHAR|CHARACTER|NCHAR) (?:VARYING|LARGE OBJECT)|NCHAR VARCHAR"
    "|LONG (?:VARCHAR|VARBINARY|RAW|CHAR VARYING)"
)
#: For each name that sqlglot knows, others that mean the same.
_SYNONYMS = {
    "smallserial": ("serial2",),
    "serial": ("serial4",),
    "bigserial": ("serial8",),
    "mediumint": ("int3", "middleint"),
    "bigint": ("int8",),
    "double": ("binary_double", "binary_float"),
    "datetime": ("date-time",),
    "varchar": ("character varying", "char varying", "nchar varying", "nchar varchar", "varcharacter", "sysname"),
    "text": (
        *("citext", "nclob", "long varchar", "long char varying"),
        *("character large object", "char large object", "nchar large object"),
    ),
    "varbinary": ("bit varying", "varbit", "binary varying", "binary large object", "long varbinary", "long raw"),
}
_FRACTIONAL = ("float", "float4", "real")
_SERIALS = ("smallserial", "serial", "bigserial")


@lru_cache(maxsize=1024)
def built_in_name(name: Name, dialect: Dialect) -> str | None:
    """Return the name by which sqlglot knows a type. None for one that the script or an extension defines."""
    word = " ".join(name[-1].lower().split())
    # An extension's type is named with the SQL schema that it was installed in.
    if len(name) > 1 and name[0].lower() not in ("pg_catalog", "sys") and word != "citext":
        return None
    if dialect is MYSQL and word == "long":
        return "text"
    if dialect is MYSQL and word in _FRACTIONAL:
        # sqlglot takes UNSIGNED only after this one.
        return "double"
    for known, synonyms in _SYNONYMS.items():
        if word in synonyms:
            return known
    rules = sqlglot.Dialect.get_or_raise(dialect.parser)
    if word == "set" or rules.tokenizer_class.KEYWORDS.get(word.upper()) in rules.parser_class.TYPE_TOKENS:
        return word
    return None


def is_never_null(built_in: str | None, dialect: Dialect) -> bool:
    """Tell whether a type brings NOT NULL with it."""
    return built_in in _SERIALS and dialect in (POSTGRES, MYSQL)
