"""Catalog: datasets and batches. Its replies are objects keyed by id, and it pages by offset."""

import json
from collections.abc import Iterable, Iterator
from itertools import islice

from werkzeug.wrappers import Response

from schemasync.emulator import datasets
from schemasync.emulator.json_patch import PatchFailed, apply_patch
from schemasync.emulator.json_values import Json, only_keys
from schemasync.emulator.registry.descriptor_types import PRIMARY_KEY, VERSION
from schemasync.emulator.registry.documents import in_union, is_relational
from schemasync.emulator.registry.listing import conditions
from schemasync.emulator.replies import Refusal, bad_request, missing, plain_error, reply
from schemasync.emulator.request_context import RequestContext, parse_json
from schemasync.emulator.sandbox import Sandbox, now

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
        rows = list(context.sandbox.rows(kind, owner=owner))
        # Every page needs all of them, and parsing them together is quicker.
        items = json.loads(f"[{','.join(row.text for row in rows)}]")
        for row, item in zip(rows, items, strict=True):
            if kind == "datasets" and context.omissions.dataset_is_unlisted(row.id, item):
                continue
            if wanted and any(item.get(key) not in values for key, values in wanted.items()):
                continue
            if not filters or all(condition.holds(item) for condition in filters):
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
    schema = _schema_of(context.sandbox, body)
    if is_relational(schema):
        _check_has_keys(context.sandbox, schema)
    if datasets.has_profile_flag(body, "enabled"):
        _check_can_enable(context, schema)
    dataset_id = datasets.add(context.sandbox, {**body, "imsOrg": context.org}, schema)
    return reply([f"@/dataSets/{dataset_id}"], 201)


def patch_dataset(context: RequestContext, dataset_id: str) -> Response:
    sandbox = context.sandbox
    previous = _stored(sandbox, "datasets", dataset_id)
    dataset = _patched(context, _stored(sandbox, "datasets", dataset_id))
    if datasets.schema_id_of(dataset) != datasets.schema_id_of(previous):
        _schema_of(sandbox, dataset)
    if datasets.has_profile_flag(dataset, "enabled"):
        if not datasets.has_profile_flag(previous, "enabled"):
            _check_can_enable(context, _schema_of(sandbox, dataset))
        elif datasets.has_profile_flag(dataset, "isUpsert") and not datasets.has_profile_flag(previous, "isUpsert"):
            raise bad_request("Upsert cannot be added while the dataset is enabled for Profile.")
    datasets.put(sandbox, dataset_id, {**dataset, "updated": now()})
    return reply([f"@/dataSets/{dataset_id}"])


def delete_dataset(context: RequestContext, dataset_id: str) -> Response:
    _stored(context.sandbox, "datasets", dataset_id)
    for row in list(context.sandbox.rows("batches", owner=dataset_id)):
        context.sandbox.delete(row.id)
    context.sandbox.delete(dataset_id)
    return reply([f"@/dataSets/{dataset_id}"])


def _patched(context: RequestContext, dataset: Json) -> Json:
    # The registry is the other way round: it takes only application/json.
    if context.request.mimetype != "application/json-patch+json":
        raise bad_request("Send a JSON Patch with Content-Type: application/json-patch+json.")
    operations = parse_json(context.request.get_data())
    if not isinstance(operations, list) or not all(isinstance(step, dict) for step in operations):
        raise bad_request("The body must be an array of JSON Patch operations.")
    try:
        patched = apply_patch(dataset, operations)
    except PatchFailed as error:
        raise bad_request(str(error)) from error
    if not isinstance(patched, dict):
        raise bad_request("The patched dataset must be a JSON object.")
    return patched


def _schema_of(sandbox: Sandbox, dataset: Json) -> Json:
    """Return the schema that the dataset names, or an empty object if it names none."""
    schema_id = datasets.schema_id_of(dataset)
    if schema_id is None:
        return {}
    schema = sandbox.resource(schema_id) or {}
    if schema.get("$id") != schema_id or schema["meta:resourceType"] != "schemas":
        raise bad_request(f"The schema {schema_id} does not exist.")
    return schema


def _check_has_keys(sandbox: Sandbox, schema: Json) -> None:
    present = [descriptor["@type"] for descriptor in sandbox.all("descriptors", owner=schema["$id"])]
    for needed in (PRIMARY_KEY, VERSION):
        if needed not in present:
            raise bad_request(f"The relational schema {schema['$id']} needs an {needed} before it can have a dataset.")


def _check_can_enable(context: RequestContext, schema: Json) -> None:
    if is_relational(schema):
        raise bad_request("The dataset of a relational schema cannot be enabled for Profile.")
    if not in_union(schema):
        detail = "The dataset's schema needs the union tag before the dataset can be enabled for Profile."
        error_type = "http://ns.adobe.com/aep/errors/UPDAEM-089029-400"
        raise Refusal(400, {"type": error_type, "status": 400, "title": "BadRequestError", "detail": detail})
    if context.delayed.hides("union", context.sandbox.name, schema["$id"]):
        raise plain_error(422, "UnprocessableEntityError", f"The union does not include {schema['$id']} yet.")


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
