"""Where the reading commands look up Adobe's standard resources: in a sandbox, or offline."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Literal

from schemasync.errors import UPDATE_LIBRARY, ConfigError
from schemasync.library.cache import cached_library
from schemasync.model.graph import ResourceGraph
from schemasync.model.refs import REGISTRY_NOUNS, Kind, Ref, by_id, is_standard
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.observing.facts import SandboxFacts
from schemasync.observing.standard import standard_entries
from schemasync.planning.checks.structure import shape_findings
from schemasync.planning.facts import Facts, OfflineFacts
from schemasync.planning.standard import StandardResources
from schemasync.workflows.connection import Connection, Source
from schemasync.xdm.standard import Library
from schemasync.xdm.standard_index import PREFIX, STANDARD_KINDS, StandardEntry, find_by_title

_UPDATE = f"Run {UPDATE_LIBRARY} to get all of Adobe's library."
BUILT_IN_ONLY = f"This embedded environment has only a few built-in standard resources, with few fields. {_UPDATE}"
NO_LIBRARY = f"There is no copy of the standard resources to read offline. {_UPDATE}"


def names_standard(name: str) -> bool:
    """Tell whether a name is `adobe:TITLE` or a standard id."""
    return name.startswith(PREFIX) or is_standard(name)


class StandardSource:
    """Asks the sandbox if there is a connection, and otherwise the library, if there is one."""

    def __init__(self, library: Library | None, connection: Connection | None = None) -> None:
        self.library = library
        self.connection = connection

    @classmethod
    def of(cls, source: Source | None) -> "StandardSource":
        """Look in a connection's sandbox, in a project's library, or else in the cached one."""
        if isinstance(source, Connection):
            return cls(source.project.library, source)
        return cls(source.library if source else cached_library())

    @property
    def name(self) -> Literal["sandbox", "library"]:
        return "sandbox" if self.connection else "library"

    @property
    def needs_library(self) -> bool:
        """Whether most standard resources are out of reach until `library update` has run."""
        if self.connection:
            return self.connection.built_in_only
        return self.library is None

    @property
    def notes(self) -> list[str]:
        if not self.needs_library:
            return []
        return [BUILT_IN_ONLY if self.connection else NO_LIBRARY]

    @cached_property
    def entries(self) -> Mapping[str, StandardEntry]:
        if self.connection:
            return standard_entries(self.connection.sandbox, STANDARD_KINDS)
        return self.library.entries() if self.library else {}

    def resources(self, wanted: Mapping[Ref, Kind]) -> Mapping[Ref, Resource | None]:
        return self._facts.standard(wanted)

    def graph(self, resources: Mapping[Ref, Resource], refs: Collection[Ref]) -> ResourceGraph:
        """Look up the standard resources behind `refs`, and make sure that their fields can be resolved."""
        wanted = ResourceGraph(resources, {}).standard_parts(refs)
        wanted |= {ref: "fieldgroup" for ref in refs if ref.is_standard}
        graph = ResourceGraph(resources, self.resources(wanted))
        for finding in shape_findings(graph, [ref for ref in refs if ref in resources]):
            raise ConfigError(f"{finding.message}. {finding.hint}")
        return graph

    def with_ids(self, resources: Mapping[Ref, Resource]) -> dict[Ref, Resource]:
        """Put ids in place of each `adobe:TITLE` in these resources."""
        return StandardResources(self._facts).all_with_ids(resources)

    @cached_property
    def _facts(self) -> Facts:
        if self.connection:
            return SandboxFacts(self.connection.sandbox, {})
        return OfflineFacts(self.library)

    def find(self, name: str, kinds: Collection[Kind] = STANDARD_KINDS) -> Ref:
        """Return the id that a user means by an id, by `adobe:TITLE` or by a title."""
        if is_standard(name):
            return by_id(name)
        title = name.removeprefix(PREFIX).strip()
        found = find_by_title(self.entries, title, kinds)
        if len(found) > 1:
            choices = "".join(f"\n  {entry.id} ({REGISTRY_NOUNS[entry.kind]})" for entry in found)
            raise ConfigError(
                f'{len(found)} standard resources have the title "{title}". Give one of the ids:{choices}'
            )
        if not found:
            noun = " or ".join(REGISTRY_NOUNS[kind] for kind in kinds)
            names = [PREFIX + entry.title for entry in self.entries.values() if entry.kind in kinds]
            raise self.not_found(f'{noun} with the title "{title}"', suggestion(PREFIX + title, names))
        return by_id(found[0].id)

    def not_found(self, what: str, guess: str = "") -> ConfigError:
        if self.needs_library:
            return ConfigError(f"Found no standard {what}. {self.notes[0]}")
        hint = guess or "Try `schemasync list --standard --search TEXT`."
        return ConfigError(f"Adobe's library has no {what}. {hint}")

    def prefix_hint(self, title: str) -> str:
        """Suggest `adobe:TITLE` if Adobe has a resource with this title."""
        for entry in find_by_title(self.entries, title, STANDARD_KINDS):
            return f'Adobe has one with that title: use "{PREFIX}{entry.title}".'
        return ""
