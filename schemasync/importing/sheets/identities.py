"""The identities that rows state, and the namespaces that those need."""

import re
from typing import NamedTuple

from schemasync.errors import InvalidValueError
from schemasync.importing.draft import Draft
from schemasync.importing.sheets.cells import quoted, read_flag, yes_or_no
from schemasync.importing.sheets.entries import Entry
from schemasync.importing.sheets.field_paths import names_of
from schemasync.importing.sheets.outlines import Existing
from schemasync.importing.sheets.table import AGREE, Row
from schemasync.kinds import namespaces_among
from schemasync.kinds.namespace import Settings
from schemasync.model.descriptors import IDENTITY, Descriptor
from schemasync.model.fields import Field
from schemasync.model.paths import ITEMS, VALUES, FieldPath, dotted
from schemasync.model.refs import Ref, fold
from schemasync.model.resources import Resource

#: The namespaces that every organisation has.
_STANDARD = (
    "Email Email_LC_SHA256 Phone Phone_E.164 Phone_SHA256 Phone_SHA256_E.164 ECID AAID CORE TNTID AdCloud "
    "GAID IDFA WAID APNS FCM"
)
#: What a field is called, in lower case and with its parent's name, if it likely holds that namespace's values.
_LIKELY = {
    "Email": re.compile(r"(?:^|\.)(?!.*(?:hash|sha))\w*e_?mail[._]?(?:address|id)?$"),
    "Phone": re.compile(r"(?:^|\.)(?!.*(?:hash|sha))\w*(?:phone|mobile)[._]?(?:number)?$"),
    "ECID": re.compile(r"(?:^|[._])(?:ecid|mcid)(?:\.id)?$"),
}
_FILLERS = ("identity", "namespace", "yes", "y")
_NO_NAMESPACE = ("key", "id", "identifier", "field", "x", "true")
_DOUBTS = frozenset({"not", "no", "tbd", "tbc", "maybe", "pii", "pk", "fk", "foreign", "unique"})
_RANK = re.compile(r"\b(primary|secondary)(?:\s+identity)?\b", re.IGNORECASE)


class _Stated(NamedTuple):
    is_identity: bool
    primary: bool | None = None
    namespace: str = ""


class Identities:
    """Adds identities to schemas, and to the draft the namespaces that nothing else defines."""

    def __init__(self, project: Existing, draft: Draft) -> None:
        self._draft = draft
        #: The code of each namespace that needs no definition, by its code or title in lower case.
        self._codes = {code.lower(): code for code in _STANDARD.split()}
        for resource in project.resources.values():
            for descriptor in resource.descriptors.values():
                self._codes |= {code.lower(): code for code in descriptor.namespaces}
        for code, ref in namespaces_among(project.resources.values()).items():
            self._codes |= dict.fromkeys((fold(ref.name), code.lower()), project.resources[ref].settings.code)
        self._project = project
        self._rows: dict[tuple[Ref, FieldPath], Row] = {}
        #: The namespaces that were guessed for each schema.
        self.guessed: dict[Ref, list[str]] = {}

    def add(self, entry: Entry, node: Field | None, schema: Resource) -> None:
        """Give the schema the identity that a row states, if it states one."""
        row = entry.row
        stated = _read_identity(row)
        if stated is None or entry.path[:1] == ("identityMap",):
            return
        path = entry.path
        if VALUES in path:
            row.error(_column(row), "a map's values cannot be an identity", "Put the identity on another field.")
            return
        if node and node.label == "array of string":
            path += (ITEMS,)
        elif node and node.type != "string":
            row.error("type", "an identity must be a string", "Change the type, or put the identity on another field.")
            return
        descriptor = Descriptor(IDENTITY, (path,))
        code = self._code(stated.namespace, row) if stated.namespace else self._guess(entry, descriptor, schema)
        descriptor.values["xdm:namespace"] = code
        if stated.primary:
            descriptor.values["xdm:isPrimary"] = True
        known, primary = schema.descriptors.get(descriptor.key), schema.primary_identity
        if known and known != descriptor:
            message = f"{dotted(path)} is another identity in {self._rows[schema.ref, path].seen_from(row)}"
            row.error(_column(row), message, AGREE)
        elif stated.primary and primary and not known:
            earlier = self._rows[schema.ref, primary.path].seen_from(row)
            message = f"the primary identity is {dotted(primary.path)}, in {earlier}"
            row.error(_column(row), message, "A schema has one primary identity. Make the other secondary.")
        elif not known:
            schema.descriptors[descriptor.key] = descriptor
            self._rows[schema.ref, path] = row

    def _guess(self, entry: Entry, descriptor: Descriptor, schema: Resource) -> str:
        """Choose a namespace for a row that names none: the project's for this field, or one after its name."""
        earlier = self._project.resources.get(schema.ref, schema).descriptors.get(descriptor.key)
        if earlier and earlier.namespace:
            return earlier.namespace
        names = [name for name in names_of(entry.path)[-2:] if not name.startswith("_")] or [entry.path[-1]]
        likely = [code for code, pattern in _LIKELY.items() if pattern.search(".".join(names).lower())]
        name = names[-1]
        if name.lower() == "id" and len(names) > 1:
            name = f"{names[0]}Id"
        code = likely[0] if likely else self._code(name, entry.row)
        entry.row.note(f"the identity names no namespace, so {code} was guessed", "Name it in a column Namespace.")
        self.guessed.setdefault(schema.ref, []).append(code)
        return code

    def _code(self, text: str, row: Row) -> str:
        """Return the code for a namespace's code or title, and define the namespace if nothing else does."""
        code = re.sub(r"\s", "", text)
        known = self._codes.get(fold(text)) or self._codes.get(code.lower())
        if known:
            return known
        if not re.fullmatch(r"[A-Za-z0-9_.-]+", code) or code.isdecimal():
            hint = "Write its code, which Adobe calls the identity symbol, such as Email or CRMID."
            row.error("namespace", f"{quoted(text)} is not the code of a namespace", hint)
            return code
        self._codes[code.lower()] = code
        namespace = Resource("namespace", " ".join(text.split()), settings=Settings.of(code, "cross-device", None))
        self._draft.resources[namespace.ref] = namespace
        self._draft.comments[namespace.ref] = {(): "guessed: its type. A namespace can never be changed or deleted"}
        hint = "Check its code and type before you apply. If it is managed elsewhere, delete the definition."
        row.note(f"the namespace {code} is not in the project, so it was defined as cross-device", hint)
        return code


def _column(row: Row) -> str:
    return next(meaning for meaning in ("primary identity", "identity", "namespace") if meaning in row.values)


def _read_identity(row: Row) -> _Stated | None:
    if row.values.keys().isdisjoint(("identity", "namespace", "primary identity")):
        return None
    stated = row.read("identity", _read_cell)
    primary = row.read("primary identity", _read_primary)
    namespace = row.filled("namespace")
    if stated is None:
        stated = _Stated(bool(primary or namespace) or row.text("primary identity").casefold() == "secondary")
    if (primary and not stated.is_identity) or (None not in (primary, stated.primary) and primary != stated.primary):
        message = f"this contradicts {quoted(row.text('identity'))} in the same row"
        row.error("primary identity", message, "Correct one of the two cells.")
    elif namespace and not stated.is_identity:
        row.note("the field has a namespace but is marked as no identity, so it is none", "Correct one of the two.")
    if not stated.is_identity or row.has_errors:
        return None
    return _Stated(True, primary or stated.primary, namespace or stated.namespace)


def _read_primary(text: str) -> bool:
    if text.casefold() in ("primary", "secondary"):
        return text.casefold() == "primary"
    return read_flag(text)


def _read_cell(text: str) -> _Stated:
    """Read `Yes`, `Primary`, `Email` or `Secondary (Phone)`."""
    flag = yes_or_no(text)
    if flag is not None:
        return _Stated(flag)
    ranks = {rank.lower() for rank in _RANK.findall(text)}
    words = re.findall(r"[\w.]+(?:-[\w.]+)*", _RANK.sub("", text))
    words = [word for word in words if word.lower() not in _FILLERS]
    if " ".join(words).lower() in _NO_NAMESPACE:
        words = []
    if len(ranks) > 1 or len(words) > 2 or "?" in text or _DOUBTS.intersection(map(str.lower, words)):
        hint = "Write Primary or Secondary, with the namespace if you like: Primary (Email)."
        raise InvalidValueError(f"{quoted(text)} does not say which identity this is", hint)
    return _Stated(True, "primary" in ranks if ranks else None, " ".join(words))
