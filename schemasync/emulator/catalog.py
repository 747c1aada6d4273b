"""Catalog: datasets and batches. Its replies are objects keyed by id, and it pages by offset."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json, as_list, as_object, new_hex, only_keys
from schemasync.emulator.registry.documents import RECORD, behavior
from schemasync.emulator.registry.listing import conditions
from schemasync.emulator.replies import bad_request, missing, reply
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import Sandbox, now
from schemasync.errors import ConfigError

DEFAULT_LIMIT = 20
MAX_LIMIT = 100

_LAST_BATCH_KEYS = {
    "lastBatchId": "lastBatchId",
    "lastBatchStatus": "lastBatchStatus",
    "lastSuccessfulBatch": "lastSuccessfulBatchId",
    "lastFailedBatch": "lastFailedBatchId",
}


def list_objects(context: RequestContext, collection: str) -> Response:
    arguments = context.request.args
    highest = MAX_LIMIT
    if "observableSchema" in arguments.get("properties", ""):
        highest = DEFAULT_LIMIT
    limit = context.number("limit", DEFAULT_LIMIT, 1, highest)
    start = context.number("start", 0, 0)
    found: Iterable[tuple[str, Json]] = _matching(context, collection.lower())
    if arguments.get("orderBy"):
        direction, _, key = arguments["orderBy"].rpartition(":")
        found = sorted(found, key=lambda pair: str(pair[1].get(key, "")), reverse=direction == "desc")
    return reply({object_id: _trim(context, item) for object_id, item in islice(found, start, start + limit)})


def _matching(context: RequestContext, kind: str) -> Iterator[tuple[str, Json]]:
    """Yield the datasets or batches that pass the query's filters, with their ids."""
    arguments, filters = context.request.args, conditions(context)
    wanted = {key: arguments[key].split(",") for key in ("status", "name") if key in arguments}
    owners: list[str | None] = [None]
    if kind == "batches" and "dataSet" in arguments:
        owners = [*arguments["dataSet"].split(",")]
    for owner in owners:
        for row in context.sandbox.rows(kind, owner=owner):
            item = json.loads(row.text)
            if kind == "datasets" and context.omissions.dataset_is_unlisted(row.id, item):
                continue
            if any(item.get(key) not in values for key, values in wanted.items()):
                continue
            if all(condition.holds(item) for condition in filters):
                yield row.id, item


def look_up(context: RequestContext, collection: str, object_id: str) -> Response:
    return reply({object_id: _trim(context, _stored(context.sandbox, collection.lower(), object_id))})


def last_batches(context: RequestContext) -> Response:
    ids = [name for name in context.request.args.get("dataSetId", "").split(",") if name]
    if not ids:
        raise bad_request("The query parameter dataSetId is required.")
    found = {}
    for dataset_id in ids:
        dataset = context.sandbox.get(dataset_id, "datasets") or {}
        if "lastBatchId" in dataset:
            known = only_keys(dataset, _LAST_BATCH_KEYS)
            found[dataset_id] = {_LAST_BATCH_KEYS[key]: value for key, value in known.items()}
    return reply(found)


def create_dataset(context: RequestContext) -> Response:
    body = context.object_body()
    schema_id = as_object(body.get("schemaRef")).get("id")
    schema = context.sandbox.get(str(schema_id), "schemas")
    if schema_id is not None and (schema is None or schema["$id"] != schema_id):
        raise bad_request(f"The schema {schema_id} does not exist.")
    dataset_id = _add_dataset(context.sandbox, {**body, "imsOrg": context.org}, schema or {})
    return reply([f"@/dataSets/{dataset_id}"], 201)


def delete_dataset(context: RequestContext, dataset_id: str) -> Response:
    _stored(context.sandbox, "datasets", dataset_id)
    for row in list(context.sandbox.rows("batches", owner=dataset_id)):
        context.sandbox.delete(row.id)
    context.sandbox.delete(dataset_id)
    return reply([f"@/dataSets/{dataset_id}"])


def put_dataset(sandbox: Sandbox, dataset_id: str, dataset: Json) -> None:
    schema_id = as_object(dataset.get("schemaRef")).get("id")
    sandbox.put("datasets", dataset_id, dataset, owner=schema_id if isinstance(schema_id, str) else None)
    if batch_id := _successful_batch(dataset):
        related = [{"type": "dataSet", "id": dataset_id}]
        batch = {"status": "success", "relatedObjects": related, "metrics": {"outputRecordCount": 100}, **_dates()}
        sandbox.put("batches", batch_id, batch, owner=dataset_id)


def in_use(sandbox: Sandbox, dataset_id: str) -> bool:
    """Whether a dataset holds data or feeds Profile."""
    dataset = _stored(sandbox, "datasets", dataset_id)
    flags = as_list(as_object(dataset.get("tags")).get("unifiedProfile"))
    return bool(_successful_batch(dataset)) or any(str(flag).replace(" ", "") == "enabled:true" for flag in flags)


def ingest(sandbox: Sandbox, reference: str, *, data: bool, profile: bool, name: str | None) -> str:
    matches = sandbox.titled(reference, "schemas") or [reference]
    if len(matches) > 1:
        raise ConfigError(f"Several schemas are titled {reference!r}. Give one of their ids: {', '.join(matches)}")
    schema = sandbox.get(matches[0], "schemas")
    if schema is None:
        raise ConfigError(f"The sandbox {sandbox.name!r} has no schema {reference!r}. Check the title, or apply first.")
    dataset: Json = {
        "name": name or f"{schema.get('title')} dataset",
        "schemaRef": {"id": schema["$id"], "contentType": "application/vnd.adobe.xed-full+json;version=1"},
        "tags": {"unifiedProfile": ["enabled:true"]} if profile else {},
    }
    if data:
        batch_id = new_hex(26).upper()
        dataset |= {"lastBatchId": batch_id, "lastBatchStatus": "success", "lastSuccessfulBatch": batch_id}
    return _add_dataset(sandbox, dataset, schema)


def _add_dataset(sandbox: Sandbox, dataset: Json, schema: Json) -> str:
    dataset_id, table = new_hex(24), re.sub(r"\W+", "_", str(dataset.get("name", "")).lower())
    tags = {"adobe/pqs/table": [table], **as_object(dataset.get("tags"))}
    classification = {"dataBehavior": (behavior(schema) or RECORD).rpartition("/")[2], "managedBy": "CUSTOMER"}
    put_dataset(sandbox, dataset_id, {**dataset, "tags": tags, "classification": classification, **_dates()})
    return dataset_id


def _successful_batch(dataset: Json) -> str | None:
    last = dataset.get("lastBatchId") if dataset.get("lastBatchStatus") == "success" else None
    batch_id = dataset.get("lastSuccessfulBatch") or last
    return batch_id if isinstance(batch_id, str) else None


def _dates() -> Json:
    return {"version": "1.0.0", "created": now(), "updated": now()}


def _stored(sandbox: Sandbox, kind: str, object_id: str) -> Json:
    item = sandbox.get(object_id, kind)
    if item is None:
        raise missing(f"Catalog has no object {object_id}.")
    return item


def _trim(context: RequestContext, item: Json) -> Json:
    keys = context.request.args.get("properties")
    if not keys:
        return item
    return only_keys(item, keys.split(","))
