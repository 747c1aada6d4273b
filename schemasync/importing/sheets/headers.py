"""What a column means, told from its header."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from schemasync.importing import exported

#: How many of a sheet's rows that hold anything may be its header.
HEADER_SEARCH_ROWS = 30

#: A key of `_HEADERS` or of `_EXPORTED`, in the words that the user is shown.
Meaning = str

#: The meanings of the columns Level 1, Level 2 and so on, which hold one name of the path each.
LEVELS = ("path", *(f"level {number}" for number in range(2, 10)))
#: Headers of a column that may list all of a field's values, or only say something about them.
VAGUE_ENUM_HEADERS = ("expectedvalues", "fieldvalues", "values", "options", "choices")

#: The headers of each meaning, as `header_key` spells them. Of two in one table, the earlier one counts.
_HEADERS: dict[Meaning, str] = {
    "path": "fieldpath columnpath attributepath propertypath schemapath fullpath dotpath jsonpath path "
    "fieldname attributename propertyname technicalname apiname field fields attribute attributes property "
    "dataelement columnname column name level1",
    "parent": "parentpath parentobject parentfield parent objectpath objectname object",
    "type": "datatype fieldtype attributetype columntype valuetype typeofdata type",
    "array": "isarray array islist multivalued multivalue repeating",
    "map values": "maptype mapvaluetype",
    "title": "displayname fielddisplayname fieldtitle title displaytitle friendlyname fieldlabel label businessname",
    "description": "fielddescription description desc definition businessdefinition businessdescription",
    "required": "isrequired required mandatory ismandatory requiredoptional mandatoryoptional req notnull",
    "optional": "isoptional optional isnullable nullable allownull allownulls",
    "identity": "isidentity identity primarysecondaryidentity identitytype identityfield identities",
    "namespace": "identitynamespace namespace namespacecode identitynamespacecode identitysymbol",
    "primary identity": "isprimaryidentity primaryidentity isprimary primary",
    "field group": "fieldgroupname fieldgroup fieldgrouptitle mixinname mixin groupname group",
    "field group id": "fieldgroupid standardgroupid mixinid",
    "custom or standard": "iscustom custom fieldgroupclassification classification fieldgrouptype "
    "customorstandard standardorcustom customstandard standardcustom customootb ootbcustom customorootb ootborcustom",
    "standard": "isstandard standard isootb ootb",
    "schema": "schemaname schematitle schema",
    "class": "classname schemaclass baseclass class",
    "enum": "enumvalues enumeratedvalues allowedvalues validvalues permittedvalues acceptedvalues listofvalues "
    "picklistvalues enumoptions enumlist permissiblevalues valuelist picklist enumeration enums enum "
    + " ".join(VAGUE_ENUM_HEADERS),
    "enum or suggestions": "isenum",
    "suggestions": "suggestedvalues suggestions possiblevalues",
    "default": "defaultvalue default",
    "format": "format stringformat",
    "pattern": "stringpattern pattern regex regexp regularexpression",
    "minimum": "minimum min minimumvalue minvalue minval",
    "maximum": "maximum max maximumvalue maxvalue maxval",
    "minLength": "minlength minlen minimumlength",
    "maxLength": "maxlength maximumlength maxlen maxsize length fieldlength",
    "minItems": "minitems minimumitems",
    "maxItems": "maxitems maximumitems",
    "labels": "datausagelabels dulelabels governancelabels datagovernancelabels usagelabels dulelabel dule labels",
    "deprecated": "deprecated isdeprecated metastatus",
    "data type": "ref datatypeused datatyperef datatypereference",
    "fields as JSON": "properties",
    "skip the row": "isignored ignored ignore skip exclude",
    "in scope": "inscope include included",
    **{level: level.replace(" ", "") for level in LEVELS[1:]},
}
#: The columns that only one layout has, or that mean something else there.
_OWN_HEADERS: dict[str, dict[str, Meaning]] = {
    "template": {"comment": "class and schema"},
    "aepp": {"type": "JSON type", "origin": "origin"},
}
_EXPORTED: dict[Meaning, str] = {
    "note": exported.NOTE,
    "key": exported.KEY,
    "inherited labels": exported.INHERITED_LABELS,
    "relationships": exported.RELATIONSHIPS,
    "set by schema": exported.SET_BY_SCHEMA,
    "other groups": exported.OTHER_SOURCES,
    "group kind": exported.SOURCE_KIND,
    "whole group": exported.WHOLE_SOURCE,
    "data type id": exported.DATA_TYPE_ID,
    "other attributes": exported.OTHER,
    "schema kind": exported.KIND,
    "class id": exported.CLASS_ID,
    "behavior": exported.BEHAVIOR,
    "profile": exported.PROFILE,
    "schema description": exported.SCHEMA_DESCRIPTION,
    "schema labels": exported.SCHEMA_LABELS,
}

_RANKED = {key: (meaning, rank) for meaning, keys in _HEADERS.items() for rank, key in enumerate(keys.split())}
# In a sheet that maps a source to XDM, these tell XDM's columns from the source's.
_XDM_PREFIX = re.compile("^(?:xdm|aep|adobe|target|destination)+")
_LONGEST_HEADER = 100
_ALTERNATIVES = re.compile(r"[/&,\n]| or | and ", re.IGNORECASE)
_PADDING = re.compile("^(?:field|attribute|is)|(?:field|flag|yn|yesno)$")
#: The rank of a header that is known only in part.
_LOOSE = 100
#: Any other meaning can change with the header's second part, as in `Min/Max` or `Primary/Foreign key`.
_KNOWN_BY_A_PART = ("path", "type", "array", "title", "description", "required", "identity", "field group", "enum")


class _Claim(NamedTuple):
    """A column that may have a meaning. Of several, the one that sorts first has it."""

    #: Its header does not say that it is XDM's.
    is_unmarked: bool
    rank: int
    column: int


@lru_cache(maxsize=1024)
def header_key(header: str) -> str:
    """Reduce a header to its letters and digits, without a remark in brackets: `Required? (Y/N)` is `required`."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", header[:_LONGEST_HEADER].casefold())


def layout_of(headers: Sequence[str]) -> str:
    """Tell who laid a table out: `export` is ours, `template` Adobe's, `aepp`, or else `home-made`."""
    keys = set(map(header_key, headers))
    if set(map(header_key, (exported.SCHEMA, exported.PATH, exported.KIND, exported.SOURCE_ID))) <= keys:
        return "export"
    if {"path", "type", "xdmtype"} <= keys and keys & {"maptype", "origin", "querypath"}:
        return "aepp"
    if {"fieldpath", "iscustom"} <= keys:
        return "template"
    return "home-made"


def meanings_of(headers: Sequence[str]) -> tuple[dict[Meaning, int], dict[int, int]]:
    """Give each meaning the index of its column. Also map each column that repeats such a header to the first."""
    keys = list(map(header_key, headers))
    own = _own_headers(headers)
    claims: dict[Meaning, list[_Claim]] = {}
    for index, key in enumerate(keys):
        known = known_as(headers[index])
        if key in own:
            claims.setdefault(own[key], []).append(_Claim(False, 0, index))
        elif known:
            meaning, rank = known
            is_marked = bool(_XDM_PREFIX.match(key)) or "xdm" in headers[index].casefold()
            claims.setdefault(meaning, []).append(_Claim(not is_marked or rank == _LOOSE, rank, index))
    _put_paths_before_names(claims, keys)
    columns: dict[Meaning, int] = {}
    repeats: dict[int, int] = {}
    for meaning, found in claims.items():
        best, *others = sorted(found)
        columns[meaning] = best.column
        for other in others:
            if (other.is_unmarked, other.rank) == (best.is_unmarked, best.rank) and best.rank != _LOOSE:
                repeats[other.column] = best.column
    if "path" in columns and keys[columns["path"]] != "level1":
        for level in LEVELS[1:]:
            columns.pop(level, None)
    return columns, repeats


def _own_headers(headers: Sequence[str]) -> dict[str, Meaning]:
    """List the headers that have a meaning only in this layout, or beside one of these headers."""
    layout = layout_of(headers)
    own = dict(_OWN_HEADERS.get(layout, {}))
    if layout == "export":
        own = {header_key(header): meaning for meaning, header in _EXPORTED.items()}
    if "enumvalues" in map(header_key, headers):
        own["enum"] = "enum or suggestions"
    return own


@lru_cache(maxsize=1024)
def known_as(header: str) -> tuple[Meaning, int] | None:
    """Find a header's meaning and rank. `Description / Notes` counts by its first part, and `Required field` too."""
    key = _XDM_PREFIX.sub("", header_key(header))
    if key in _RANKED:
        return _RANKED[key]
    first = _XDM_PREFIX.sub("", header_key(_ALTERNATIVES.split(header[:_LONGEST_HEADER])[0]))
    for part in (first, _PADDING.sub("", first)):
        if part in _RANKED and _RANKED[part][0] in _KNOWN_BY_A_PART:
            return _RANKED[part][0], _LOOSE
    return None


def _put_paths_before_names(claims: dict[Meaning, list[_Claim]], keys: list[str]) -> None:
    """Let `Path` win over `XDM Field Name`, which beside it holds only the last name."""
    paths = [claim for claim in claims.get("path", ()) if keys[claim.column].endswith("path")]
    if paths:
        claims["path"] = paths


def known_headers(cells: Sequence[str]) -> int:
    """Count the headers in a row, if it can head a table of fields. A column of mere names needs one of types."""
    columns, _ = meanings_of(cells)
    if "path" not in columns:
        return 0
    key = header_key(cells[columns["path"]])
    if "type" in columns or (len(columns) > 1 and (key.endswith("path") or _XDM_PREFIX.match(key))):
        return len(columns)
    return 0
