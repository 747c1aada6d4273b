"""The keys and descriptor types in a sandbox's replies that schemasync does not know."""

import re
from collections.abc import Iterator
from typing import Any

from schemasync.model.fields import KNOWN_ATTRIBUTES
from schemasync.workflows.doctor.diagnosis import Check, Diagnosis
from schemasync.xdm.live import Live

_ADOBE_NAME = re.compile(r"(?:meta|xdm|repo):([A-Za-z]{1,40})")
_PRIVATE_KEY = re.compile(r"title|.*User(Id)?|.*Client(Id)?|imsOrg")
#: A shorter field name or title is part of too many words.
_MIN_WORD_LENGTH = 4


def report_unknown(diagnosis: Diagnosis, live: Live) -> None:
    keys, types = _unknown_names(live)
    if not keys and not types:
        diagnosis.add(Check(name="vocabulary", status="ok", summary="Every key and descriptor type is known."))
        return
    private = {live.snapshot.tenant, live.snapshot.sandbox, live.snapshot.org.partition("@")[0]}
    for word in _private_words([*live.snapshot.documents.values(), *live.snapshot.descriptors]):
        if len(word) >= _MIN_WORD_LENGTH:
            private.add(word)
    private = {re.sub(r"[\W_]", "", word).lower() for word in private} - {""}
    diagnosis.unknown_keys = sorted(key for key in keys if _is_public(key, private))
    diagnosis.unknown_descriptor_types = sorted(name for name in types if _is_public(name, private))
    diagnosis.withheld = len(keys) + len(types) - len(diagnosis.unknown_keys + diagnosis.unknown_descriptor_types)
    check = Check(
        name="vocabulary",
        status="warning",
        summary=f"Unknown keys: {len(keys)}. Unknown descriptor types: {len(types)}. They are left as they are.",
        fix="If they are Adobe's, report them with the output of `schemasync doctor --format json`.",
        details=[f"key {key}" for key in sorted(keys)] + [f"descriptor type {name}" for name in sorted(types)],
    )
    diagnosis.add(check)


def _unknown_names(live: Live) -> tuple[set[str], set[str]]:
    keys: set[str] = set()
    types: set[str] = set()
    for resource in live.resources.values():
        pending = [resource.root]
        while pending:
            field = pending.pop()
            keys.update(key for key in field.attributes if key not in KNOWN_ATTRIBUTES and key != "required")
            pending += field.children.values()
        for descriptor in resource.descriptors.values():
            if descriptor.known:
                keys.update(descriptor.values.keys() - descriptor.row.keys.values())
            else:
                types.add(descriptor.type)
    return keys, types


def _private_words(documents: list[Any]) -> Iterator[str]:
    """Yield the titles, field names, users and clients anywhere in the documents."""
    pending = list(documents)
    while pending:
        node = pending.pop()
        if isinstance(node, list):
            pending += node
        elif isinstance(node, dict):
            pending += node.values()
            for key, value in node.items():
                if key == "properties" and isinstance(value, dict):
                    yield from value
                elif isinstance(value, str) and _PRIVATE_KEY.fullmatch(key):
                    yield value.partition("@")[0]


def _is_public(name: str, private: set[str]) -> bool:
    match = _ADOBE_NAME.fullmatch(name)
    return match is not None and not any(word in match[1].lower() for word in private)
