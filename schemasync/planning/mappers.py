"""Data Prep mapper schemas. The API may return no name, so a mapper is known by its source."""

from typing import Any

from schemasync.model.fields import Json
from schemasync.model.resources import MapperSource
from schemasync.xdm.names import Dialect

_CONTENT_TYPE = "application/vnd.adobe.xed-full+json;version=1"


def mapper_body(title: str, source: MapperSource, dialect: Dialect) -> Json:
    """The create request. An upload has `file` and `content` in place of a JSON body."""
    if source.schema:
        return {"name": title, "schemaRef": {"id": dialect.id_of(source.schema), "contentType": _CONTENT_TYPE}}
    if source.sample_id:
        return {"sampleId": source.sample_id}
    return (
        {"file": source.upload_name, "content": source.content}
        if source.upload_name
        else {"jsonSchema": source.content}
    )


def mapper_source(mapper: Json, dialect: Dialect) -> MapperSource:
    """What a live mapper was made from, as far as it shows."""
    ref, content = mapper.get("schemaRef"), mapper.get("jsonSchema")
    if isinstance(ref, dict) and isinstance(ref.get("id"), str):
        return MapperSource(schema=dialect.title_of(ref["id"]))
    title = content_title(content)
    if sample := mapper.get("sampleId") or (title.startswith("SampleSchema:") and title.removeprefix("SampleSchema:")):
        return MapperSource(sample_id=str(sample))
    return MapperSource(content=content if isinstance(content, dict) else {})


def content_title(content: Any) -> str:
    title = content.get("title") if isinstance(content, dict) else None
    return title if isinstance(title, str) else ""


def made_from(mapper: Json, body: Json) -> bool:
    """Whether a live mapper is what this request creates."""
    source = mapper_source(mapper, Dialect())
    if "schemaRef" in body:
        return bool(source.schema == body["schemaRef"]["id"])
    if "sampleId" in body:
        return bool(source.sample_id == body["sampleId"])
    if "file" in body and source.content and source.content != body["content"]:
        # Adobe's example echoes an upload, but the service may infer a schema from it, as it does for a sample.
        inferred = source.content.get("properties")
        return (
            isinstance(inferred, dict)
            and "properties" not in body["content"]
            and inferred.keys() == body["content"].keys()
        )
    return bool(source.content == body.get("jsonSchema", body.get("content")))
