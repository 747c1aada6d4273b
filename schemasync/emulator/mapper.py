"""Data Prep's own store of schemas. They can be created and read, but not changed or deleted."""

import json
from itertools import islice

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json, as_list, as_object, dump, new_hex
from schemasync.emulator.registry.reads import resolved
from schemasync.emulator.replies import bad_request, missing, reply
from schemasync.emulator.request_context import RequestContext, parse_json
from schemasync.emulator.sandbox import Sandbox

_ORDERS = ("+createdDate", "+modifiedDate", "-createdDate", "-modifiedDate")
_JSON_TYPES = {bool: "boolean", int: "integer", float: "number"}


def list_schemas(context: RequestContext) -> Response:
    start, limit = context.number("start", None, 0), context.number("limit", None, 1)
    order, name = context.request.args.get("orderBy", _ORDERS[0]), context.request.args.get("name")
    if order not in _ORDERS:
        raise bad_request(f"orderBy must be one of {', '.join(_ORDERS)}, with + written as %2B.")
    schemas = (json.loads(row.text) for row in context.sandbox.rows("mappers", descending=order[0] == "-"))
    named = (schema for schema in schemas if name in (None, schema.get("name")))
    data = [_as_read(schema) for schema in islice(named, start, start + limit)]
    return reply({"data": data, "_page": {"count": len(data), "limit": limit}})


def look_up(context: RequestContext, schema_id: str) -> Response:
    schema = context.sandbox.get(schema_id, "mappers")
    if schema is None:
        raise missing(f"There is no mapper schema {schema_id}.")
    return reply(_as_read(schema))


def create(context: RequestContext) -> Response:
    body, sandbox = context.object_body(), context.sandbox
    if sum(key in body for key in ("jsonSchema", "sampleId", "schemaRef")) != 1:
        raise bad_request("Give exactly one of jsonSchema, sampleId and schemaRef.")
    name = body.get("name")
    if "jsonSchema" in body:
        return reply(_store(sandbox, name, body["jsonSchema"]))
    if "sampleId" in body:
        sample = sandbox.get(f"sample:{body['sampleId']}", "samples")
        if sample is None:
            raise missing(f"There is no sample {body['sampleId']}.")
        inferred = {**sample["shape"], "title": f"SampleSchema:{body['sampleId']}"}
        return reply(_store(sandbox, name, inferred, {"sampleId": body["sampleId"]}))
    link = as_object(body["schemaRef"])
    if not link.get("id") or not link.get("contentType"):
        raise bad_request("schemaRef needs an id and a contentType.")
    source = sandbox.get(str(link["id"]), "schemas")
    if source is None:
        raise missing(f"The registry has no schema {link['id']}.")
    link = {"id": source["$id"], "contentType": "application/vnd.adobe.xed+json;version=1.0"}
    created = _store(sandbox, name, resolved(sandbox, source), {"schemaRef": link})
    # Only this reply has the name, and only here is jsonSchema a string.
    created["jsonSchema"] = dump(created["jsonSchema"])
    if name:
        created["name"] = name
    return reply(created)


def upload(context: RequestContext) -> Response:
    part = context.request.files.get("file")
    if part is None:
        raise bad_request("Send multipart/form-data with a part called file.")
    with part.stream:
        return reply(_store(context.sandbox, None, parse_json(part.read())))


def add_sample(sandbox: Sandbox, sample: object, sample_id: str) -> str:
    records = as_list(sample)
    if not records or not all(isinstance(record, dict) for record in records):
        raise bad_request("A sample is a JSON object, or an array of them.")
    merged: Json = {}
    for record in records:
        merged.update(record)
    sandbox.put("samples", f"sample:{sample_id}", {"shape": _infer(merged)})
    return sample_id


def put(sandbox: Sandbox, schema: Json) -> None:
    """Store a mapper schema under the id that it has."""
    sandbox.put("mappers", schema["id"], {"version": 0, "jsonSchema": {}, **schema})


def _store(sandbox: Sandbox, name: object, json_schema: object, source: Json | None = None) -> Json:
    if not isinstance(json_schema, dict):
        raise bad_request("The schema must be a JSON object.")
    schema_id = new_hex(32)
    schema = {"id": schema_id, "version": 0, "jsonSchema": json_schema, **(source or {})}
    put(sandbox, {**schema, "name": name})
    return schema


def _as_read(schema: Json) -> Json:
    """Leave out the name and the sample id, as Adobe's examples of reads do."""
    result = {key: schema[key] for key in ("id", "version", "jsonSchema")}
    if "schemaRef" in schema:
        result["schemaRef"] = {**schema["schemaRef"], "contentType": "1.0"}
    return result


def _infer(value: object) -> Json:
    if isinstance(value, dict):
        return {"type": "object", "properties": {name: {"title": name, **_infer(item)} for name, item in value.items()}}
    if isinstance(value, list):
        return {"type": "array", "items": _infer(next(iter(value), ""))}
    return {"type": _JSON_TYPES.get(type(value), "string")}
