"""The planner's questions, answered from a sandbox."""

from collections.abc import Collection, Mapping
from functools import cached_property

from schemasync.errors import PlatformError
from schemasync.model.refs import Kind, Ref
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.observing.parallel import in_parallel
from schemasync.observing.standard import standard_entries
from schemasync.planning.facts import OfflineFacts, Usage
from schemasync.platform import Dataset, Sandbox
from schemasync.xdm.layout import COLLECTIONS, MalformedError
from schemasync.xdm.standard import read_standard
from schemasync.xdm.standard_index import StandardEntry

_STANDARD_COLLECTIONS = ("fieldgroups", "datatypes", "classes")


class SandboxFacts:
    """Asks a sandbox, given each live schema's `$id`. `failures` says what could not be read."""

    def __init__(
        self, sandbox: Sandbox, ids: Mapping[Ref, str], lacks_library: bool = False, schema_count: int = 0
    ) -> None:
        #: Most schemas have one dataset, so this tells how many pages to ask Catalog for at once.
        self._schema_count = schema_count
        self.lacks_library = lacks_library
        self._entries: dict[Kind, Mapping[str, StandardEntry]] = {}
        self._found: dict[Ref, Resource | None] = {}
        self._sandbox = sandbox
        self.ids = ids
        self._states: dict[Ref, Usage] = {}
        self._catalog_error: PlatformError | None = None
        self.failures: list[str] = []

    def standard(self, wanted: Mapping[Ref, Kind]) -> Mapping[Ref, Resource | None]:
        new = [ref for ref in wanted if ref not in self._found]
        found = in_parallel(lambda ref: self._standard(ref, wanted[ref]), new, self._sandbox.read_parallelism)
        self._found.update(zip(new, found, strict=True))
        return {ref: self._found[ref] for ref in wanted}

    def standard_entries(self, kind: Kind) -> Mapping[str, StandardEntry]:
        if kind not in self._entries:
            self._entries[kind] = standard_entries(self._sandbox, [kind])
        return self._entries[kind]

    def _standard(self, ref: Ref, kind: Kind) -> Resource | None:
        likely = "behaviors" if ref in BEHAVIORS.values() else COLLECTIONS[kind]
        document = self._sandbox.registry.standard(ref.name, [*dict.fromkeys((likely, *_STANDARD_COLLECTIONS))])
        try:
            return read_standard(document) if document else None
        except MalformedError as error:
            raise PlatformError(f"The registry's reply for {ref} cannot be read: {error}.") from None

    def usage(self, schemas: Collection[Ref]) -> Mapping[Ref, Usage]:
        datasets = self.datasets
        if isinstance(datasets, PlatformError):
            return dict.fromkeys(schemas, self._unreadable(datasets))
        new = sorted(set(schemas) - self._states.keys())
        own = [datasets.get(self.ids[ref], []) for ref in new]
        self._states.update(zip(new, in_parallel(self._usage, own, self._sandbox.read_parallelism), strict=True))
        return {ref: self._states[ref] for ref in schemas}

    def schemas_with_datasets(self) -> Collection[str]:
        """Return the ids of the schemas that Catalog names."""
        if isinstance(self.datasets, PlatformError):
            self._unreadable(self.datasets)
            return ()
        return self.datasets.keys()

    def read_datasets(self) -> None:
        """Ask Catalog now. A failure is kept for whatever needs the answer."""
        _ = self.datasets

    @cached_property
    def datasets(self) -> dict[str, list[Dataset]] | PlatformError:
        """The datasets by the id of their schema, or why they could not be read."""
        found: dict[str, list[Dataset]] = {}
        try:
            for dataset in self._sandbox.catalog.datasets(expected=self._schema_count):
                found.setdefault(dataset.schema_id or "", []).append(dataset)
        except PlatformError as error:
            return error
        return found

    def _unreadable(self, error: PlatformError) -> Usage:
        if self._catalog_error is None:
            self._catalog_error = error
            self.failures.append(f"Catalog could not be read, so schemas count as locked: {error.in_one_line}")
        return Usage("locked", (f"Catalog could not be read ({error.status or 'no reply'}), so it may hold data",))

    def _usage(self, datasets: list[Dataset]) -> Usage:
        for dataset in sorted(datasets, key=lambda dataset: not (dataset.has_data or dataset.profile)):
            if dataset.profile and not dataset.has_data:
                return Usage("locked", (f'its dataset "{dataset.name}" is enabled for Profile',))
            # Each failure takes all its retries, so after the first no other dataset is asked about.
            if self._catalog_error and not dataset.has_data:
                return self._unreadable(self._catalog_error)
            try:
                if dataset.has_data or self._sandbox.catalog.has_batches(dataset.id):
                    return Usage("locked", (f'its dataset "{dataset.name}" holds data',))
            except PlatformError as error:
                return self._unreadable(error)
        if datasets:
            return Usage("bound", (f'it has the dataset "{datasets[0].name}", in which no data was seen',))
        return Usage("free")

    def namespaces(self) -> Mapping[str, str] | None:
        return self._namespaces

    @cached_property
    def _namespaces(self) -> dict[str, str] | None:
        try:
            listed = self._sandbox.namespaces.list()
        except PlatformError as error:
            reason = error.in_one_line
            self.failures.append(f"Identity namespaces could not be read, so they were not checked: {reason}")
            return None
        codes = {}
        for namespace in listed:
            codes[str(namespace.id)] = codes[namespace.code.lower()] = namespace.code
        return codes


class StandardFacts(OfflineFacts):
    """Knows what all sandboxes have in common: Adobe's standard resources, as one of them serves them."""

    def __init__(self, source: SandboxFacts) -> None:
        super().__init__(None)
        self._source = source

    def standard(self, wanted: Mapping[Ref, Kind]) -> Mapping[Ref, Resource | None]:
        return {ref: found for ref, found in self._source.standard(wanted).items() if found}
