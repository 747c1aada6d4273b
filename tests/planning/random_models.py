"""Small random models in the short form. Few names, so that resources often meet at one path."""

from copy import deepcopy

from tests.support import EVENT, PROFILE

TYPES = [
    {"type": "string"},
    {"type": "string", "maxLength": 20},
    {"type": "string", "enum": ["a", "b"]},
    {"type": "int"},
    {"type": "int", "minimum": 0, "maximum": 100},
    {"type": "long"},
    {"type": "date-time"},
    {"type": "array", "items": {"type": "string"}},
    {"type": "map", "values": {"type": "int"}},
    {"type": "object", "fields": {"x": {"type": "string"}, "y": {"type": "int"}}},
]
#: A name starts with one type wherever it is used, so that most first models are valid.
FIELDS = {"id": TYPES[0], "key": TYPES[0], "link": TYPES[0], **dict(zip("abcdefghi", TYPES[1:], strict=True))}
NAMESPACES = ["Email", "Phone"]
PATH_SECTIONS = ("identities", "relationships", "labels", "display")


class Model:
    def __init__(self, rng):
        self.rng = rng
        self.definitions = []
        for number in range(rng.randint(0, 2)):
            self.add("datatype", f"Type{number}")
        if rng.random() < 0.5:
            self.add("class", "Class0")
        for number in range(rng.randint(2, 3)):
            self.add("fieldgroup", f"Group{number}")
        for number in range(rng.randint(1, 3)):
            self.add("schema", f"Schema{number}")
        for number in range(rng.choice([0, 0, 1, 2])):
            self.add("relational", f"Table{number}")
        for definition in self.of("schema", "relational"):
            for _ in range(rng.randint(0, 3)):
                self.describe(definition)
        self.tidy()

    def of(self, *kinds):
        return [d for d in self.definitions if d["kind"] in kinds and not d.get("absent")]

    def find(self, title):
        return next((d for d in self.definitions if d["title"] == title and not d.get("absent")), None)

    def pick(self, choices):
        """Raises IndexError if there is nothing to pick, which ends an edit."""
        return self.rng.choice(list(choices))

    def new_field(self):
        if (datatypes := self.of("datatype")) and self.rng.random() < 0.25:
            title = self.pick(datatypes)["title"]
            shapes = {f"one{title}": {"ref": title}, f"many{title}": {"type": "array", "items": {"ref": title}}}
            return self.pick(shapes.items())
        name, spec = deepcopy(self.pick(FIELDS.items()))
        if spec["type"] == "string" and self.rng.random() < 0.15:
            spec |= self.pick([{"maxLength": 25}, {"enum": ["b", "c"]}, {"required": True}])
        return name, spec

    def inclusion(self, title):
        paths = list(self.paths(title))
        if paths and self.rng.random() < 0.25:
            return {"ref": title, "only": sorted({self.pick(paths), self.pick(paths)})}
        return {"ref": title}

    def add(self, kind, title):
        rng, definition = self.rng, {"kind": kind, "title": title}
        groups = [group["title"] for group in self.of("fieldgroup")]
        if kind == "schema":
            definition["class"] = self.pick([PROFILE, PROFILE, EVENT, *(c["title"] for c in self.of("class"))])
            definition["fieldgroups"] = [self.inclusion(group) for group in groups if rng.random() < 0.7]
        else:
            definition["fields"] = dict(self.new_field() for _ in range(rng.randint(1, 4)))
        if kind in ("class", "relational"):
            definition["behavior"] = self.pick(["record", "record", "time-series"])
        if kind == "fieldgroup":
            definition["fields"].setdefault(self.pick(["id", "key", "link"]), {"type": "string"})
            definition["include"] = [self.inclusion(group) for group in groups if rng.random() < 0.2]
        if kind == "relational":
            keys = {"id": "string", "key": "string", "at": "date-time", "seen": "date-time", "n": "long"}
            definition["fields"] |= {name: {"type": type_name, "required": True} for name, type_name in keys.items()}
            self.choose_keys(definition)
        self.definitions.append(definition)
        return definition

    def choose_keys(self, table):
        timestamp, other = self.rng.sample(["at", "seen"], 2)
        table["primary_key"] = self.pick([["id"], ["id"], ["key"], ["id", "key"]])
        table["version_field"] = self.pick([other, "n"])
        table.pop("timestamp_field", None)
        if table["behavior"] == "time-series":
            table["timestamp_field"] = timestamp
            table["primary_key"].append(timestamp)

    def describe(self, schema):
        strings = [path for path, spec in self.paths(schema["title"]).items() if spec.get("type") == "string"]
        if not strings:
            return
        path, choice = self.pick(strings), self.rng.random()
        if choice < 0.5 and schema["kind"] == "schema":
            identities = schema.setdefault("identities", {})
            if is_primary := self.rng.random() < 0.8:
                for identity in identities.values():
                    identity["primary"] = False
            identities[path] = {"namespace": self.pick(NAMESPACES), "primary": is_primary}
            if is_primary and self.rng.random() < 0.35:
                schema["profile"] = True
        elif choice < 0.8:
            link = {"to": self.pick(self.of(schema["kind"]))["title"]}
            link |= {"cardinality": self.pick(["M:1", "1:1"])} if self.rng.random() < 0.3 else {}
            schema.setdefault("relationships", {})[path] = link
        elif choice < 0.9:
            schema.setdefault("labels", {})[path] = self.rng.sample(["core/C1", "core/I1"], self.rng.randint(1, 2))
        else:
            schema.setdefault("display", {})[path] = {"title": self.pick(["One", "Two"])}

    def paths(self, title, trail=()):
        """A resource's resulting custom fields, near enough to aim descriptors and `only` at."""
        definition = self.find(title)
        if definition is None or title in trail:
            return {}
        trail = (*trail, title)
        found = self.paths(definition.get("class"), trail)
        for entry in inclusions(definition):
            for path, spec in self.paths(entry["ref"], trail).items():
                if "only" not in entry or any(f"{path}.".startswith(f"{kept}.") for kept in entry["only"]):
                    found[path] = spec
        prefix = "_tenant." if definition["kind"] in ("class", "fieldgroup") else ""
        return found | dict(self._walk(definition.get("fields", {}), prefix, trail))

    def _walk(self, fields, prefix, trail):
        for name, spec in fields.items():
            yield prefix + name, spec
            yield from self._walk(spec.get("fields", {}), f"{prefix}{name}.", trail)
            yield from ((f"{prefix}{name}.{path}", inner) for path, inner in self.paths(spec.get("ref"), trail).items())

    def tidy(self):
        """What a user would do on being told that something points at nothing."""
        for definition in self.of("class", "fieldgroup", "schema") * 2:
            for entry in inclusions(definition):
                if kept := [path for path in entry.pop("only", ()) if path in self.paths(entry["ref"])]:
                    entry["only"] = kept
        for definition in self.of("schema", "relational"):
            strings = {path for path, spec in self.paths(definition["title"]).items() if spec.get("type") == "string"}
            for section in PATH_SECTIONS:
                definition[section] = {p: value for p, value in definition.get(section, {}).items() if p in strings}
        for definition in self.of("schema"):
            definition["relationships"] = {
                path: link
                for path, link in definition["relationships"].items()
                if primary_path(self.find(link["to"]) or {}) and path != primary_path(definition)
            }
        for definition in self.of("relational"):
            definition["relationships"] = {p: link for p, link in definition["relationships"].items() if "." not in p}


def inclusions(definition):
    if definition["kind"] == "relational":
        return []
    return definition.setdefault("fieldgroups" if definition["kind"] == "schema" else "include", [])


def primary_path(schema):
    return next((path for path, identity in schema.get("identities", {}).items() if identity["primary"]), None)
