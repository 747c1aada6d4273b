"""Documents as other tools leave them in a sandbox."""

from tests.support import NS, PROFILE, SANDBOX

STRING = {"type": "string"}


def id_of(folder, number=1):
    return f"{NS}/acme/{folder}/{number:032x}"


def document(folder, title, number=1, **keys):
    return {"$id": id_of(folder, number), "meta:resourceType": folder, "title": title, "type": "object", **keys}


def tenant(**fields):
    return {"properties": {"_acme": {"type": "object", "properties": fields}}}


def defined(**definitions):
    return {"definitions": definitions, "allOf": [{"$ref": f"#/definitions/{name}"} for name in definitions]}


def live_group(title="Loyalty", number=1, **keys):
    return document("mixins", title, number, **{"meta:intendedToExtend": []} | (keys or defined(own=tenant(id=STRING))))


def live_schema(*entries, title="Members", number=1, **keys):
    return document("schemas", title, number, allOf=[*entries, {"$ref": PROFILE}], **{"meta:class": PROFILE}, **keys)


def load(workspace, *documents):
    workspace.emulator.load(documents, SANDBOX)


def settle(workspace, *allow):
    """Applies the files, checks that nothing is left to do, and returns the plan."""
    plan = workspace.plan(allow=allow)
    workspace.apply(plan)
    assert workspace.plan().changes == []
    return plan
