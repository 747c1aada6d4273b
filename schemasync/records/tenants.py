"""Working out from records which key holds the tenant's fields."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from schemasync.errors import ConfigError
from schemasync.model.fields import Field
from schemasync.model.paths import TENANT
from schemasync.records.json_schema import tenant_key
from schemasync.records.lookup import values_at

TENANT_KEY = re.compile(r"_[A-Za-z0-9][A-Za-z0-9_-]{0,63}")

# Keys of Adobe's own, which a record may have although its schema does not.
_ADOBE_KEYS = frozenset(
    {"_id", "_type", "_repo", "_dc", "_schema", "_experience", "_channels", "_vendor", "_acp_system_metadata"}
)


def require_valid_tenant(tenant: str | None) -> None:
    """Raise a ConfigError if a tenant id is given that no tenant can have."""
    if tenant and not TENANT_KEY.fullmatch(tenant_key(tenant)):
        raise ConfigError(f'"{tenant}" is not a valid tenant id. Give the key of your custom fields, such as _acme.')


class Guess(NamedTuple):
    #: Whether the key holds one of the tenant's fields. Otherwise it only stands where the tenant's key would.
    is_sure: bool
    key: str


class TenantFinder:
    def __init__(self, root: Field) -> None:
        #: The objects that have the tenant's key among their fields.
        self._holders = [(path, node) for path, node in [((), root), *root.walk()] if TENANT in node.children]

    @property
    def has_tenant_fields(self) -> bool:
        return bool(self._holders)

    def best_guess(self, records: Iterable[Any]) -> Guess | None:
        """Return the key that most of these records use. A sure guess wins over any other."""
        votes: Counter[Guess] = Counter()
        for record in records:
            votes.update(self._guesses(record))
        return max(votes, key=lambda guess: (guess.is_sure, votes[guess]), default=None)

    def _guesses(self, record: Any) -> Iterator[Guess]:
        for path, holder in self._holders:
            for parent in values_at(record, path, None):
                if isinstance(parent, dict):
                    yield from _guesses_in(parent, holder)


def _guesses_in(parent: dict[Any, Any], holder: Field) -> Iterator[Guess]:
    for key, value in parent.items():
        if not isinstance(key, str):
            continue
        if key != TENANT and (key in holder.children or key in _ADOBE_KEYS):
            continue
        if not TENANT_KEY.fullmatch(key):
            continue
        if isinstance(value, dict):
            yield Guess(not holder.children[TENANT].children.keys().isdisjoint(value), key)
        elif _may_be_meant_as_object(value):
            yield Guess(False, key)


def _may_be_meant_as_object(value: Any) -> bool:
    """Tell whether a value is null, an object in an array, or an object written as JSON text."""
    if isinstance(value, list):
        return any(isinstance(item, dict) for item in value)
    return value is None or (isinstance(value, str) and value.startswith("{"))
