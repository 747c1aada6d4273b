"""Whether a resource's parts fit together."""

from collections.abc import Iterator

from schemasync.model.fields import Field
from schemasync.model.paths import TENANT, FieldPath, dotted
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.model.spelling import suggestion
from schemasync.model.spots import Spot
from schemasync.model.world import World
from schemasync.planning.findings import Finding


def composition_findings(world: World, resource: Resource) -> Iterator[Finding]:
    base = world.get(resource.base or "")
    for ref, only in resource.includes.items():
        spot, included = Spot(resource.title, "include", ref=ref), world.get(ref)
        if base and base.kind == "class" and included and included.classes:
            lineage = {resource.base, BEHAVIORS.get(base.behavior or ""), *base.ancestors}
            if lineage.isdisjoint(included.classes):
                message = f'"{ref}" does not fit the class of "{resource.title}", {resource.base}'
                hint = f"It is meant for {', '.join(included.classes)}. Use a field group for this class."
                yield Finding(spot, message, hint, "tolerated")
        for path in only:
            if world.is_complete(ref) and not world.fields(ref).find(path):
                message = f'"{resource.title}" takes only {dotted(path)} from "{ref}", which has no such field'
                yield Finding(spot, message, path_hint(world.fields(ref), path, ref))


def path_hint(fields: Field, path: FieldPath, title: str) -> str:
    meant = (TENANT, *path) if fields.find((TENANT, *path)) else path
    guess = suggestion(dotted(meant), (dotted(other) for other, _ in fields.walk()))
    return guess or f'`schemasync describe "{title}"` lists the paths.'
