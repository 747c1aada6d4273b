"""Definitions in one line each. Text that starts with a bracket is YAML, and so are the fields."""

import json

import yaml

from tests.support import NS, PROFILE

PERSON = f"{NS}/xdm/context/profile-person-details"
IDENTITY_MAP = f"{NS}/xdm/context/identitymap"


def define(kind, title, fields=None, **keys):
    keys |= {"fields": f"{{{fields}}}"} if fields else {}
    parsed = {key: yaml.safe_load(value) if str(value)[0] in "{[" and isinstance(value, str) else value
              for key, value in keys.items()}  # fmt: skip
    return {"kind": kind, "title": title, **parsed}


def datatype(title, fields=None, **keys):
    return define("datatype", title, fields, **keys)


def group(title, fields=None, **keys):
    return define("fieldgroup", title, fields, **keys)


def custom_class(title, fields=None, **keys):
    return define("class", title, fields, **keys)


def table(title, fields, **keys):
    return define("relational", title, fields, **keys)


def mapper(title, **keys):
    return define("mapper", title, **keys)


def schema(title, *groups, base=PROFILE, **keys):
    return define("schema", title, fieldgroups=list(groups), **{"class": base}, **keys)


def members(*groups, **keys):
    """The schema that cases put into a state, unless they name another."""
    return schema("Members", *(groups or ["Loyalty"]), **keys)


def only(ref, *paths):
    return {"ref": ref, "only": list(paths)}


def primary(name, namespace="Email"):
    return {f"_tenant.{name}": {"namespace": namespace, "primary": True}}


def absent(kind, title):
    return define(kind, title, absent=True)


def as_file(definitions):
    return "\n---\n".join(map(json.dumps, definitions)) + "\n"


def overlay(before, edits):
    """`before`, with each edit in the place of the definition of its kind that has its title, or had it."""
    replaced = set()
    for edit in edits:
        replaced.update((edit["kind"], title) for title in (edit["title"], *edit.get("previous_titles", ())))
    return [old for old in before if (old["kind"], old["title"]) not in replaced] + list(edits)


def write(workspace, *definitions):
    workspace.write(as_file(definitions))


def deploy(workspace, *definitions):
    """Leaves the emulator's record of requests empty."""
    write(workspace, *definitions)
    workspace.apply(allow=["enable-profile", "possible-retitle"])
    workspace.emulator.requests.clear()
