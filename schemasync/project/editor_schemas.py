"""JSON Schemas with which editors complete and check the project file and the short form."""

from pathlib import Path
from typing import Any

from pydantic.json_schema import models_json_schema

from schemasync.model.fields import Json
from schemasync.project.config import Config
from schemasync.project.specs import SPECS

PROJECT_SCHEMA = Path(".editor/project.schema.json")
DEFINITION_SCHEMA = Path(".editor/definition.schema.json")

_DIALECT = {"$schema": "https://json-schema.org/draft/2020-12/schema"}


def modeline(schema: Path) -> str:
    """Write the comment that tells an editor with a YAML language server which JSON Schema a file follows."""
    return f"# yaml-language-server: $schema={schema.as_posix()}\n"


def project_schema() -> Json:
    return _DIALECT | Config.model_json_schema()


def definition_schema() -> Json:
    """Build the short form's schema. `kind` chooses the branch, so an editor reports one mistake, not each branch's."""
    refs, schema = models_json_schema([(spec, "validation") for spec in SPECS.values()])
    branches = [
        {"if": {"properties": {"kind": {"const": kind}}, "required": ["kind"]}, "then": refs[spec, "validation"]}
        for kind, spec in SPECS.items()
    ]
    _accept_bare_values(schema["$defs"]["FieldSpec"]["properties"])
    head = {"title": "schemasync definition", "type": "object", "properties": {"kind": {"enum": [*SPECS]}}}
    return _DIALECT | head | {"allOf": branches} | schema


def _accept_bare_values(properties: Json) -> None:
    """Accept `010` and `true` as enum values. We read them as text, but an editor's YAML parser does not."""
    scalar: Any = {"type": ["string", "number", "boolean", "null"]}
    choices = [{"type": "array", "items": scalar}, {"type": "object", "additionalProperties": scalar}]
    for key in ("enum", "suggestions"):
        properties[key]["anyOf"] = choices
