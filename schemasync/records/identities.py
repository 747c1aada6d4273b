"""Identity Service's limits. Breaking one costs the identity or the profile and not the row, so each is a warning."""

from typing import Any

from schemasync.model.fields import Json
from schemasync.model.paths import ITEMS, TENANT, VALUES, FieldPath
from schemasync.records.faults import NO_VALUE, Fault, Occurrence
from schemasync.records.schema import RecordSchema

IDENTITY_MAP = "identityMap"
MAX_IDENTITIES = 20
MAX_LENGTH = 1024
ECID_DIGITS = 38
DROPPED_WORDS = ("null", "anonymous", "invalid")
#: The cause that each keyword of `identity_rules` stands for.
CAUSES = {"not": "identity-dropped", "required": "identity-dropped", "maxLength": "identity-length", "pattern": "ecid"}


def _any_case(word: str) -> str:
    return "".join(f"[{letter.upper()}{letter.lower()}]" for letter in word)


_DROPPED = {"type": "string", "pattern": rf"^\s*(?:{'|'.join(map(_any_case, DROPPED_WORDS))})?\s*$"}
_VALUE_RULES = {"not": _DROPPED, "maxLength": MAX_LENGTH}
_ECID_RULES = {"pattern": f"^[0-9]{{{ECID_DIGITS}}}$"}


def identity_rules(schema: RecordSchema, tenant: str) -> Json:
    """Write the limits on identities' values as JSON Schema."""
    rules: Json = {}
    if IDENTITY_MAP in schema.root.children:
        _rules_at(rules, (IDENTITY_MAP,), tenant).update(
            patternProperties={f"^{_any_case('ecid')}$": _entries(_ECID_RULES)},
            additionalProperties=_entries(_VALUE_RULES),
        )
    for identity in schema.identities:
        is_ecid = identity.namespace.lower() == "ecid"
        path = identity.path
        if schema.root.find((*path, ITEMS)):
            path = (*path, ITEMS)
        _rules_at(rules, path, tenant).update(_ECID_RULES if is_ecid else _VALUE_RULES)
    return rules


def _entries(value_rules: Json) -> Json:
    return {"items": {"required": ["id"], "properties": {"id": dict(value_rules)}}}


def _rules_at(rules: Json, path: FieldPath, tenant: str) -> Json:
    for name in path:
        if name == ITEMS:
            rules = rules.setdefault("items", {})
        elif name == VALUES:
            rules = rules.setdefault("additionalProperties", {})
        else:
            rules = rules.setdefault("properties", {}).setdefault(tenant if name == TENANT else name, {})
    return rules


def crowding(identity_map: Any, identities: int) -> list[Occurrence]:
    """Check an `identityMap` for too many identities or primaries. `identities` counts those in the record's fields."""
    primaries = 0
    try:
        for entries in identity_map.values():
            for entry in entries:
                identities += 1
                if entry.get("primary") is True:
                    primaries += 1
    except (AttributeError, TypeError):
        # The map has the wrong shape, which is a fault of its own.
        return []
    found: list[Occurrence] = []
    if identities > MAX_IDENTITIES:
        found.append((Fault((IDENTITY_MAP,), "too-many-identities", "warning"), NO_VALUE, False))
    if primaries > 1:
        found.append((Fault((IDENTITY_MAP,), "several-primaries", "warning"), NO_VALUE, False))
    return found
