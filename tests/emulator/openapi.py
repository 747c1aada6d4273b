"""Holds requests and replies against Adobe's OpenAPI descriptions of the Schema Registry and Catalog.

description = load_description(shared_data / "openapi")
assert description.check_request("GET", path, query, headers) == []
"""

import json
import re
from functools import cache
from urllib.parse import parse_qsl, unquote

import yaml
from jsonschema import Draft4Validator

FILES = {"/data/foundation/schemaregistry": "schema-registry.yaml", "/data/foundation/catalog": "catalog.yaml"}


@cache
def load_description(folder):
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return Description({base: yaml.load((folder / name).read_bytes(), loader) for base, name in FILES.items()})


class Description:
    """Both checks return their findings as lines of text, so that a caller can excuse the known ones."""

    def __init__(self, documents):
        # Through JSON, so that status codes are strings whichever way the YAML wrote them.
        self._documents = json.loads(json.dumps(documents, default=str))

    def covers(self, path):
        """False for the token service, namespaces, sandboxes and the mapper, which these files do not describe."""
        return any(path.startswith(base) for base in self._documents)

    def check_request(self, method, path, query="", headers=(), body=None):
        """`path` may be percent-encoded or not. `query` is text, bytes or a mapping; `body` is JSON, parsed or not."""
        document, operation, parameters = self._find(method, path)
        if operation is None:
            return [f"{method} {path} is not described"]
        query = query.decode() if isinstance(query, bytes) else query
        pairs = parse_qsl(query, keep_blank_values=True) if isinstance(query, str) else list(dict(query).items())
        body = json.loads(body or "null") if isinstance(body, bytes | str) else body
        known = {item["name"]: item for item in parameters if item["in"] == "query"}
        sent = {"header": {name.lower() for name in dict(headers)}, "query": {name.lower() for name, _ in pairs}}
        findings = [
            f"{item['in']} {item['name']} is missing"
            for item in parameters
            if item.get("required") and item["in"] in sent and item["name"].lower() not in sent[item["in"]]
        ]
        for name, value in pairs:
            if name not in known:
                findings.append(f"query {name} is not described")
                continue
            # Swagger 2 has the type on the parameter itself, OpenAPI 3 under its schema.
            schema = known[name].get("schema") or {"type": known[name]["type"]}
            numeric = schema.get("type") in ("integer", "number") and re.fullmatch(r"-?\d+", str(value))
            findings += validate(document, schema, int(value) if numeric else value, f"query {name}")
        holder = operation.get("requestBody") or next((item for item in parameters if item["in"] == "body"), None)
        if holder is None:
            return findings + ([] if body is None else ["a body is not described"])
        return findings + validate(document, schema_of(document, holder), body, "body")

    def check_reply(self, method, path, status, body):
        document, operation, _ = self._find(method, path)
        if operation is None:
            return [f"{method} {path} is not described"]
        if str(status) not in operation["responses"]:
            return [f"status {status} is not described"]
        return validate(document, schema_of(document, operation["responses"][str(status)]), body, "reply")

    def _find(self, method, path):
        for base, document in self._documents.items():
            for template, item in document["paths"].items():
                # A decoded $id has slashes of its own, but only the last parameter of a path can be one.
                pattern = re.sub(r"\{\w+\}", "[^/]+", re.sub(r"\{\w+\}$", "(?:https?://.+|[^/]+)", template))
                if method.lower() in item and re.fullmatch(f"{base}{pattern}/?", unquote(path)):
                    operation = item[method.lower()]
                    parameters = item.get("parameters", []) + operation.get("parameters", [])
                    return document, operation, [follow(document, parameter) for parameter in parameters]
        return None, None, []


def follow(document, node):
    while isinstance(node.get("$ref"), str):
        steps, node = node["$ref"].split("/")[1:], document
        for step in steps:
            node = node[step]
    return node


def schema_of(document, holder):
    holder = follow(document, holder)
    return holder.get("content", {}).get("application/json", holder).get("schema", {})


def validate(document, schema, value, label):
    root = {"allOf": [schema], **{key: document[key] for key in ("definitions", "components") if key in document}}
    return [
        f"{'/'.join([label, *map(str, error.absolute_path)])}: {error.message[-160:]}"
        for error in Draft4Validator(root).iter_errors(value)
    ]
