"""What an importer has to say about single fields: a comment beside each, and one note for all of a kind."""

from dataclasses import dataclass, field
from typing import NamedTuple

from schemasync.errors import Position, Problem
from schemasync.importing.draft import Draft
from schemasync.model.paths import FieldPath
from schemasync.model.refs import Ref

_MAX_LISTED = 20


class Remark(NamedTuple):
    """Something that may hold for many fields. Their names follow `message` in the note."""

    message: str
    hint: str = ""


class Caveat(NamedTuple):
    """Something that was guessed or could not be carried over: a comment for the field, and the note that lists it."""

    comment: str
    remark: Remark


AS_ENTRIES = Caveat(
    "a map holds only strings or integers, so this is a list of its entries",
    Remark(
        "XDM's maps hold only strings or integers, so these became arrays of key and value",
        "Turn each entry into an item when you ingest.",
    ),
)
RENAMED = Remark(
    "renamed, since XDM does not allow the name or takes it for a sibling's",
    "Map the source's name to the new one when you ingest.",
)


@dataclass
class Remarks:
    draft: Draft
    _subjects: dict[Remark, dict[str, Position | None]] = field(default_factory=dict)

    def comment(self, ref: Ref, path: FieldPath, text: str) -> None:
        comments = self.draft.comments.setdefault(ref, {})
        comments[path] = f"{comments[path]}; {text}" if path in comments else text

    def note(self, remark: Remark, subject: str, position: Position | None) -> None:
        self._subjects.setdefault(remark, {}).setdefault(subject, position)

    def finish(self) -> Draft:
        """Add the notes to the draft, each at the position of its first subject."""
        for remark, subjects in self._subjects.items():
            names = list(subjects)
            listed = ", ".join(names[:_MAX_LISTED])
            if len(names) > _MAX_LISTED:
                listed += f" and {len(names) - _MAX_LISTED} more"
            self.draft.notes.append(Problem(f"{remark.message}: {listed}", remark.hint, subjects[names[0]]))
        return self.draft
