"""Definitions as people write them: in one file or many, short or native, with comments, with either line ending."""

import json
import shutil

import yaml

from tests.support import NS

_NATIVE_TYPES = {
    "int": {"type": "integer"},
    "date": {"type": "string", "format": "date"},
    "map": {"type": "object", "meta:xdmType": "map"},
}


def write_files(folder, definitions, random):
    shutil.rmtree(folder)
    folder.mkdir()
    texts = {}
    in_one_file, has_native = random.random() < 0.5, random.random() < 0.4
    for index, definition in enumerate(definitions):
        if has_native and definition["kind"] in ("fieldgroup", "datatype") and "fields" in definition:
            texts[f"native{index}.json"] = json.dumps(_native(definition), indent=2) + "\n"
            continue
        name = "model.yaml" if in_one_file else f"{definition['title']}.yaml"
        texts[name] = texts.get(name, "") + f"---\n{_commented(definition, index, random)}"
    ending = random.choice(["\n", "\n", "\r\n"])
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8", newline=ending)


def _commented(definition, index, random):
    style = random.choice([None, False])
    text = yaml.safe_dump(json.loads(json.dumps(definition)), sort_keys=False, default_flow_style=style, width=200)
    lines = []
    for number, line in enumerate(text.splitlines()):
        is_entry = not line.startswith("   ") and not line.lstrip().startswith("-")
        # A comment inside a blocked `only` goes when that is taken back.
        if is_entry and random.random() < 0.15 and "only:" not in line:
            lines.append(f"{line[: len(line) - len(line.lstrip())]}# own{index}0{number}note")
        lines.append(line)
    return "\n".join(lines) + "\n"


def _native(definition):
    content = _native_field({"type": "object", "fields": definition["fields"]})
    document = {"title": definition["title"], "type": "object"}
    if definition.get("absent"):
        document["absent"] = True
    if definition["kind"] == "datatype":
        return document | content | {"meta:resourceType": "datatypes"}
    return document | {
        "$id": f"{NS}/harbour/mixins/{definition['title'].encode().hex()}",
        "meta:resourceType": "mixins",
        "meta:intendedToExtend": definition["classes"],
        "definitions": {"own": {"properties": {"_harbour": content}}},
        "allOf": [{"$ref": "#/definitions/own"}],
    }


def _native_field(field):
    native = {}
    for key, value in field.items():
        if key == "type":
            native |= _NATIVE_TYPES.get(value, {"type": value})
        elif key == "ref":
            native["$ref"] = value
        elif key == "fields":
            native["properties"] = {name: _native_field(child) for name, child in value.items()}
            required = [name for name, child in value.items() if child.get("required")]
            if required:
                native["required"] = required
        elif key == "items":
            native["items"] = _native_field(value)
        elif key == "values":
            native["additionalProperties"] = _native_field(value)
        elif key == "enum" and isinstance(value, dict):
            native |= {"enum": list(value), "meta:enum": value}
        elif key != "required":
            native[key] = value
    return native
