"""The commands that settle a difference between the files and a sandbox, as `drift` and `pull` advise them."""

import shlex

from schemasync.model.refs import Ref, typed_name
from schemasync.observing.observation import Observation
from schemasync.planning.verdicts.judge import Judged


def retitle_advice(ref: Ref, live: Ref) -> str:
    return f'If it was retitled, change "{ref}" to "{live}" in the files, or list that under its previous_titles.'


class Adviser:
    def __init__(self, seen: Observation, environment: str) -> None:
        self._seen = seen
        self._environment = environment
        self._retitles = seen.suspected_retitles()

    def remedy(self, item: Judged) -> str:
        change, edit = item.change, item.edit
        for ref, live in self._retitles.items():
            if edit.resource == ref or edit.location.included in (ref, live):
                return f'The unmanaged "{live}" looks like "{ref}" of the files. {retitle_advice(ref, live)}'
        pull, apply = self._pull(item), self._apply(item)
        if change.verdict == "blocked":
            return f"The sandbox cannot take the files' version ({change.rule} is blocked), so only {pull} fixes it."
        if edit.subject == "resource" and edit.action == "add":
            return f"Create it with {apply}."
        if edit.location.part == "title":
            return f"Retitle it with {apply}."
        return f"Keep the sandbox's version with {pull}, or the files' with {apply}."

    def _pull(self, item: Judged) -> str:
        command = ["schemasync", "pull", "--env", self._environment]
        if item.edit.action != "remove" or item.edit.subject == "resource":
            command.append("--overwrite")
        comparison = self._seen.comparison
        name = typed_name(item.edit.resource, [*comparison.before.resources, *comparison.wanted])
        if name.startswith("-"):
            command.append("--")
        return f"`{shlex.join([*command, name])}`"

    def _apply(self, item: Judged) -> str:
        command = ["schemasync", "apply", "--env", self._environment]
        if item.change.verdict == "approve":
            command += ["--allow", item.change.rule]
        return f"`{shlex.join(command)}`"
