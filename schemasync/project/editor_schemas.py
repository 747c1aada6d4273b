"""JSON Schemas with which editors complete and check the project file and the short form."""

from typing import Any

from pydantic.json_schema import models_json_schema

from schemasync.model.fields import Json
from schemasync.project.config import Config
from schemasync.project.specs import SPECS

_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def project_schema() -> Json:
    return _DIALECT | Config.model_json_schema()


def definition_schema() -> Json:
    """The kind chooses the branch, so that an editor reports the mistake and not five failed alternatives."""
    refs, schema = models_json_schema([(spec, "validation") for spec in SPECS.values()])
    branches = [
        {"if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]}, "then": refs[spec, "validation"]}
        for kind, spec in SPECS.items()
    ]
    _accept_bare_values(schema["$defs"]["FieldSpec"]["properties"])
    head = {"title": "schemasync definition", "type": "object", "properties": {"kind": {"enum": [*SPECS]}}}
    return _DIALECT | head | {"allOf": branches} | schema


def _accept_bare_values(properties: Json) -> None:
    """We read `010` and `true` as text where text is expected. An editor's YAML parser does not."""
    scalar: Any = {"type": ["string", "number", "boolean", "null"]}
    choices = [{"type": "array", "items": scalar}, {"type": "object", "additionalProperties": scalar}]
    for key in ("enum", "suggestions"):
        properties[key]["anyOf"] = choices
