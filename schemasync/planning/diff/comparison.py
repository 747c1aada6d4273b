"""The resources before and after the files are applied."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from schemasync.kinds import namespaces_among
from schemasync.model.alignment import align
from schemasync.model.descriptors import NAMESPACE_KEYS
from schemasync.model.extras import without_extras
from schemasync.model.graph import ResourceGraph
from schemasync.model.links import complete_references
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.facts import Facts
from schemasync.planning.standard import StandardResources


@dataclass(frozen=True)
class Comparison:
    """The two sides of a plan. A resource without a file is the same on both."""

    #: What the files define, as far as it is being planned.
    wanted: Mapping[Ref, Resource]
    before: ResourceGraph
    after: ResourceGraph
    #: The resources that need any write.
    changed: list[Ref]
    #: The old title of each resource that gets a new one.
    retitled: Mapping[Ref, str]
    facts: Facts
    standard: StandardResources
    #: Whether `after` keeps what only the sandbox has.
    keeps_extras: bool = False
    #: Each resource that keeps any such extras, as it is without them.
    bare: Mapping[Ref, Resource] = field(default_factory=dict)

    def sides(self, ref: Ref) -> tuple[Resource | None, Resource | None]:
        return self.before.resources.get(ref), self.after.resources.get(ref)

    def resource(self, ref: Ref) -> Resource:
        """Return a resource as it will be, or as it was if it is deleted."""
        return self.after.resources.get(ref) or self.before.resources[ref]

    def as_defined(self, ref: Ref) -> Resource:
        """Return a resource of the files with what they leave open filled in, also if it is marked absent."""
        return self.bare.get(ref) or self.after.resources.get(ref, self.wanted[ref])

    def for_files(self, resource: Resource) -> Resource:
        """Take the sandbox's extras out of a resource of `after`, or an edited copy, so that no file gets them."""
        if resource.ref not in self.bare:
            return resource
        return without_extras(resource, self.after.resources[resource.ref], self.bare[resource.ref])

    def look_up_standard(self, refs: Iterable[Ref]) -> None:
        """Look up the standard resources that these depend on, before or after. Call it before resolving them."""
        refs = list(refs)
        needs = self.before.standard_parts(refs) | self.after.standard_parts(refs)
        for ref in refs:
            if ref in self.after.resources:
                needs |= {fitted: "class" for fitted in self.after.resources[ref].classes if fitted.is_standard}
        self.standard.look_up(needs)


def compare(
    wanted: Mapping[Ref, Resource], current: Mapping[Ref, Resource], retitled: Mapping[Ref, str], facts: Facts
) -> Comparison:
    """Work out what `current` becomes once `wanted` is applied. Whatever is `==` costs nothing more."""
    before = dict(current)
    after = {ref: resource for ref, resource in {**current, **wanted}.items() if not resource.absent}
    standard = StandardResources(facts)
    differing = []
    for ref in wanted:
        if ref in after and after[ref] != before.get(ref):
            after[ref] = _completed(standard.with_ids(after[ref], after), before.get(ref), after)
            if after[ref].base and ref in before:
                after[ref] = _with_required(after[ref], wanted[ref], ResourceGraph(before, standard.found), standard)
            if after[ref] != before.get(ref):
                differing.append(ref)

    standard.look_up_classes(after[ref].base for ref in differing)
    for ref in differing:
        after[ref] = _with_true_class(after[ref], standard)
    if any(_namespaces_differ(after[ref], before.get(ref)) for ref in differing):
        # All of them, because a relationship's namespace is compared with that of a schema which may not change.
        codes = namespace_codes(facts, after.values()) or {}
        for side in (before, after):
            side.update({ref: respelled(resource, codes) for ref, resource in side.items() if resource.descriptors})

    changed = sorted(ref for ref in wanted if ref in retitled or before.get(ref) != after.get(ref))
    graphs = ResourceGraph(before, standard.found), ResourceGraph(after, standard.found)
    return Comparison(wanted, *graphs, changed, retitled, facts, standard)


def _completed(wanted: Resource, current: Resource | None, remaining: Mapping[Ref, Resource]) -> Resource:
    """Fill in what a definition leaves open, from its relationships and from the current version."""
    resource = complete_references(wanted, remaining)
    if current is None:
        return resource
    resource = align(resource, current)
    if resource.classes and not wanted.classes:
        # Classes that only the sandbox names stay, but must not keep one from being deleted.
        return replace(resource, classes=tuple(ref for ref in resource.classes if ref.is_id or ref in remaining))
    return resource


def _with_required(schema: Resource, wanted: Resource, before: ResourceGraph, standard: StandardResources) -> Resource:
    """Make a schema require what its definition says, and what it only lists because one of its parts requires it."""
    names = set(wanted.root.attributes.get("required") or ())
    listed = set(before.resources[schema.ref].root.attributes.get("required") or ())
    if listed - names:
        standard.look_up(before.standard_parts([schema.ref]))
        names |= listed & before.required_by_parts(schema.ref)
    return schema.requiring(names)


def _with_true_class(resource: Resource, standard: StandardResources) -> Resource:
    """Correct a schema's class. A request body does not say which entry of `allOf` it is, so reading it guesses."""
    guessed = standard.found.get(resource.base) if resource.base else None
    if not resource.base or not guessed or guessed.kind == "class":
        return resource
    standard.look_up_classes(resource.includes)
    for ref in resource.includes:
        included = standard.found.get(ref)
        if included and included.kind == "class":
            includes = {other: only for other, only in resource.includes.items() if other != ref}
            return replace(resource, base=ref, includes=includes | {resource.base: ()})
    return resource


def namespace_codes(facts: Facts, resources: Iterable[Resource]) -> dict[str, str] | None:
    """Return the sandbox's namespaces as `Facts` gives them, with those that these resources define."""
    live = facts.namespaces()
    if live is None:
        return None
    return {code.lower(): code for code in namespaces_among(resources)} | dict(live)


def _namespaces_differ(after: Resource, before: Resource | None) -> bool:
    existing = before.descriptors if before else {}
    return any(new.namespaces and new != existing.get(key) for key, new in after.descriptors.items())


def respelled(resource: Resource, codes: Mapping[str, str]) -> Resource:
    """Spell each namespace as the sandbox lists it, whether it was given by id or in another letter case."""
    descriptors = dict(resource.descriptors)
    for key, descriptor in resource.descriptors.items():
        if not descriptor.known:
            continue
        values = dict(descriptor.values)
        for name in values.keys() & NAMESPACE_KEYS:
            values[name] = codes.get(values[name].lower(), values[name])
        descriptors[key] = replace(descriptor, values=values)
    return replace(resource, descriptors=descriptors)
