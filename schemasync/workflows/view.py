"""The resources of the files or of a sandbox, with their resulting fields, for the commands that only read them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from schemasync.errors import ConfigError
from schemasync.model.graph import ResourceGraph
from schemasync.model.refs import Ref, find_named
from schemasync.model.renaming import with_includes_resolved
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.observing.matching import match
from schemasync.observing.snapshot import whole_snapshot
from schemasync.workflows.connection import Connection, Source
from schemasync.workflows.load import usable_definitions
from schemasync.workflows.standard_source import StandardSource
from schemasync.xdm.layout import PARTLY_HIDDEN, SHOW_HIDDEN
from schemasync.xdm.live import Live

_MOST_TITLES_LISTED = 8


@dataclass(frozen=True)
class View:
    """The tenant's resources on one side, and where to look up the standard ones that they use."""

    resources: Mapping[Ref, Resource]
    standard: StandardSource
    #: None for the files.
    live: Live | None = None

    @property
    def schemas(self) -> list[Ref]:
        """Every schema and relational schema, by title. A sandbox's ad hoc ones are left out."""
        refs = sorted(ref for ref, resource in self.resources.items() if resource.is_schema)
        return [ref for ref in refs if not (self.live and self.live.is_ad_hoc(ref))]

    def find_schema(self, name: str) -> Ref:
        """Find a schema by its title, or a live one by its id."""
        schemas = [ref for ref, resource in self.resources.items() if resource.is_schema]
        ref = find_named(name, schemas)
        if ref is None and self.live:
            ref = self.live.dialect.refs.get(name)
        if ref is not None and ref in schemas:
            return ref
        guess = suggestion(name, (schema.name for schema in schemas))
        if self.live:
            hint = guess or "`schemasync list schema` shows what it has."
            raise ConfigError(f'The sandbox "{self.live.snapshot.sandbox}" has no schema "{name}". {hint}')
        titles = sorted(f'"{schema.name}"' for schema in schemas)
        if not guess and 0 < len(titles) <= _MOST_TITLES_LISTED:
            guess = f"The files define {', '.join(titles)}. Add --env to look in a sandbox."
        hint = guess or "Add --env to look in a sandbox."
        raise ConfigError(f'No file defines a schema "{name}". {hint}')

    def graph(self, refs: Collection[Ref]) -> ResourceGraph:
        """Look up the standard resources behind these, and make sure that their fields can be resolved."""
        return self.standard.graph(self.resources, refs)

    def caveats(self, graph: ResourceGraph, refs: Collection[Ref]) -> list[str]:
        """Say why these resources may have more fields than the graph shows."""
        notes = hidden_field_notes(self.live, refs) if self.live else []
        if graph.standard_parts(refs):
            notes += self.standard.notes
        return notes

    @property
    def tenant_key(self) -> str | None:
        """The key of the sandbox's custom fields. The files have none."""
        return self.live.dialect.tenant_key if self.live else None


def hidden_field_notes(live: Live, refs: Collection[Ref]) -> list[str]:
    """Name those among these resources and their parts that the credential cannot see whole."""
    parts = ResourceGraph(live.resources, {}).with_parts(*refs)
    return [f'"{ref}" {PARTLY_HIDDEN}. {SHOW_HIDDEN}' for ref in sorted(parts) if live.is_partly_hidden(ref)]


def view_of(source: Source) -> View:
    """Read a project's files, or a connection's sandbox."""
    if isinstance(source, Connection):
        source.progress.status(f'Reading the sandbox "{source.sandbox.name}"')
        live, _ = match(whole_snapshot(source.sandbox), {}, source.environment_name)
        return View(live.resources, StandardSource.of(source), live)
    return view_of_definitions(usable_definitions(source).by_ref, StandardSource.of(source))


def view_of_definitions(defined: Mapping[Ref, Resource], standard: StandardSource) -> View:
    """Join definitions to each other, and put ids in place of `adobe:TITLE`."""
    present = {ref: resource for ref, resource in defined.items() if not resource.absent}
    linked = {ref: with_includes_resolved(resource, present) for ref, resource in present.items()}
    return View(standard.with_ids(linked), standard)
