"""The changes that a reviewer must not miss, each explained in Markdown."""

from schemasync.model.rules import CREATIONS, RULES
from schemasync.planning.plan import Change
from schemasync.reports.lines import counted, join_present
from schemasync.reports.markdown import code, file_and_line, prose, text, title_and_kind, yaml_block
from schemasync.reports.wording import allow_block, allow_flags, cannot_be_undone, verdict_label

ICONS = {"blocked": "⛔", "needs approval": "✋", "approved": "☑️", "warning": "⚠️"}

_VERBS = {"add": "added: ", "change": "", "remove": "removed: "}
_RULES_WITH_OWN_VERB = (
    *CREATIONS,
    "delete-resource",
    "enable-profile",
    "enable-dataset",
    "disable-profile",
    "deprecate-field",
)
_MAX_EVIDENCE = 5
_YAML_LENGTH = 3_000
_ALLOW_LENGTH = 12_000


def describe_change(change: Change) -> str:
    """Return the change's detail, with a verb where the detail names only a thing, such as `string`."""
    if change.rule in _RULES_WITH_OWN_VERB:
        return text(change.detail)
    return _VERBS[change.action] + text(change.detail)


class Explanations:
    """Explains changes that are shown in the given order. Only the first to have a reason or a remedy spells it out."""

    def __init__(self, changes: list[Change], with_yaml: bool) -> None:
        self._changes = changes
        self._with_yaml = with_yaml
        self._first_with_reason: dict[str, int] = {}
        self._first_with_remedy: dict[str, int] = {}
        for index, change in enumerate(changes):
            self._first_with_reason.setdefault(RULES[change.rule].reason, index)
            self._first_with_remedy.setdefault(change.remedy, index)

    def render(self, index: int) -> str:
        change = self._changes[index]
        is_new_reason = self._first_with_reason[RULES[change.rule].reason] == index
        facts = "\n".join(f"- {fact}" for fact in _facts(change, is_new_reason))
        yaml = _remedy_yaml(change) if self._with_yaml else ""
        return join_present("\n\n", _heading(change), facts, self._remedy(index), yaml)

    def _remedy(self, index: int) -> str:
        change = self._changes[index]
        if not change.remedy:
            return ""
        label = "The alternative to approving" if change.verdict == "approve" else "What to do"
        first = self._first_with_remedy[change.remedy]
        if first == index:
            return f"**{label}:** {prose(change.remedy)}"
        return f"**{label}:** as for {_subject(self._changes[first])} above."


def approval_instructions(waiting: list[Change], environment: str | None) -> str:
    """Say how to approve all the changes that wait for it."""
    opening = f"To approve {counted(len(waiting), 'change')}, pass `{allow_flags(waiting)}`"
    block = yaml_block(allow_block(waiting), _ALLOW_LENGTH)
    if not block:
        return f"{opening}. The `allow` entries are too long to show; `--format text` has them."
    section = code(f"environments.{environment}") if environment else "an environment"
    return f"{opening}, or add this to {section} in `schemasync.yaml`:\n\n{block}"


def _heading(change: Change) -> str:
    label = verdict_label(change)
    heading = f"### {ICONS[label]} {label.capitalize()}"
    if cannot_be_undone(change):
        heading += ", cannot be undone"
    return f"{heading}: {_subject(change)}"


def _subject(change: Change) -> str:
    return join_present(" in ", code(change.path), title_and_kind(change.resource, change.kind))


def _facts(change: Change, with_reason: bool) -> list[str]:
    rule = RULES[change.rule]
    facts = [f"**What:** {describe_change(change)}"]
    if with_reason:
        facts.append(f"**Why it matters:** {rule.reason}")
    for line in change.evidence[:_MAX_EVIDENCE]:
        facts.append(f"**Evidence:** {prose(line)}")
    if len(change.evidence) > _MAX_EVIDENCE:
        facts.append(f"**Evidence:** {len(change.evidence) - _MAX_EVIDENCE:,} more like these.")
    if with_reason:
        facts.append(f"**Rule [{rule.name}]({rule.page}):** {rule.covers}")
    else:
        facts.append(f"**Rule [{rule.name}]({rule.page}):** the reason is given above.")
    if change.file:
        facts.append(f"**Where:** {file_and_line(change.file, change.line)}")
    return facts


def _remedy_yaml(change: Change) -> str:
    if not change.remedy_yaml:
        return ""
    return yaml_block(change.remedy_yaml, _YAML_LENGTH) or "The YAML for that is cut. `--format text` has it."
