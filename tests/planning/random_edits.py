"""What people do to a model, at random. An edit need not leave the model valid."""

import json
from copy import deepcopy

from tests.acceptance.definitions import IDENTITY_MAP
from tests.planning.random_models import NAMESPACES, PATH_SECTIONS, TYPES, inclusions
from tests.support import EVENT, PROFILE

_WITH_FIELDS = ("datatype", "class", "fieldgroup", "relational")
_ATTRIBUTES = {
    "string": [{"maxLength": 10}, {"maxLength": 30}, {"enum": ["a"]}, {"enum": ["a", "b", "c"]}, {"pattern": "^a"}],
    "int": [{"minimum": 0, "maximum": 50}, {"minimum": 0, "maximum": 1000}, {"minimum": 1}, {"default": 1}],
    "long": [{"minimum": 0}],
    "array": [{"maxItems": 3}, {"items": {"type": "int"}}],
    "map": [{"values": {"type": "string"}}],
}


def _some_field(model, kinds=_WITH_FIELDS):
    fields = model.pick(model.of(*kinds))["fields"]
    name = model.pick(fields)
    if fields[name].get("fields") and model.rng.random() < 0.5:
        return fields[name]["fields"], model.pick(fields[name]["fields"])
    return fields, name


def add_field(model):
    name, spec = model.new_field()
    model.pick(model.of(*_WITH_FIELDS))["fields"].setdefault(name, spec)


def repeat_field(model):
    fields, name = _some_field(model)
    spec = deepcopy(fields[name]) | model.pick(_ATTRIBUTES.get(fields[name].get("type"), [{}]))
    model.pick(model.of("fieldgroup"))["fields"].setdefault(name, spec)


def remove_field(model):
    fields, name = _some_field(model)
    del fields[name]


def rename_field(model):
    fields, name = _some_field(model)
    fields[model.pick([name.upper(), f"{name}2"])] = fields.pop(name)


def retype_field(model):
    """In every resource that has the name, which is the only way that a shared path can change."""
    fields, name = _some_field(model)
    spec = model.pick([*TYPES, model.new_field()[1]])
    for holder in [fields, *(definition["fields"] for definition in model.of("class", "fieldgroup"))]:
        if name in holder:
            holder[name] = deepcopy(spec)


def constrain_field(model):
    fields, name = _some_field(model)
    general = [{"required": True}, {"required": False}, {"deprecated": True}, {"title": "New"}]
    fields[name] |= deepcopy(model.pick(general + _ATTRIBUTES.get(fields[name].get("type"), [])))
    fields[name].pop(model.pick(["enum", "maxLength", "", ""]), None)


def move_field(model):
    source, target = (model.pick(model.of("fieldgroup", "class"))["fields"] for _ in range(2))
    name, other = model.pick(source), model.pick(target)
    spec = source.pop(name)
    target[name] = deepcopy(model.pick(TYPES)) if model.rng.random() < 0.3 else spec
    if other != name and model.rng.random() < 0.5:
        source[other] = target.pop(other)


def attach(model):
    holder = model.pick(model.of("schema", "schema", "fieldgroup", "class"))
    title = model.pick([*(group["title"] for group in model.of("fieldgroup") * 2), IDENTITY_MAP])
    inclusions(holder)[:] = [*(entry for entry in inclusions(holder) if entry["ref"] != title), model.inclusion(title)]


def detach(model):
    entries = model.pick(filter(None, map(inclusions, model.of("schema", "fieldgroup", "class"))))
    entries.remove(model.pick(entries))


def change_class(model):
    classes = [PROFILE, EVENT, *(definition["title"] for definition in model.of("class"))]
    definition = model.pick(model.of("schema", "class", "relational", "fieldgroup"))
    if definition["kind"] == "schema":
        definition["class"] = model.pick(classes)
    elif definition["kind"] == "fieldgroup":
        definition["classes"] = classes
    else:
        definition["behavior"] = "record" if definition["behavior"] == "time-series" else "time-series"
    if definition["kind"] == "relational":
        model.choose_keys(definition)


def create(model):
    kind = model.pick(["datatype", "class", "fieldgroup", "fieldgroup", "schema", "relational"])
    title = model.add(kind, f"New{len(model.definitions)}")["title"]
    if kind == "fieldgroup":
        inclusions(model.pick(model.of("schema"))).append({"ref": title})


def add_descriptor(model):
    model.describe(model.pick(model.of("schema", "relational")))


def edit_descriptor(model):
    schemas = model.of("schema", "relational")
    schema, section = model.pick((s, section) for s in schemas for section in PATH_SECTIONS if s.get(section))
    path = model.pick(schema[section])
    if section == "identities" and model.rng.random() < 0.6:
        schema[section][path]["namespace"] = model.pick(NAMESPACES)
    elif section == "relationships" and model.rng.random() < 0.7:
        schema[section][path]["to"] = model.pick(model.of(schema["kind"]))["title"]
    else:
        del schema[section][path]


def change_keys(model):
    model.choose_keys(model.pick(model.of("relational")))


def switch_profile(model):
    schema = model.pick(model.of("schema"))
    schema["profile"] = not schema.get("profile")


def reshape(model):
    """A data type turns from an object into an array."""
    definition = model.pick(model.of("datatype"))
    definition |= {"fields": {}, "items": {"type": "object", "fields": definition["fields"]}}


def retitle(model):
    title = model.pick(d for d in model.of("schema", *_WITH_FIELDS) if "previous_titles" not in d)["title"]
    model.definitions = json.loads(json.dumps(model.definitions).replace(f'"{title}"', f'"{title}B"'))
    model.find(f"{title}B")["previous_titles"] = [title]


def delete(model):
    victim = model.pick(model.of("schema", *_WITH_FIELDS))
    title = victim["title"]
    kept = {key: victim[key] for key in ("kind", "title", "previous_titles") if key in victim}
    model.definitions[model.definitions.index(victim)] = kept | {"absent": True}
    for definition in model.of("schema", *_WITH_FIELDS):
        inclusions(definition)[:] = [entry for entry in inclusions(definition) if entry["ref"] != title]
        for name in [name for name, spec in definition.get("fields", {}).items() if f'"{title}"' in json.dumps(spec)]:
            del definition["fields"][name]
        for link in definition.get("relationships", {}).values():
            link["to"] = definition["title"] if link["to"] == title else link["to"]
        if definition.get("class") == title:
            definition["class"] = PROFILE


EDITS = [
    add_field, repeat_field, remove_field, rename_field, retype_field, constrain_field, move_field, move_field, attach,
    detach, change_class, create, add_descriptor, edit_descriptor, change_keys, switch_profile, reshape, retitle,
    delete,
]  # fmt: skip
