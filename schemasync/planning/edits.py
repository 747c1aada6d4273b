"""A difference between two versions of one resource, before it is judged."""

import json
from dataclasses import dataclass
from typing import Any, Literal

from schemasync.model.fields import Field
from schemasync.model.paths import FieldPath
from schemasync.model.spots import Spot

Action = Literal["add", "change", "remove"]


@dataclass(frozen=True)
class Edit:
    rule: str
    action: Action
    spot: Spot
    detail: str
    #: The field on each side. After a rename, `new_name` is its name on the second.
    before: Field | None = None
    after: Field | None = None
    new_name: str = ""
    contents: tuple[tuple[str, str], ...] = ()

    @property
    def path(self) -> FieldPath:
        return self.spot.path


def shown(value: Any) -> str:
    """A value as a short piece of a line."""
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 80 else f"{text[:76]}...{text[-1]}"


def action_of(before: object, after: object) -> Action:
    return "add" if before is None else "remove" if after is None else "change"


def transition(name: str, before: Any, after: Any) -> str:
    if before is None or after is None:
        return f"{name}: {shown(after)}" if before is None else f"{name}: {shown(before)} -> (none)"
    return f"{name}: {shown(before)} -> {shown(after)}"
