"""A sandbox as each of the two clients sees it, in terms that hold no tenant and no generated id."""

import json
import re

from aepp import schemamanager


def succeed(workspace, *arguments):
    result = workspace.run(*arguments)
    assert result.exit_code == 0, result.output
    return result.stdout


def read_json(workspace, *arguments):
    return json.loads(succeed(workspace, *arguments, "--format", "json"))


def assert_in_sync(workspace):
    workspace.emulator.requests.clear()
    plan = read_json(workspace, "plan")
    assert (plan["changes"], plan["steps"], plan["unmanaged"]) == ([], [], []), plan
    succeed(workspace, "apply", "--yes")
    assert workspace.writes() == []


def contents(workspace):
    """Every live resource's resulting fields and descriptors, by title."""
    found = {}
    for entry in read_json(workspace, "list")["resources"]:
        description = read_json(workspace, "describe", entry["id"])
        found[entry["title"]] = description | {
            "id": None,
            "differs": None,
            "includes": sorted(description["includes"]),
            "fields": {field["path"]: field for field in description["fields"]},
            "descriptors": sorted(description["descriptors"], key=repr),
        }
    return found


def our_types(workspace, title):
    """An array counts as its items and a map as a leaf, which is all that aepp's table tells of them."""
    return {
        field["path"].replace("[*]", "[]") + "[]" * field["type"].startswith("array"): (
            field["type"].removeprefix("array of ").split()[0]
        )
        for field in read_json(workspace, "describe", title)["fields"]
        if "{*}" not in field["path"]
    }


def aepp_types(config, schema_id):
    """In our notation. aepp marks an array of objects with []{}, and calls its type either array or object."""
    table = schemamanager.SchemaManager(schema_id, config=config).to_dataframe()
    return {
        re.sub(r"^_acme\b", "_tenant", path.replace("{}", "")): "object" if path.endswith("{}") else kind
        for path, kind in zip(table["path"], table["xdmType"], strict=True)
        if path != "_acme"
    }
