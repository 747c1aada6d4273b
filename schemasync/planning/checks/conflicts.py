"""One path with two types or two spellings: within a resource, or within a class's union."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from schemasync.model.merging import Clash, merge
from schemasync.model.paths import TENANT, FieldPath, dotted
from schemasync.model.resources import is_standard
from schemasync.model.spots import Spot
from schemasync.model.world import World
from schemasync.planning.findings import Finding


@dataclass(frozen=True)
class Conflict:
    #: The resource whose parts disagree, or the class whose union's members do.
    scope: str
    in_union: bool
    clash: Clash

    @property
    def key(self) -> tuple[str, bool, str, FieldPath]:
        return self.scope, self.in_union, self.clash.about, self.clash.path

    @property
    def holders(self) -> tuple[str, ...]:
        return self.clash.owners if self.in_union else (self.scope,)

    @property
    def sides(self) -> str:
        sides = (f'{claim} in "{owner}"' for owner, claim in zip(self.clash.owners, self.clash.claims, strict=True))
        meeting = f"the Profile union of {self.scope}" if self.in_union else f'"{self.scope}"'
        return f"{' and '.join(sides)}, which meet in {meeting}"

    def culprit(self, world: World, suspects: Collection[str]) -> Spot:
        """The place to point at: a suspect that defines the path, or else one that is involved."""
        involved = sorted(
            title for title in world.below(*self.holders) if title in suspects and title in world.resources
        )
        for title in involved:
            if world.resources[title].root.find(self.clash.path):
                return Spot(title, "field", self.clash.path)
        return Spot(
            next((title for title in self.holders[::-1] if title in suspects), None) or (involved or self.holders)[0]
        )

    def finding(self, world: World, suspects: Collection[str]) -> Finding:
        hint = (
            "Give both the same type." if self.clash.about == "type" else "Names ignore letter case. Use one spelling."
        )
        return Finding(self.culprit(world, suspects), f"{dotted(self.clash.path)} is {self.sides}", hint)


def union_members(world: World, titles: Collection[str]) -> dict[str, list[str]]:
    """By class, all members of the unions that any of the titles is in."""
    enabled = {title: r.base for title, r in sorted(world.resources.items()) if r.profile and r.base}
    members: dict[str, list[str]] = {enabled[title]: [] for title in titles if title in enabled}
    for title, base in enabled.items():
        if base in members:
            members[base].append(title)
    return members


def own_conflicts(world: World, titles: Collection[str]) -> Iterator[Conflict]:
    for title in sorted(titles):
        for clash in world.clashes(title) if title in world.resources else ():
            # Only custom names are known to ignore case.
            if clash.about == "type" or not all(map(is_standard, clash.owners)):
                yield Conflict(title, False, clash)


def conflicts(world: World, titles: Collection[str]) -> Iterator[Conflict]:
    yield from own_conflicts(world, titles)
    for base, members in sorted(union_members(world, titles).items()):
        clashes: list[Clash] = []
        merge([(title, world.fields(title)) for title in members], clashes)
        yield from (Conflict(base, True, clash) for clash in clashes if clash.about == "type" or TENANT in clash.path)


def distant_type_advice(world: World, added: Collection[tuple[str, FieldPath]]) -> Iterator[Finding]:
    """One Adobe page asks for one type for each path across the whole tenant; the others do not."""
    if not added:
        return
    wanted = set(added)
    owners: dict[FieldPath, dict[str, str]] = {}
    for title, resource in sorted(world.resources.items()):
        for path, node in resource.root.walk() if resource.kind in ("class", "fieldgroup") else ():
            if not node.ref:
                owners.setdefault(path, {}).setdefault(node.type, title)
    for title, path in sorted(wanted):
        node_type = (found := world.resources[title].root.find(path)) and found.type
        if node_type in owners.get(path, ()) and (others := [o for o in owners[path].items() if o[0] != node_type]):
            message = f'{title}: {dotted(path)} is {node_type} here and {others[0][0]} in "{others[0][1]}"'
            yield Finding(Spot(title, "field", path), message, "No schema or union could ever use both.", "advice")
