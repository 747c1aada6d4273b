"""The changes that a reviewer must not miss, each explained in Markdown."""

from schemasync.model.rules import RULES
from schemasync.planning.plan import Change
from schemasync.reports.lines import join_present
from schemasync.reports.markdown import code, file_and_line, prose, text, title_and_kind, yaml_block
from schemasync.reports.wording import allow_entry, cannot_be_undone, needs_approval, verdict_label

ICONS = {"blocked": "⛔", "needs approval": "✋", "approved": "☑️", "warning": "⚠️"}

_VERBS = {"add": "added: ", "change": "", "remove": "removed: "}
_RULES_WITH_OWN_VERB = ("create", "delete-resource", "enable-profile", "disable-profile", "deprecate-field")
_MAX_EVIDENCE = 5
_YAML_LENGTH = 3_000


def describe_change(change: Change) -> str:
    """Return the change's detail, with a verb where the detail names only a thing, such as `string`."""
    if change.rule in _RULES_WITH_OWN_VERB:
        return text(change.detail)
    return _VERBS[change.action] + text(change.detail)


def explanation(change: Change, environment: str | None) -> str:
    facts = "\n".join(f"- {fact}" for fact in _facts(change))
    return join_present(
        "\n\n", _heading(change), facts, _approval(change, environment), _remedy(change), _remedy_yaml(change)
    )


def _heading(change: Change) -> str:
    label = verdict_label(change)
    heading = f"### {ICONS[label]} {label.capitalize()}"
    if cannot_be_undone(change):
        heading += ", cannot be undone"
    return f"{heading}: {_subject(change)}"


def _subject(change: Change) -> str:
    return join_present(" in ", code(change.path), title_and_kind(change.resource, change.kind))


def _facts(change: Change) -> list[str]:
    rule = RULES[change.rule]
    facts = [f"**What:** {describe_change(change)}"]
    facts.append(f"**Why it matters:** {rule.reason}")
    for line in change.evidence[:_MAX_EVIDENCE]:
        facts.append(f"**Evidence:** {prose(line)}")
    if len(change.evidence) > _MAX_EVIDENCE:
        facts.append(f"**Evidence:** {len(change.evidence) - _MAX_EVIDENCE:,} more like these.")
    facts.append(f"**Rule [{rule.name}]({rule.page}):** {rule.covers}")
    if change.file:
        facts.append(f"**Where:** {file_and_line(change.file, change.line)}")
    return facts


def _approval(change: Change, environment: str | None) -> str:
    if not needs_approval(change):
        return ""
    entry = ""
    if len(change.resource + change.path) < _YAML_LENGTH:
        entry = yaml_block(allow_entry(change), _YAML_LENGTH)
    if not entry:
        return f"**To approve it,** pass `--allow {change.rule}`. Its `allow` entry is too long to show."
    section = code(f"environments.{environment}") if environment else "an environment"
    return f"**To approve it,** add this to {section} in `schemasync.yaml`:\n\n{entry}"


def _remedy(change: Change) -> str:
    if not change.remedy:
        return ""
    label = "The alternative" if change.verdict == "approve" else "What to do"
    return f"**{label}:** {prose(change.remedy)}"


def _remedy_yaml(change: Change) -> str:
    if not change.remedy_yaml:
        return ""
    return yaml_block(change.remedy_yaml, _YAML_LENGTH) or "The YAML for that is cut. `--format text` has it."
