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
