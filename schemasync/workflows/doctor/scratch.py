"""The probe's throwaway resources: making them, recognising them, and deleting them."""

import re
import secrets
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from schemasync.errors import PlatformError, UncertainWriteError
from schemasync.model.fields import Json
from schemasync.observing.polling import UNTIL_FOUND
from schemasync.platform import Dataset, NotFoundError
from schemasync.workflows.connection import Connection

#: A resource is the probe's only if it has both this description and such a title.
MARK = "Made by schemasync doctor --probe, which deletes it again."
_TITLE = re.compile(r"schemasync probe [0-9a-f]{12} \d+", re.IGNORECASE)
#: Users come before what they use.
_COLLECTIONS = ("schemas", "fieldgroups", "classes", "datatypes")


def _is_marked(title: object, document: Json) -> bool:
    return bool(_TITLE.fullmatch(str(title))) and document.get("description") == MARK


class Scratch:
    """Creates marked resources, and remembers them, since listings may lag behind."""

    def __init__(self, connection: Connection) -> None:
        self.registry = connection.sandbox.registry
        self.tenant_key = f"_{self.registry.tenant().tenant_id}"
        self._catalog = connection.sandbox.catalog
        self._poller = connection.poller
        self._run = secrets.token_hex(6)
        self._count = 0
        self._collections: dict[str, str] = {}
        self._datasets: set[str] = set()
        #: The collection and title of each create that got no clear answer.
        self._unanswered: list[tuple[str, str]] = []

    def create(self, collection: str, body: Json) -> Json:
        """Create a resource, and wait until the registry finds it."""
        body = {"title": self._next_title(), "description": MARK, "type": "object"} | body
        self._unanswered.append((collection, body["title"]))
        try:
            created = self.registry.create(collection, body)
        except PlatformError as error:
            if not isinstance(error, UncertainWriteError):
                self._unanswered.pop()
            raise
        self._collections[created["$id"]] = collection
        self._unanswered.pop()
        if not self.wait_until(lambda: self.registry.get(collection, created["$id"])):
            raise PlatformError(f'The registry does not show "{body["title"]}", which it has just created.')
        return created

    def create_dataset(self, schema: Json) -> None:
        link = {"id": schema["$id"], "contentType": "application/vnd.adobe.xed+json;version=1"}
        body = {"name": self._next_title(), "description": MARK, "schemaRef": link}
        self._datasets.add(self._catalog.create_dataset(body))

    def patch(self, resource: Json, *operations: Json) -> Json:
        return self.registry.patch(self._collections[resource["$id"]], resource["$id"], operations)

    def delete(self, resource: Json) -> None:
        self.registry.delete(self._collections[resource["$id"]], resource["$id"])

    def wait_until(self, is_shown: Callable[[], object]) -> bool:
        schedule = self._poller.schedule(UNTIL_FOUND)
        while not is_shown():
            if not schedule.wait("The registry does not show a new resource yet"):
                return False
        return True

    def clean_up(self) -> list[str]:
        """Delete what this run and earlier ones made. Returns why anything is left."""
        failures: list[str] = []

        def attempt(action: Callable[[], object]) -> bool:
            try:
                with suppress(NotFoundError):
                    action()
            except PlatformError as error:
                failures.append(str(error))
                return False
            return True

        while self._unanswered:
            attempt(partial(self.wait_until, partial(self.registry.find, *self._unanswered.pop())))
        for collection in _COLLECTIONS:
            attempt(partial(self._adopt_leftovers, collection))
        kept: set[str] = set()
        attempt(partial(self._sort_datasets, kept))
        failures += [f"{schema_id} has a dataset that is not the probe's, or holds data." for schema_id in sorted(kept)]
        for dataset_id in sorted(self._datasets):
            attempt(partial(self._catalog.delete_dataset, dataset_id))
        attempt(partial(self._delete_descriptors, self._collections.keys() - kept))
        for collection in _COLLECTIONS:
            for resource_id, its_collection in self._collections.items():
                if its_collection == collection and resource_id not in kept:
                    attempt(partial(self.registry.delete, collection, resource_id))
        return failures

    def _next_title(self) -> str:
        self._count += 1
        return f"schemasync probe {self._run} {self._count}"

    def _adopt_leftovers(self, collection: str) -> None:
        for document in self.registry.list(collection):
            if _is_marked(document.get("title"), document):
                self._collections[document["$id"]] = collection

    def _sort_datasets(self, kept: set[str]) -> None:
        """Adopt the marked, empty datasets of the probe's schemas. A schema with any other goes into `kept`."""
        for document in self._catalog.documents():
            dataset = Dataset.from_document(document)
            if dataset.schema_id is None or dataset.schema_id not in self._collections:
                continue
            if _is_marked(dataset.name, document) and not (dataset.has_data or self._catalog.has_batches(dataset.id)):
                self._datasets.add(dataset.id)
            else:
                self._datasets.discard(dataset.id)
                kept.add(dataset.schema_id)

    def _delete_descriptors(self, owners: set[str]) -> None:
        own = [found for found in self.registry.descriptors() if found.get("xdm:sourceSchema") in owners]
        # Relationships go first, because they may need the others.
        for descriptor in sorted(own, key=lambda found: "xdm:destinationSchema" not in found):
            with suppress(NotFoundError):
                self.registry.delete_descriptor(descriptor["@id"])
