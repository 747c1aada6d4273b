"""The commands that settle a difference between the files and a sandbox, as `drift` and `pull` advise them."""

import shlex

from schemasync.errors import InvalidFilesError
from schemasync.model.edits import Edit
from schemasync.model.graph import closure
from schemasync.model.refs import Ref, typed_name
from schemasync.planning.checks.review import review
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.diff.fields import without_guesses
from schemasync.planning.diff.resources import resource_edits
from schemasync.planning.extras import ExtrasOffer
from schemasync.planning.verdicts.judge import Judge, Judged
from schemasync.project.editing.blending import blend
from schemasync.workflows.connection import Connection


def retitle_advice(ref: Ref, live: Ref) -> str:
    return f'If it was retitled, list "{live}" under the previous_titles of "{ref}".'


def judged_differences(connection: Connection, comparison: Comparison) -> list[Judged]:
    """Judge every edit, without guessing at renames. Raises InvalidFilesError if fields cannot be resolved."""
    definitions = connection.project.definitions
    reviewed = review(comparison, online=True)
    if not reviewed.resolvable:
        raise InvalidFilesError(finding.problem(definitions.locate) for finding in reviewed.findings)
    return Judge(comparison, connection.lock, (), definitions.locate).judge(guess_renames=False)


def is_own_difference(item: Judged, comparison: Comparison) -> bool:
    """Tell whether a change is a difference of its own, and not one that follows from another."""
    is_live = item.edit.resource in comparison.before.resources
    return not item.reach.indirect and not item.is_doubt and (is_live or item.edit.subject == "resource")


class Adviser:
    """Advises on one difference at a time, but so that following the advice loses none of the user's other edits."""

    def __init__(
        self, comparison: Comparison, judged: list[Judged], retitles: dict[Ref, Ref], environment: str
    ) -> None:
        self._comparison = comparison
        self._retitles = retitles
        self._environment = environment
        self._stopping = [item for item in judged if item.change.stops]
        self._offer = ExtrasOffer(comparison, environment)
        self._left_by_pull: dict[Ref, list[Edit]] = {}

    def remedy(self, item: Judged) -> str:
        for ref, live in self._retitles.items():
            if item.edit.resource == ref or item.edit.location.included == ref or live in item.edit.replaced_refs:
                return f'The unmanaged "{live}" looks like "{ref}" of the files. {retitle_advice(ref, live)}'
        return self._offer.after(self._either_side(item), item.edit)

    def for_extra(self, ref: Ref) -> str:
        return f"It is left alone. To have it in the files, run {self._command('pull', *self._named(ref))}."

    def _named(self, ref: Ref) -> list[str]:
        name = typed_name(ref, [*self._comparison.before.resources, *self._comparison.wanted])
        return ["--", name] if name.startswith("-") else [name]

    def _either_side(self, item: Judged) -> str:
        pull = self._pull(item)
        if item.change.verdict == "blocked":
            refused = f"The sandbox cannot take the files' version ({item.change.rule} is blocked)"
            if pull:
                return f"{refused}, so take the sandbox's with {pull}."
            return f"{refused}. {self._command('plan')} shows how to edit the files."
        apply = self._apply(item)
        if item.edit.action == "add" or item.edit.location.part == "title":
            return f"Send it with {apply}."
        if pull:
            return f"Keep the sandbox's version with {pull}, or the files' with {apply}."
        return f"Keep the sandbox's version by editing the file, or the files' with {apply}."

    def _pull(self, item: Judged) -> str:
        """Return the pull that takes the sandbox's side of this difference, unless it would cost another edit."""
        ref = item.edit.resource
        live, ours = self._comparison.sides(ref)
        if live is None or not live.in_registry:
            return ""
        if self._would_take_extras(ref):
            return ""
        arguments = self._named(ref)
        if ours is None:
            return self._command("pull", "--overwrite", *arguments)
        if ref not in self._left_by_pull:
            self._left_by_pull[ref] = list(without_guesses(resource_edits(live, blend(ours, live))))
        left = self._left_by_pull[ref]
        if not any(_is_same(edit, item.edit) for edit in left):
            return self._command("pull", *arguments)
        # --overwrite takes back everything in the resource that a plain pull would keep.
        if len(left) == 1 and item.edit.action != "add":
            return self._command("pull", "--overwrite", *arguments)
        return ""

    def _would_take_extras(self, ref: Ref) -> bool:
        """Tell whether pulling a resource, with all that it refers to, would bring kept extras into the files."""
        bare, live = self._comparison.bare, self._comparison.before.resources
        return bool(bare) and not closure([ref], lambda user: live.keys() & live[user].references()).isdisjoint(bare)

    def _apply(self, item: Judged) -> str:
        """Return the apply that sends the files' side. It sends everything, so other differences may be in the way."""
        arguments = []
        in_the_way = self._stopping
        if item.change.stops:
            approved = {other.change.rule for other in self._stopping if other.edit.location == item.edit.location}
            for rule in sorted(approved):
                arguments += ["--allow", rule]
            in_the_way = [
                other for other in in_the_way if other.change.verdict == "blocked" or other.change.rule not in approved
            ]
        command = self._command("apply", *arguments)
        if not in_the_way:
            return command
        if all(other.edit.action == "remove" for other in in_the_way) and not self._comparison.keeps_extras:
            return f"{command}, after {self._command('pull')} has taken in what only the sandbox has"
        return f"{command}, once the differences that are blocked or need approval are settled"

    def _command(self, name: str, *arguments: str) -> str:
        return f"`{shlex.join(['schemasync', name, '--env', self._environment, *arguments])}`"


def _is_same(one: Edit, other: Edit) -> bool:
    return (one.location, one.rule, one.name) == (other.location, other.rule, other.name)
