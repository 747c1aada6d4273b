"""A small model, valid records for it, and ways to check them."""

import json
from copy import deepcopy

import schemasync
from schemasync.records.checker import check_files
from schemasync.records.schema import RecordSchema
from schemasync.workflows.view import view_of
from tests.support import EVENT, NS, PROFILE, PROJECT_FILE

MODEL = """
kind: fieldgroup
title: Member Details
classes: [https://ns.adobe.com/xdm/context/profile]
fields:
  loyaltyId: {type: string, minLength: 2, maxLength: 8}
  note: string
  points: int
  level: {type: int, minimum: 1, maximum: 5}
  visits: long
  balance: number
  active: boolean
  joinedOn: date
  seenAt: date-time
  tier: {type: string, enum: [gold, silver]}
  channel: {type: string, suggestions: {web: Web}}
  country: {type: string, pattern: "^[A-Z]{2}$"}
  site: {type: string, format: uri}
  device: string
  tags: {type: array, items: string, maxItems: 2}
  scores: {type: map, values: int}
  cards:
    type: array
    items:
      type: object
      fields:
        number: {type: string, required: true}
        limit: number
  address:
    type: object
    fields:
      city: {type: string, required: true, default: Oslo}
      zip: string
---
kind: schema
title: Members
class: https://ns.adobe.com/xdm/context/profile
fieldgroups: [Member Details]
identities:
  _tenant.loyaltyId: {namespace: Email, primary: true}
  _tenant.device: {namespace: ECID}
---
kind: fieldgroup
title: Visit Details
classes: [https://ns.adobe.com/xdm/context/experienceevent]
fields:
  page: string
  seconds: int
  links: {type: array, items: {type: object, fields: {text: string}}}
---
kind: schema
title: Visits
class: https://ns.adobe.com/xdm/context/experienceevent
fieldgroups: [Visit Details]
---
kind: relational
title: stock
behavior: time-series
fields:
  sku: {type: string, required: true}
  counted_at: {type: date-time, required: true}
  revision: {type: long, required: true}
  units: int
primary_key: [sku, counted_at]
version_field: revision
timestamp_field: counted_at
"""
ECID = "1234567890" * 3 + "12345678"
MEMBER = {
    "_acme": {
        "loyaltyId": "L-1",
        "note": "hello",
        "points": 10,
        "level": 2,
        "visits": 2**40,
        "balance": 1.5,
        "active": True,
        "joinedOn": "2024-02-29",
        "seenAt": "2025-01-01T10:00:00.123+01:00",
        "tier": "gold",
        "channel": "not suggested",
        "country": "NO",
        "site": "https://example.com/",
        "device": ECID,
        "tags": ["a"],
        "scores": {"golf": 3},
        "cards": [{"number": "1"}, {"number": "2", "limit": 5}],
        "address": {"city": "Bergen", "zip": "5003"},
    }
}
ABSENT = object()


def write_shop(workspace):
    """Write the model, and a library with as much of Adobe's two classes as it needs."""
    entry = {"type": "object", "properties": {"xdm:id": {"type": "string"}, "xdm:primary": {"type": "boolean"}}}
    identity_map = {"type": "object", "meta:xdmType": "map", "additionalProperties": {"type": "array", "items": entry}}
    event_fields = {"xdm:timestamp": {"type": "string", "format": "date-time"}, "xdm:identityMap": identity_map}
    folder = workspace.root / "xdm" / "components"
    folder.mkdir(parents=True)
    for class_id, behavior, fields in [(PROFILE, "record", {}), (EVENT, "time-series", event_fields)]:
        document = {"$id": class_id, "type": "object", "meta:extends": [f"{NS}/xdm/data/{behavior}"]}
        document["properties"] = {"@id": {"type": "string"}, **fields}
        (folder / f"{behavior}.schema.json").write_text(json.dumps(document))
    workspace.configure(f"xdm_library: xdm\n{PROJECT_FILE}")
    workspace.write(MODEL)


def member(**changes):
    record = deepcopy(MEMBER)
    fields = record["_acme"] | changes
    return {"_acme": {name: value for name, value in fields.items() if value is not ABSENT}}


def visit(number=0, **fields):
    own = {"page": "home", "links": [{"text": "a"}, {"text": "b"}]} | fields
    return {"_id": f"v{number}", "timestamp": "2025-01-01T00:00:00Z", "_acme": own}


def lines(records):
    return "".join(f"{json.dumps(record, ensure_ascii=False)}\n" for record in records)


def found(report):
    """Each finding's path and cause, with the level of those that are not errors."""
    summaries = []
    for finding in report.findings:
        level = () if finding.level == "error" else (finding.level,)
        summaries.append((finding.path, finding.cause, *level))
    return sorted(summaries)


def record_schema(root, title):
    view = view_of(schemasync.load(root))
    ref = view.find_schema(title)
    return RecordSchema.of(view.graph([ref]), ref)


class Checker:
    """Checks records, text or bytes against one schema."""

    def __init__(self, schema, folder):
        self.schema = schema
        self.folder = folder

    def __call__(self, content, **options):
        if isinstance(content, list):
            content = lines(content)
        if isinstance(content, str):
            content = content.encode()
        (self.folder / "data").write_bytes(content)
        return check_files(self.schema, ["data"], folder=self.folder, **options)
