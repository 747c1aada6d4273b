"""References to what only other environments define."""

from collections.abc import Collection, Iterator

from schemasync.errors import Problem
from schemasync.kinds import namespaces_among, namespaces_used
from schemasync.model.locations import Location
from schemasync.model.refs import UNRESOLVED, Ref
from schemasync.planning.checks.references import Reference, references
from schemasync.project.definitions import Definitions


def lacking_references(
    definitions: Definitions, refs: Collection[Ref], live: Collection[Ref] = ()
) -> Iterator[Problem]:
    """Report where these resources refer to one that their environment lacks, unless it is among the `live` ones."""
    others = {resource.ref for resource, _ in definitions.elsewhere} - definitions.by_ref.keys() - set(live)
    if not others:
        return
    environment = definitions.environment
    for ref in refs:
        for reference in references(definitions.by_ref[ref]):
            for target in sorted(others & _meanings(reference)):
                message = f'"{ref}" refers to "{target}", which is not defined for {environment}'
                hint = f'Add {environment} to the `environments` of "{target}", or keep "{ref}" out of {environment}.'
                yield Problem(message, hint, definitions.locate(reference.location))


def _meanings(reference: Reference) -> set[Ref]:
    """Return what a reference may stand for. A title under `include` does not tell its kind."""
    if reference.target.kind == UNRESOLVED:
        kind, _, title = reference.target.name.partition("/")
        return {Ref(title, kind), *(Ref(reference.target.name, other) for other in reference.kinds)}
    return {reference.target}


def lacking_namespaces(definitions: Definitions) -> Iterator[Problem]:
    """Report each use of a namespace that only other environments define. The sandbox may have it all the same."""
    here = {code.lower() for code in namespaces_among(definitions.by_ref.values())}
    elsewhere = namespaces_among(resource for resource, _ in definitions.elsewhere)
    namespaces = {code: ref for code, ref in elsewhere.items() if code.lower() not in here}
    for ref, resource in definitions.by_ref.items():
        for namespace in namespaces_used(resource, namespaces):
            message = f'"{ref}" uses the namespace "{namespace}", which is not defined for {definitions.environment}'
            hint = f"Add {definitions.environment} to the namespace's `environments`, unless that sandbox has it."
            yield Problem(message, hint, definitions.locate(Location(ref)))
