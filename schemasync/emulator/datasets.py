"""Datasets as the sandbox stores them, and what they say about the use of a schema."""

import re

from schemasync.emulator.json_values import Json, as_list, as_object, new_hex
from schemasync.emulator.registry.documents import RECORD, behavior
from schemasync.emulator.sandbox import Sandbox, now
from schemasync.errors import ConfigError


def add(sandbox: Sandbox, dataset: Json, schema: Json) -> str:
    """Store a new dataset with the keys that Catalog adds, and return its id."""
    dataset_id = new_hex(24)
    table = re.sub(r"\W+", "_", str(dataset.get("name", "")).lower())
    tags = {"adobe/pqs/table": [table], **as_object(dataset.get("tags"))}
    classification = {"dataBehavior": (behavior(schema) or RECORD).rpartition("/")[2], "managedBy": "CUSTOMER"}
    put(sandbox, dataset_id, {**dataset, "tags": tags, "classification": classification, **_dates()})
    return dataset_id


def put(sandbox: Sandbox, dataset_id: str, dataset: Json) -> None:
    """Store a dataset as it is, with the successful batch that it names."""
    sandbox.put("datasets", dataset_id, dataset, owner=schema_id_of(dataset))
    batch_id = _successful_batch(dataset)
    if batch_id:
        related = [{"type": "dataSet", "id": dataset_id}]
        batch = {"status": "success", "relatedObjects": related, "metrics": {"outputRecordCount": 100}, **_dates()}
        sandbox.put("batches", batch_id, batch, owner=dataset_id)


def ingest(sandbox: Sandbox, reference: str, *, data: bool, profile: bool, name: str | None) -> str:
    """Give the schema with this title or id a dataset, without Catalog's checks."""
    matches = (
        sandbox.titled(reference, "schemas")
        or sandbox.titled(reference.removeprefix("schema/"), "schemas")
        or [reference]
    )
    if len(matches) > 1:
        raise ConfigError(f"Several schemas are titled {reference!r}. Give one of their ids: {', '.join(matches)}")
    schema = sandbox.get(matches[0], "schemas")
    if schema is None:
        raise ConfigError(f"The sandbox {sandbox.name!r} has no schema {reference!r}. Check the title, or apply first.")
    dataset: Json = {
        "name": name or f"{schema.get('title')} dataset",
        "schemaRef": {"id": schema["$id"], "contentType": "application/vnd.adobe.xed-full+json;version=1"},
    }
    if profile:
        dataset["tags"] = {"unifiedProfile": ["enabled:true"]}
    if data:
        batch_id = new_hex(26).upper()
        dataset |= {"lastBatchId": batch_id, "lastBatchStatus": "success", "lastSuccessfulBatch": batch_id}
    return add(sandbox, dataset, schema)


def schema_id_of(dataset: Json) -> str | None:
    schema_id = as_object(dataset.get("schemaRef")).get("id")
    if schema_id is None:
        return None
    return str(schema_id)


def has_profile_flag(dataset: Json, flag: str) -> bool:
    """Tell whether `tags.unifiedProfile` sets a flag, such as "enabled" or "isUpsert"."""
    entries = as_list(as_object(dataset.get("tags")).get("unifiedProfile"))
    return any(str(entry).replace(" ", "") == f"{flag}:true" for entry in entries)


def in_use(sandbox: Sandbox, dataset_id: str) -> bool:
    """Tell whether a dataset holds data or feeds Profile."""
    dataset = sandbox.get(dataset_id, "datasets") or {}
    if has_profile_flag(dataset, "enabled"):
        return True
    for store in as_object(dataset.get("extensions")).values():
        if as_object(as_object(store).get("metrics")).get("rowCount"):
            return True
    return any(batch.get("status") == "success" for batch in sandbox.all("batches", owner=dataset_id))


def _successful_batch(dataset: Json) -> str | None:
    batch_id = dataset.get("lastSuccessfulBatch")
    if not batch_id and dataset.get("lastBatchStatus") == "success":
        batch_id = dataset.get("lastBatchId")
    if isinstance(batch_id, str):
        return batch_id
    return None


def _dates() -> Json:
    return {"version": "1.0.0", "created": now(), "updated": now()}
