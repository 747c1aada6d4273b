"""What the registry would refuse whatever the state of the data, by aspect."""

from collections.abc import Collection, Iterator

from schemasync.model.world import World
from schemasync.planning.checks.composition import composition_findings
from schemasync.planning.checks.descriptors import descriptor_findings
from schemasync.planning.checks.fields import field_findings
from schemasync.planning.checks.keys import key_findings
from schemasync.planning.checks.keywords import keyword_findings
from schemasync.planning.checks.relationships import relationship_findings
from schemasync.planning.findings import Finding


def findings(world: World, titles: Collection[str]) -> Iterator[Finding]:
    """For those of the titles that the world has. Its structure must be sound."""
    for title in sorted(titles):
        if resource := world.resources.get(title):
            yield from field_findings(resource)
            yield from keyword_findings(resource)
            yield from composition_findings(world, resource)
            yield from descriptor_findings(world, resource)
            yield from relationship_findings(world, resource)
            yield from key_findings(world, resource)
