"""A small deployment, and random edits of it: some that a locked schema refuses, and some harmless ones."""

from copy import deepcopy
from itertools import count

import yaml

from tests.support import EVENT, PROFILE

DEPLOYED = list(
    yaml.safe_load_all(f"""
kind: datatype
title: Hull
fields:
  material: {{type: string, enum: [wood, steel, fibre]}}
  length: {{type: int}}
  papers: {{type: object, fields: {{number: {{type: string}}, issued: {{type: date}}}}}}
---
kind: fieldgroup
title: Mooring
classes: [{PROFILE}]
fields:
  contact: {{type: object, fields: {{mail: {{type: string, required: true}}, radio: {{type: string}}}}}}
  phone: {{type: string}}
  berth: {{type: int, required: true}}
  pier: {{type: string, enum: {{north: North, south: South, east: East}}}}
  flags: {{type: array, items: {{type: string}}}}
  visits: {{type: array, items: {{type: object, fields: {{port: {{type: string}}, nights: {{type: int}}}}}}}}
  fees: {{type: map, values: {{type: int}}}}
  hull: {{ref: Hull}}
---
kind: fieldgroup
title: Cover
classes: [{PROFILE}]
fields:
  insurer: {{type: string, maxLength: 80}}
  policy: {{type: string, required: true}}
  broker: {{type: string}}
  claims: {{type: array, items: {{type: date}}}}
---
kind: schema
title: Owners
class: {PROFILE}
fieldgroups: [Mooring, Cover]
profile: true
identities:
  _tenant.contact.mail: {{namespace: Email, primary: true}}
  _tenant.phone: {{namespace: Phone}}
  _tenant.broker: {{namespace: Email}}
display:
  _tenant.hull.length: {{title: Metres}}
---
kind: schema
title: Guests
class: {PROFILE}
fieldgroups: [Mooring]
---
kind: relational
title: Invoices
fields:
  number: {{type: string, required: true}}
  revision: {{type: long, required: true}}
  sent: {{type: date-time, required: true}}
  payer: {{type: string, required: true}}
  amount: {{type: number}}
primary_key: [number]
version_field: revision
---
kind: mapper
title: ledger
json_schema: {{title: Ledger, type: object}}
""")
)
SCHEMAS = ("Owners", "Guests", "Invoices")

#: Where each resource's fields land in the schema that has descriptors on them.
_PREFIXES = {"Hull": "_tenant.hull.", "Mooring": "_tenant.", "Cover": "_tenant.", "Invoices": ""}


class Editor:
    """Edits a copy of the deployment. Each text that it writes holds a word like `own7`, which must never get lost."""

    def __init__(self, random):
        self.random = random
        self.files = {definition["title"]: deepcopy(definition) for definition in DEPLOYED}
        self.made = []
        self._numbers = count()

    def edit(self):
        blocked = self.random.choices(list(BLOCKED), list(BLOCKED.values()), k=self.random.randint(1, 4))
        edits = blocked + self.random.choices(HARMLESS, k=self.random.randint(0, 3))
        self.random.shuffle(edits)
        for edit in sorted(edits, key=lambda edit: edit in (Editor.retitle, Editor.delete)):
            edit(self)
            self.made.append(edit.__name__)
        return list(self.files.values())

    def word(self):
        return f"own{next(self._numbers)}x"

    def pick(self, wanted=lambda field: True, titles=tuple(_PREFIXES)):
        """Choose a field, as its siblings, its name and its path. Without a fitting one, edits go to a spare."""
        found = []
        for title in titles:
            found += [item for item in _walk(self.files[title], _PREFIXES[title]) if wanted(item[0][item[1]])]
        spare = {"spare": {"type": "string", "enum": ["a", "b"], "fields": {}}, "other": {}}
        return self.random.choice(found or [(spare, "spare", "spare")])

    def sign(self, field):
        if self.random.random() < 0.5:
            field["description"] = self.word()

    def follow(self, path, new_path):
        """Move the descriptors on a path and below it, or for None drop them."""
        for section in ("identities", "display"):
            entries = self.files["Owners"][section]
            for old in [old for old in entries if f"{old}.".startswith(f"{path}.")]:
                entry = entries.pop(old)
                if new_path:
                    entries[new_path + old.removeprefix(path)] = entry
        table = self.files["Invoices"]
        if new_path and table["primary_key"] == [path]:
            table["primary_key"] = [new_path]
        if new_path and table["version_field"] == path:
            table["version_field"] = new_path

    def remove(self):
        siblings, name, path = self.pick()
        if len(siblings) > 1 and "own" not in name:
            del siblings[name]
            if self.random.random() < 0.7:
                self.follow(path, None)

    def rename(self):
        siblings, name, path = self.pick()
        new_name = self.random.choice([self.word(), self.word(), name.upper()])
        siblings[new_name] = siblings.pop(name)
        self.follow(path, path.removesuffix(name) + new_name)

    def retype(self):
        siblings, name, _ = self.pick()
        field = siblings[name]
        if "items" in field and self.random.random() < 0.5:
            field["items"] = {"type": "boolean"}
        else:
            siblings[name] = {"type": "boolean", "required": field.get("required", False)}
        self.sign(siblings[name])

    def tighten(self):
        limits = {"string": "maxLength", "array": "maxItems", "number": "maximum"}
        siblings, name, _ = self.pick(lambda field: field.get("type") in limits)
        siblings[name][limits[siblings[name]["type"]]] = 40
        self.sign(siblings[name])

    def add_enum(self):
        siblings, name, _ = self.pick(lambda field: field.get("type") == "string" and "enum" not in field)
        siblings[name]["enum"] = [self.word(), self.word()]

    def remove_enum_value(self):
        siblings, name, _ = self.pick(lambda field: len(field.get("enum", ())) > 1)
        values = siblings[name]["enum"]
        values.pop(0 if isinstance(values, list) else next(iter(values)))

    def move(self):
        fields = self.files["Cover"]["fields"]
        if len(fields) > 1:
            name = self.random.choice(list(fields))
            self.files["Mooring"]["fields"][name] = fields.pop(name)

    def extract_data_type(self):
        siblings, name, _ = self.pick(lambda field: field.get("fields"), ["Mooring", "Hull"])
        title = self.word()
        if siblings[name]["fields"]:
            self.files[title] = {"kind": "datatype", "title": title, "fields": siblings[name]["fields"]}
            siblings[name] = {"ref": title}

    def repeat_in_another_group(self):
        name = self.random.choice(["phone", "berth"])
        self.files["Cover"]["fields"][name] = {"type": "string", "maxLength": 9, "description": self.word()}

    def detach(self):
        owners = self.files["Owners"]
        owners["fieldgroups"] = ["Mooring"]
        cover = self.files["Cover"]["fields"]
        if "broker" in cover and "broker" not in self.files["Mooring"]["fields"]:
            self.follow("_tenant.broker", None)
        if max(cover) != "broker" and self.random.random() < 0.5:
            owners["fieldgroups"].append({"ref": "Cover", "only": [f"_tenant.{max(cover)}"]})

    def change_primary_identity(self):
        identities = self.files["Owners"]["identities"]
        chosen = self.random.choice(list(identities.values()) or [{}])
        if chosen.get("primary"):
            chosen["namespace"] = "ECID"
        for entry in identities.values():
            entry["primary"] = entry is chosen

    def change_table_key(self):
        table = self.files["Invoices"]
        table.update(self.random.choice([{"primary_key": ["payer"]}, {"version_field": "sent"}]))

    def change_behavior(self):
        table = self.files["Invoices"]
        table.update(behavior="time-series", timestamp_field="sent", primary_key=[table["primary_key"][0], "sent"])

    def change_class(self):
        self.files["Guests"]["class"] = EVENT

    def disable_profile(self):
        self.files["Owners"].pop("profile", None)

    def change_mapper(self):
        self.files["ledger"]["json_schema"]["properties"] = {self.word(): {"type": "string"}}

    def delete(self):
        title = self.random.choice(["Guests", "Invoices", "Cover", "Hull"])
        definition = self.files[title]
        if self.random.random() < 0.5 and "own" not in str(definition):
            self.files[title] = {"kind": definition["kind"], "title": definition["title"]}
        self.files[title]["absent"] = True

    def retitle(self):
        """Retitle a resource that has no other edit, so that it can be recognised."""
        deployed = self.random.choice(DEPLOYED[:3])
        old, new = deployed["title"], f"{deployed['title']} {self.word()}"
        if self.files[old] == deployed:
            for key, definition in self.files.items():
                self.files[key] = _with_text_replaced(definition, old, new)

    def add_field(self):
        siblings, _, _ = self.pick()
        siblings[self.word()] = {"type": "date", "title": self.word()}

    def describe(self):
        siblings, name, _ = self.pick()
        siblings[name]["description"] = self.word()

    def add_enum_value(self):
        siblings, name, _ = self.pick(lambda field: isinstance(field.get("enum"), list))
        siblings[name]["enum"].append(self.word())

    def add_display_text(self):
        _, _, path = self.pick(lambda field: field.get("type") in ("string", "boolean"), ["Mooring"])
        if path != "spare":
            self.files["Owners"]["display"][path] = {"title": self.word()}


#: Each edit, with how often it is drawn.
BLOCKED = {
    Editor.remove: 5,
    Editor.rename: 5,
    Editor.retype: 5,
    Editor.tighten: 4,
    Editor.add_enum: 2,
    Editor.remove_enum_value: 2,
    Editor.move: 1,
    Editor.extract_data_type: 2,
    Editor.repeat_in_another_group: 2,
    Editor.detach: 2,
    Editor.change_primary_identity: 2,
    Editor.change_table_key: 1,
    Editor.change_behavior: 1,
    Editor.change_class: 1,
    Editor.disable_profile: 1,
    Editor.change_mapper: 1,
    Editor.delete: 2,
    Editor.retitle: 2,
}
HARMLESS = [Editor.add_field, Editor.describe, Editor.add_enum_value, Editor.add_display_text]


def _walk(parent, prefix):
    fields = parent.get("fields", {})
    for name, field in fields.items():
        yield fields, name, prefix + name
        yield from _walk(field, f"{prefix}{name}.")
        yield from _walk(field.get("items", {}), f"{prefix}{name}[*].")


def _with_text_replaced(value, old, new):
    if isinstance(value, dict):
        return {key: _with_text_replaced(item, old, new) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_text_replaced(item, old, new) for item in value]
    return new if value == old else value
