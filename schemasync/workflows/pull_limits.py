"""What `pull` leaves out because of `environments` and `keep_extras`."""

from collections.abc import Collection, Iterator, Mapping

from schemasync.errors import Problem
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.graph import closure
from schemasync.model.refs import Kind, Ref, fold
from schemasync.model.resources import Resource
from schemasync.planning.diff.comparison import Comparison
from schemasync.project.definitions import Definitions


def defined_elsewhere(definitions: Definitions, live: Mapping[Ref, Resource], ids: Mapping[Ref, str]) -> dict[Ref, str]:
    """Find the live resources whose only document is for other environments, each with the reason to skip it."""
    reasons = {}
    for other, source in definitions.elsewhere:
        for ref, resource in live.items():
            if ref not in definitions.by_ref and _stands_for(other, resource, ids.get(ref)):
                reasons[ref] = (
                    f"{source.item.position('environments')} defines it for {', '.join(other.environments)} only; "
                    f"add {definitions.environment} there to manage it here"
                )
    return reasons


def _stands_for(defined: Resource, live: Resource, live_id: str | None) -> bool:
    if defined.ref.kind != live.ref.kind:
        return False
    if fold(live.title) in map(fold, (defined.title, *defined.previous_titles)) or live_id in defined.ids.values():
        return True
    kind = EXTERNAL_KINDS.get(live.kind)
    return kind is not None and kind.identity(live) is not None and kind.identity(live) == kind.identity(defined)


def narrower_references(
    definitions: Definitions, pulled: Mapping[Ref, Resource], known: Collection[str]
) -> Iterator[Problem]:
    """Report each pulled resource that refers to one which some of its own environments lack."""
    covered: dict[Ref, set[str]] = {}
    for resource, _ in definitions.documents():
        covered.setdefault(resource.ref, set()).update(resource.environments or known)
    for ref, resource in pulled.items():
        own = definitions.by_ref.get(ref, resource).environments or known
        for target in sorted(covered.keys() & resource.references()):
            lacking = ", ".join(name for name in own if name not in covered[target])
            if lacking:
                message = f'"{ref}" refers to "{target}", which is not defined for {lacking}'
                yield Problem(message, "Give both the same `environments`, or remove the reference, before you commit.")


def without_experiments(
    comparison: Comparison, live: Mapping[Ref, Resource], kinds: Collection[Kind]
) -> tuple[set[Ref], dict[Ref, str]]:
    """Choose what a pull with no titles takes from a sandbox that keeps extras, and give a reason for the rest."""
    defined = comparison.wanted.keys()
    starts = (live.keys() & defined) - comparison.bare.keys()
    starts |= {ref for ref in live if ref.kind in kinds and defined >= set(live[ref].uses.values())}
    chosen = closure(starts, lambda ref: (live.keys() & live[ref].references()) - defined)
    reasons = {}
    for ref in live.keys() - chosen:
        what = "it has extras" if ref in defined else "it has no file"
        reasons[ref] = f"{what}, and this environment has `keep_extras`; pull it by name to take it in"
    return chosen, reasons
