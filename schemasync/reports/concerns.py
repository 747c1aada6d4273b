"""The changes that a reviewer must not miss, each explained in Markdown."""

from collections.abc import Iterable, Iterator

from schemasync.model.rules import RULES
from schemasync.planning.plan import Change
from schemasync.reports.markdown import code, place, prose, text, titled, yaml_block
from schemasync.reports.wording import allow_entry, standing

#: By standing, the most urgent first.
SIGNS = {"blocked": "⛔", "needs approval": "✋", "approved": "☑️", "warning": "⚠️"}

_VERBS = {"add": "added: ", "change": "", "remove": "removed: "}
_SAID_IN_FULL = ("create", "delete-resource", "enable-profile", "disable-profile", "deprecate-field")
_MAX_EVIDENCE = 5
_YAML_LENGTH = 3_000


def is_irreversible(change: Change) -> bool:
    if change.rule in ("loosen-constraint", "drop-enum"):
        # The way back is a tightening, which only a locked schema refuses.
        return change.state == "locked"
    return change.rule in ("enable-profile", "delete-resource")


def by_urgency(changes: Iterable[Change]) -> list[Change]:
    """All but the safe ones."""
    order = list(SIGNS)
    return sorted(
        (change for change in changes if change.verdict != "safe"),
        key=lambda change: (
            order.index(standing(change)) if change.stops else len(order),
            not is_irreversible(change),
            order.index(standing(change)),
        ),
    )


def what(change: Change) -> str:
    """The detail of an addition or a removal names only the thing, such as `string`."""
    return ("" if change.rule in _SAID_IN_FULL else _VERBS[change.action]) + text(change.detail)


def concern(change: Change, environment: str | None) -> str:
    return "\n\n".join(filter(None, _blocks(change, environment)))


def _blocks(change: Change, environment: str | None) -> Iterator[str]:
    verdict, rule = standing(change), RULES[change.rule]
    final = ", cannot be undone" * (is_irreversible(change) and change.verdict != "blocked")
    field = f"{code(change.path)} in " if change.path else ""
    yield f"### {SIGNS[verdict]} {verdict.capitalize()}{final}: {field}{titled(change.resource, change.kind)}"

    facts = [
        f"**What:** {what(change)}",
        f"**Why it matters:** {rule.reason}",
        *(f"**Evidence:** {prose(line)}" for line in change.evidence[:_MAX_EVIDENCE]),
    ]
    if len(change.evidence) > _MAX_EVIDENCE:
        facts.append(f"**Evidence:** {len(change.evidence) - _MAX_EVIDENCE:,} more like these.")
    facts.append(f"**Rule [{rule.name}]({rule.page}):** {rule.covers}")
    if change.file:
        facts.append(f"**Where:** {place(change.file, change.line)}")
    yield "\n".join(f"- {fact}" for fact in facts)

    if change.stops and change.verdict == "approve":
        under = code(f"environments.{environment}") if environment else "an environment"
        short = len(change.resource + change.path) < _YAML_LENGTH
        if short and (entry := yaml_block(allow_entry(change), _YAML_LENGTH)):
            yield f"**To approve it,** add this to {under} in `schemasync.yaml`:\n\n{entry}"
        else:
            yield f"**To approve it,** pass `--allow {rule.name}`. Its `allow` entry is too long to show."
    if change.remedy:
        yield f"**{'The alternative' if change.verdict == 'approve' else 'What to do'}:** {prose(change.remedy)}"
    if change.remedy_yaml:
        yield yaml_block(change.remedy_yaml, _YAML_LENGTH) or "The YAML for that is cut. `--format text` has it."
