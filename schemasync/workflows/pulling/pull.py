"""`pull`."""

from collections.abc import Collection
from dataclasses import replace

from schemasync.errors import ConfigError
from schemasync.model.descriptors import NAMESPACE_KEYS
from schemasync.model.resources import TENANT_ID, Resource, fold
from schemasync.model.spelling import suggestion
from schemasync.observing.snapshot import look_up_missing
from schemasync.planning.comparison import respelled
from schemasync.planning.mappers import mapper_source
from schemasync.planning.resource_edits import resource_edits
from schemasync.workflows.comparing import Observation, observe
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
    """Everything, or the titles with what they depend on. Only `overwrite` replaces or drops what a file says."""
    project = connection.project
    seen = _observe_all(connection)
    live, local = seen.live, project.definitions.resources
    result = PullResult()
    available = {title: r for title, r in seen.comparison.before.resources.items() if r.kind != "mapper"}
    if (
        mappers
        or seen.other_mappers is not None
        or any(title not in available and title not in local for title in titles)
    ):
        available |= _new_mappers(connection, seen, {*available, *local}, result)
    ignored = {title for title in live.ids if title not in local and project.ignores(live.title(title))}
    asked = [_named(title, available, seen) for title in titles] or sorted(available.keys() - ignored)
    chosen = with_dependencies((title for title in asked if title in available), available, ignored)
    skipped = unusable(
        chosen, available, {title: f"it cannot be read: {why}" for title, why in live.unreadable.items()}
    )
    result.skipped += sorted(skipped.items())
    if not titles:
        result.skipped += [(title, "it matches `ignore`") for title in sorted(ignored)]
        ad_hoc = (document for _, document in live.snapshot.documents.values() if is_ad_hoc(document))
        result.skipped += [
            (str(d.get("title") or d["$id"]), "it is ad hoc, so an ingestion flow owns it") for d in ad_hoc
        ]
    wanted = seen.comparison.after.resources
    ours = {title: wanted[title] for title in local if title in wanted}
    theirs = {
        title: _portable(connection, seen, available[title], ours.get(title))
        for title in sorted(chosen - skipped.keys())
    }
    outcomes = {
        t: blend(ours[t], resource) if t in ours and not overwrite else resource for t, resource in theirs.items()
    }
    rewriter = Rewriter(project, {**wanted, **outcomes})
    for title, outcome in outcomes.items():
        if title not in local:
            result.files.append(Pulled(title, rewriter.add(outcome), new=True))
        elif local[title].absent and not overwrite:
            result.skipped.append((title, "its file says `absent: true`; --overwrite brings it back"))
        else:
            source, old = project.definitions.sources[title], wanted.get(title, local[title])
            taken = list(resource_edits(old, outcome))
            kept = list(resource_edits(theirs[title], outcome, live.retitled.get(title)))
            if taken:
                rewriter.change(source, local[title] if source.dialect else old, outcome)
            if taken or kept:
                result.files.append(Pulled(title, source.place.document.file, taken=taken, kept=kept))
            else:
                result.unchanged += 1
    rewriter.write()
    return result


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
