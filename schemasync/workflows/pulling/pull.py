"""`pull`."""

from collections.abc import Collection
from dataclasses import replace

from schemasync.errors import ConfigError
from schemasync.model.descriptors import NAMESPACE_KEYS
from schemasync.model.resources import TENANT_ID, Resource, fold
from schemasync.model.spelling import suggestion
from schemasync.model.spots import Spot
from schemasync.observing.snapshot import look_up_missing
from schemasync.planning.comparison import respelled
from schemasync.planning.edits import Edit
from schemasync.planning.mappers import mapper_source
from schemasync.planning.resource_edits import resource_edits
from schemasync.project.project import Project
from schemasync.workflows.comparing import Observation, observe, retitle_advice
from schemasync.workflows.connection import Connection
from schemasync.workflows.inspecting import mapper_title
from schemasync.workflows.pulling.blending import blend
from schemasync.workflows.pulling.result import Pulled, PullResult
from schemasync.workflows.pulling.rewriting import Rewriter
from schemasync.workflows.pulling.selection import unusable, with_dependencies
from schemasync.xdm.layout import is_ad_hoc


def pull(
    connection: Connection, titles: Collection[str] = (), *, overwrite: bool = False, mappers: bool = False
) -> PullResult:
    """Everything, or the titles with what they depend on.

    Only `overwrite` replaces or drops what a file says, and if there are titles, only in those.
    """
    project = connection.project
    seen = _observe_all(connection)
    local = project.definitions.resources
    result = PullResult(connection.sandbox.name)
    current = seen.comparison.before.resources
    available = {title: r for title, r in current.items() if r.kind != "mapper" and not seen.live.is_ad_hoc(title)}
    if mappers or seen.other_mappers is not None or set(titles) - available.keys() - local.keys():
        available |= _new_mappers(connection, seen, {*available, *local}, result)
    named = {_named(title, available, seen) for title in titles}
    chosen = _choose(project, seen, available, named, result)
    replaced = (named or set(chosen)) if overwrite else set()
    ours = {title: seen.comparison.after.resources.get(title, local[title]) for title in local}
    theirs = {title: _portable(connection, seen, available[title], ours.get(title)) for title in chosen}
    outcomes = {t: r if t in replaced or t not in ours else blend(ours[t], r) for t, r in theirs.items()}
    rewriter = Rewriter(project, ours | outcomes)
    for title, outcome in outcomes.items():
        if title not in local:
            result.files.append(Pulled(title, rewriter.add(outcome), new=True))
        elif outcome.absent:
            result.skipped.append((title, "its file says `absent: true`; --overwrite brings it back"))
        else:
            source, old = project.definitions.sources[title], ours[title]
            revival = Edit("create", "change", Spot(title), "no longer absent")
            taken = [revival] if old.absent else list(resource_edits(old, outcome))
            kept = list(resource_edits(theirs[title], outcome, seen.live.retitled.get(title)))
            if taken:
                rewriter.change(source, local[title] if source.dialect else old, outcome)
            if taken or kept:
                result.files.append(Pulled(title, source.place.document.file, taken=taken, kept=kept))
            else:
                result.unchanged += 1
    rewriter.write()
    return result


def _choose(
    project: Project, seen: Observation, available: dict[str, Resource], named: set[str], result: PullResult
) -> list[str]:
    """The titles to pull. The others go into the result, each with its reason."""
    live = seen.live
    ignored = {
        title for title in live.ids if title not in seen.comparison.wanted and project.ignores(live.title(title))
    }
    chosen = with_dependencies(named & available.keys() if named else available.keys() - ignored, available, ignored)
    reasons = {title: f"it cannot be read: {why}" for title, why in live.unreadable.items()}
    # Given a file of its own, the twin would no longer stop the plan that creates the other one again.
    for title, twin in seen.suspected_retitles().items():
        if twin not in named:
            reasons[twin] = (
                f'it looks like "{title}" of the files. {retitle_advice(title, twin)} If it is not, pull it by name'
            )
    skipped = unusable(chosen, available, reasons)
    result.skipped += sorted(skipped.items())
    if not named:
        result.skipped += [(title, "it matches `ignore`") for title in sorted(ignored)]
        ad_hoc = (document for _, document in live.snapshot.documents.values() if is_ad_hoc(document))
        reason = "it is ad hoc, so an ingestion flow owns it"
        result.skipped += [(str(document.get("title") or document["$id"]), reason) for document in ad_hoc]
    return sorted(chosen - skipped.keys())


def _observe_all(connection: Connection) -> Observation:
    """A resource is skipped for a missing part only after a lookup has confirmed that it is missing."""
    seen = observe(connection)
    refs = {ref for r in seen.live.resources.values() for ref, _ in r.references() if TENANT_ID.fullmatch(ref)}
    if look_up_missing(connection.sandbox, seen.live.snapshot, refs):
        return observe(connection, snapshot=seen.live.snapshot)
    return seen


def _named(title: str, available: dict[str, Resource], seen: Observation) -> str:
    name = seen.live.dialect.title_of(title)
    if name not in available and name not in seen.comparison.before.resources:
        hint = suggestion(title, available) or "`schemasync list` shows what it has; ad hoc resources cannot be pulled."
        raise ConfigError(f'The sandbox "{seen.live.snapshot.target.sandbox}" has no "{title}". {hint}')
    return name


def _portable(connection: Connection, seen: Observation, live: Resource, local: Resource | None) -> Resource:
    """A live resource as a file would hold it."""
    # A custom namespace has another id in each sandbox, but the same code.
    numbered = any(str(d.values.get(key)).isdigit() for d in live.descriptors.values() for key in NAMESPACE_KEYS)
    if numbered and (codes := seen.facts.namespaces()):
        agreed = {key: d for key, d in live.descriptors.items() if local and local.descriptors.get(key) == d}
        live = replace(live, descriptors=respelled(live, codes).descriptors | agreed)
    if local:
        return replace(live, ids=local.ids)
    if live.title in seen.live.ids and seen.live.title(live.title) != live.title:
        return replace(live, ids={connection.environment_name: seen.live.ids[live.title]})
    return live


def _new_mappers(connection: Connection, seen: Observation, taken: set[str], result: PullResult) -> dict[str, Resource]:
    """Listings may give no name, so a mapper is titled after its content."""
    others = connection.sandbox.mappers.list() if seen.other_mappers is None else seen.other_mappers
    found: dict[str, Resource] = {}
    folded = set(map(fold, taken))
    for mapper in others:
        source = mapper_source(mapper, seen.live.dialect)
        base = mapper_title(mapper).strip() or "Untitled"
        title = next(t for t in (base, f"{base} mapper", f"{base} mapper {mapper['id']}") if fold(t) not in folded)
        if twin := next((other for other in found.values() if other.mapper == source), None):
            result.skipped.append((title, f'this mapper has the same source as "{twin.title}"'))
        elif not connection.project.ignores(base):
            folded.add(fold(title))
            found[title] = Resource("mapper", title, mapper=source)
    return found
