"""The commands that settle a difference between the files and a sandbox, as `drift` and `pull` advise them."""

import shlex
from collections.abc import Collection
from functools import cached_property

from schemasync.errors import InvalidFilesError
from schemasync.model.alignment import align
from schemasync.model.edits import Edit
from schemasync.model.graph import closure
from schemasync.model.refs import Ref, typed_name
from schemasync.model.resources import Resource
from schemasync.model.rules import APPROVABLE
from schemasync.planning.checks.review import review
from schemasync.planning.diff.comparison import Comparison, compare
from schemasync.planning.diff.fields import without_guesses
from schemasync.planning.diff.resources import resource_edits
from schemasync.planning.extras import ExtrasOffer
from schemasync.planning.verdicts.judge import Judge, Judged
from schemasync.project.editing.blending import blend
from schemasync.workflows.connection import Connection

_TEXT_KEYS = ("title", "description", "note")


def retitle_advice(ref: Ref, live: Ref) -> str:
    return f'If it was retitled, list "{live}" under the previous_titles of "{ref}".'


def judged_differences(connection: Connection, comparison: Comparison) -> list[Judged]:
    """Judge every edit, without guessing at renames. Raises InvalidFilesError if fields cannot be resolved."""
    definitions = connection.project.definitions
    reviewed = review(comparison, online=True)
    if not reviewed.resolvable:
        raise InvalidFilesError(finding.problem(definitions.locate) for finding in reviewed.findings)
    judge = Judge(comparison, connection.lock, (), definitions.locate)
    return judge.judge(reviewed.type_conflicts, guess_renames=False)


def is_own_difference(item: Judged, comparison: Comparison) -> bool:
    """Tell whether a change is a difference of its own, and not one that follows from another."""
    if item.reach.indirect or item.is_doubt or item.edit.subject == "type conflict":
        return False
    return item.edit.resource in comparison.before.resources or item.edit.subject == "resource"


class Adviser:
    """Advises on one difference at a time, but so that following the advice loses none of the user's other edits."""

    def __init__(
        self,
        comparison: Comparison,
        judged: list[Judged],
        retitles: dict[Ref, Ref],
        environment: str,
        partly_hidden: Collection[Ref] = (),
    ) -> None:
        self._comparison = comparison
        self._retitles = retitles
        self._environment = environment
        self._writes_hidden = any(ref in partly_hidden for ref in comparison.changed)
        self._stopping = [item for item in judged if item.change.stops]
        self._offer = ExtrasOffer(comparison)
        self._left_by_pull: dict[Ref, list[Edit]] = {}
        self._sound_pulls: dict[tuple[Ref, bool], bool] = {}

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
        live = self._pullable(ref)
        if live is None or self._would_take_extras(ref):
            return ""
        left = self._kept_by_pull(live)
        overwrite = any(_is_same(edit, item.edit) for edit in left)
        # --overwrite takes back everything in the resource that a plain pull would keep.
        if overwrite and (len(left) > 1 or _holds_more(item.edit)):
            return ""
        if item.change.stops and not self._is_sound(ref, overwrite):
            return ""
        arguments = ["--overwrite"] if overwrite else []
        return self._command("pull", *arguments, *self._named(ref))

    def _pullable(self, ref: Ref) -> Resource | None:
        """Return a resource's live version, unless pull leaves it out or would overwrite an absent definition."""
        live, ours = self._comparison.sides(ref)
        return live if live and ours and live.in_registry else None

    def _kept_by_pull(self, live: Resource) -> list[Edit]:
        """List the differences of a resource that remain after a plain pull."""
        if live.ref not in self._left_by_pull:
            pulled = align(blend(self._comparison.after.resources[live.ref], live), live)
            self._left_by_pull[live.ref] = list(without_guesses(resource_edits(live, pulled)))
        return self._left_by_pull[live.ref]

    def _is_sound(self, ref: Ref, overwrite: bool) -> bool:
        """Tell whether a pull leaves the files without a new error, such as an identity on a field that it drops."""
        if (ref, overwrite) not in self._sound_pulls:
            old = self._comparison
            live, wanted = old.before.resources, dict(old.wanted)
            for part in closure([ref], lambda user: live.keys() & live[user].references()) & wanted.keys():
                wanted[part] = blend(old.as_defined(part), live[part])
            if overwrite:
                wanted[ref] = live[ref]
            new = compare(wanted, live, old.retitled, old.facts)
            self._sound_pulls[ref, overwrite] = _errors(new) <= self._errors
        return self._sound_pulls[ref, overwrite]

    @cached_property
    def _errors(self) -> set[str]:
        return _errors(self._comparison)

    def _would_take_extras(self, ref: Ref) -> bool:
        """Tell whether pulling a resource, with all that it refers to, would bring kept extras into the files."""
        bare, live = self._comparison.bare, self._comparison.before.resources
        return bool(bare) and not closure([ref], lambda user: live.keys() & live[user].references()).isdisjoint(bare)

    def _apply(self, item: Judged) -> str:
        """Return the apply that sends the files' side. It sends everything, so other differences may be in the way."""
        approved = {other.change.rule for other in self._stopping if _comes_with(other.edit, item.edit)}
        arguments = []
        in_the_way = self._stopping
        if item.change.stops:
            approved &= set(APPROVABLE)
            for rule in sorted(approved):
                arguments += ["--allow", rule]
            in_the_way = [
                other for other in in_the_way if other.change.verdict == "blocked" or other.change.rule not in approved
            ]
        command = self._command("apply", *arguments)
        is_listed = all(is_own_difference(other, self._comparison) or other.is_doubt for other in in_the_way)
        if self._errors or self._retitles or self._writes_hidden or not is_listed:
            return f"{command}, once what {self._command('plan')} reports is settled"
        if not in_the_way:
            return command
        if all(map(self._is_only_in_sandbox, in_the_way)) and not self._comparison.keeps_extras:
            return f"{command}, after {self._command('pull')} has taken in what only the sandbox has"
        return f"{command}, once the differences that are blocked or need approval are settled"

    def _is_only_in_sandbox(self, item: Judged) -> bool:
        """Tell whether a plain pull settles a difference."""
        live = self._pullable(item.edit.resource)
        if live is None:
            return False
        return not any(edit.location == item.edit.location for edit in self._kept_by_pull(live))

    def _command(self, name: str, *arguments: str) -> str:
        return f"`{shlex.join(['schemasync', name, '--env', self._environment, *arguments])}`"


def _errors(comparison: Comparison) -> set[str]:
    """Collect what would stop a plan, apart from the verdicts on its edits."""
    reviewed = review(comparison, online=True)
    errors = {finding.message for finding in reviewed.findings if finding.level != "warning"}
    return errors | {conflict.sides for conflict in reviewed.type_conflicts}


def _holds_more(edit: Edit) -> bool:
    """Tell whether taking an edit back would drop something that the user wrote, other than a value or a type."""
    if edit.subject == "field name":
        return bool(edit.before != edit.after)
    if edit.subject != "field type":
        return edit.action == "add"
    old, new = edit.before.attributes, edit.after.attributes
    has_new_text = any(new[key] != old.get(key) for key in _TEXT_KEYS if key in new)
    return has_new_text or any(edit.after.named_fields())


def _comes_with(other: Edit, edit: Edit) -> bool:
    """Tell whether sending `edit` sends `other` too: it is about the same thing, or a part of a new resource."""
    return other.location == edit.location or (edit.subject == "resource" and other.resource == edit.resource)


def _is_same(one: Edit, other: Edit) -> bool:
    return (one.location, one.rule, one.name) == (other.location, other.rule, other.name)
