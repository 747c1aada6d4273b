"""What users can rely on, as sets of one-line facts. An addition only adds facts; a removal takes some away."""

import dataclasses
import inspect
import io
import json

import click
import pydantic
from werkzeug.test import Client

import schemasync
import schemasync.emulator
from schemasync.cli import cli
from tests.compatibility.released import FIXTURES, HEADERS, REGISTRY, Copy

# What lies under these keys is the user's or Adobe's, not a part of the report's format.
FOREIGN_KEYS = ("body", "patch", "result", "content", "schemas", "attributes", "values", "mapper")


def commands(folder):
    return set(_command_facts("schemasync", cli))


def _command_facts(name, command):
    yield name
    arguments = [parameter for parameter in command.params if isinstance(parameter, click.Argument)]
    for position, argument in enumerate(arguments, 1):
        yield from _parameter_facts(f"{name} argument {position}", argument)
    for option in command.params:
        if isinstance(option, click.Option):
            for flag in option.opts + option.secondary_opts:
                yield f"{name} {flag} " + ("is a switch" if option.is_flag else "takes a value")
                yield from _parameter_facts(f"{name} {flag}", option)
    if isinstance(command, click.Group):
        context = click.Context(command)
        for child in command.list_commands(context):
            yield from _command_facts(f"{name} {child}", command.get_command(context, child))


def _parameter_facts(name, parameter):
    yield name
    if not parameter.required:
        yield f"{name} is optional"
    if parameter.multiple or parameter.nargs == -1:
        yield f"{name} repeats"
    for choice in getattr(parameter.type, "choices", ()):
        yield f"{name} accepts {choice}"


def json_keys(folder):
    """Run every command that prints JSON, in states that show each kind of object in the reports."""
    project, earlier = Copy(folder / "project").restore(), Copy(folder / "earlier")
    reports = [
        ("show", project.report("show", FIXTURES / "additive/plan.json")),
        ("list", project.report("list")),
        ("list --standard", project.report("list", "--standard")),
        ("describe", project.report("describe", "Readers")),
    ]
    project.use_files_of("approved")
    project.edit("  code: string\n", "  code: string\n  opened: date\n")
    project.edit("title: library.books", "title: library.titles")
    project.edit("  email: string\n", "  email: string\n  level: {type: string, required: true}\n")
    project.edit("title: Card\n", "title: Card\nprevious_titles: [Ticket]\n")
    project.edit("fieldgroups: [Reader Details]", "fieldgroups: [Reader Details]\nprofile: true")
    allow = ["--allow=remove-field", "--allow=enable-profile", "--allow=possible-retitle", "--allow=rename-field"]
    reports.append(("plan", project.report("plan", *allow, "--out", folder / "plan.json")))
    reports.append(("plan --out", json.loads((folder / "plan.json").read_bytes())))
    reports.append(("check", project.report("check", "--against", earlier.root, exit_code=3)))
    reports.append(("drift", project.report("drift", exit_code=2)))
    project.edit("[Visitor Details]", "[Visitor Details, Defined Elsewhere]")
    reports.append(("validate", project.report("validate")))
    project.edit("loans: int", "loans: no-such-type")
    reports.append(("validate", project.report("validate", exit_code=1)))
    reports.append(("plan of invalid files", project.report("plan", exit_code=1)))

    facts = set()
    for name, report in reports:
        facts.update(_key_paths(f"{name}: ", report))
    for subject in ("project", "definition"):
        schema = json.loads(project.run("json-schema", subject))
        facts.update(f"json-schema {subject}: {key}" for key in _declared_keys(schema))
    return facts


def _key_paths(path, value):
    if isinstance(value, list):
        for item in value:
            yield from _key_paths(f"{path}[]", item)
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            is_keyed_by_id = key == "descriptors" and isinstance(item, dict)
            if key not in FOREIGN_KEYS and not is_keyed_by_id:
                yield from _key_paths(f"{path}.{key}", item)


def _declared_keys(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", ())
        schema = list(schema.values())
    if isinstance(schema, list):
        for item in schema:
            yield from _declared_keys(item)


def python_names(folder):
    facts = set()
    for module in (schemasync, schemasync.emulator):
        for name in module.__all__:
            facts.update(_object_facts(f"{module.__name__}.{name}", getattr(module, name)))
    # These classes set their attributes in __init__, so only an instance shows them.
    with schemasync.emulator.Emulator() as emulator:
        instances = {
            "schemasync.emulator.Emulator": emulator,
            "schemasync.PlatformError": schemasync.PlatformError(""),
            "schemasync.InvalidFilesError": schemasync.InvalidFilesError([]),
            "schemasync.ApplyError": schemasync.ApplyError(schemasync.Outcome()),
        }
        for name, instance in instances.items():
            facts.update(f"{name}.{attribute}" for attribute in vars(instance) if not attribute.startswith("_"))
    return facts


def _object_facts(name, value):
    yield name
    if inspect.isfunction(value) or inspect.ismethod(value):
        yield from _signature_facts(name, value)
    if not inspect.isclass(value):
        return
    for base in value.__mro__[1:-1]:
        if base.__name__ in schemasync.__all__:
            yield f"{name} is a {base.__name__}"
    if issubclass(value, pydantic.BaseModel):
        yield f"{name} is a pydantic model"
        for field, info in value.model_fields.items():
            yield f"{name}.{field}"
            if not info.is_required():
                yield f"{name}({field}) is optional"
    elif inspect.isfunction(value.__init__):
        yield from _signature_facts(name, value.__init__)
    if dataclasses.is_dataclass(value):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(value) if not field.name.startswith("_"))
    for attribute in _own_attributes(value):
        yield from _object_facts(f"{name}.{attribute}", getattr(value, attribute))


def _own_attributes(kind):
    """List the public attributes and protocol methods of a class, without those that a library gives it."""
    for base in kind.__mro__:
        if base.__module__.startswith("schemasync"):
            for attribute in vars(base):
                is_public = not attribute.startswith(("_", "model_"))
                if is_public or attribute in ("__call__", "__enter__", "__iter__"):
                    yield attribute


def _signature_facts(name, function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, parameter in enumerate(parameters, 1):
        yield f"{name}({parameter.name})"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name}({parameter.name}) is argument {position}"
        if parameter.default is not parameter.empty:
            yield f"{name}({parameter.name}) is optional"


class _Prober:
    """Makes real calls, and notes the status of each. `{}` in a route stands for an id."""

    def __init__(self, emulator):
        self.facts = set()
        self._client = Client(emulator)

    def __call__(self, method, route, id="", *, accept="*/*", sandbox="local", **options):
        headers = HEADERS | {"Accept": accept, "x-sandbox-name": sandbox}
        response = self._client.open(route.format(id), method=method, headers=headers, **options)
        assert response.status_code < 300, f"{method} {route}: {response.status_code} {response.text}"
        self.facts.add(f"{method} {route} -> {response.status_code}")
        return response.get_json(force=True, silent=True)


def routes(folder):
    with schemasync.emulator.Emulator(Copy(folder / "project").restore().database) as emulator:
        probe = _Prober(emulator)
        schema_id = _probe_registry(probe)
        _probe_other_services(probe, schema_id)
    return probe.facts


def _probe_registry(probe):
    listing = "application/vnd.adobe.xed+json"
    lookup = f"{listing}; version=1"
    probe("GET", f"{REGISTRY}/stats")
    for kind in ("classes", "fieldgroups", "mixins", "datatypes", "behaviors"):
        first = probe("GET", f"{REGISTRY}/global/{kind}", accept=listing)["results"][0]
        probe("GET", f"{REGISTRY}/global/{kind}/{{}}", first["meta:altId"], accept=lookup)

    bodies = {
        "classes": {"allOf": [{"$ref": "https://ns.adobe.com/xdm/data/record"}]},
        "fieldgroups": {"meta:intendedToExtend": []},
        "mixins": {"meta:intendedToExtend": []},
        "datatypes": {"properties": {"name": {"type": "string"}}},
        "schemas": {"allOf": [{"$ref": "https://ns.adobe.com/xdm/context/profile"}]},
    }
    for kind, parts in bodies.items():
        route, body = f"{REGISTRY}/tenant/{kind}", {"title": "Probe", "description": "", "type": "object"} | parts
        id = probe("POST", route, json=body)["meta:altId"]
        probe("GET", route, accept=listing)
        probe("GET", route + "/{}", id, accept=lookup)
        probe("PUT", route + "/{}", id, json=body)
        probe("PATCH", route + "/{}", id, json=[{"op": "replace", "path": "/title", "value": "Probed"}])
        probe("DELETE", route + "/{}", id)

    schemas = probe("GET", f"{REGISTRY}/tenant/schemas", accept=listing)["results"]
    (schema,) = [schema for schema in schemas if schema["title"] == "Visitors"]
    id = schema["meta:altId"]
    exported = probe("GET", REGISTRY + "/rpc/export/{}", id, accept=lookup)
    probe("POST", REGISTRY + "/rpc/import", json=exported, sandbox="other")
    probe("GET", REGISTRY + "/rpc/auditlog/{}", id, accept=lookup)
    probe("GET", REGISTRY + "/rpc/sampledata/{}", id, accept=lookup)
    union_tag = [{"op": "add", "path": "/meta:immutableTags", "value": ["union"]}]
    probe("PATCH", REGISTRY + "/tenant/schemas/{}", id, json=union_tag)
    (union,) = probe("GET", REGISTRY + "/tenant/unions", accept=listing)["results"]
    probe("GET", REGISTRY + "/tenant/unions/{}", union["meta:altId"], accept=lookup)

    route = f"{REGISTRY}/tenant/descriptors"
    body = {
        "@type": "xdm:descriptorIdentity",
        "xdm:sourceSchema": schema["$id"],
        "xdm:sourceVersion": 1,
        "xdm:sourceProperty": "/_acme/pager",
        "xdm:namespace": "Phone",
        "xdm:property": "xdm:code",
    }
    id = probe("POST", route, json=body)["@id"]
    probe("GET", route, accept="application/vnd.adobe.xdm+json")
    probe("GET", f"{REGISTRY}/global/descriptors", accept="application/vnd.adobe.xdm+json")
    probe("GET", route + "/{}", id)
    probe("PUT", route + "/{}", id, json=body)
    probe("DELETE", route + "/{}", id)
    return schema["$id"]


def _probe_other_services(probe, schema_id):
    form = {"grant_type": "client_credentials", "client_id": "client", "client_secret": "any", "scope": "openid"}
    probe("POST", "/ims/token/v2", data=form)
    probe("POST", "/ims/token/v3", data=form)
    for route in ("/", "/sandboxes", "/sandboxes/local"):
        probe("GET", f"/data/foundation/sandbox-management{route}")

    route = "/data/foundation/catalog"
    for collection in ("dataSets", "datasets", "batches"):
        id = next(iter(probe("GET", f"{route}/{collection}")))
        probe("GET", f"{route}/{collection}/{{}}", id)
    reference = {"id": schema_id, "contentType": "application/vnd.adobe.xed+json;version=1"}
    (link,) = probe("POST", route + "/dataSets", json={"name": "Probe", "schemaRef": reference})
    id = link.removeprefix("@/dataSets/")
    probe("GET", route + "/lastBatches?dataSetId={}", id)
    probe("DELETE", route + "/dataSets/{}", id)

    route = "/data/core/idnamespace/identities"
    id = probe("POST", route, json={"name": "Probe", "code": "probe", "idType": "CROSS_DEVICE"})["id"]
    probe("GET", route)
    probe("GET", route + "/{}", id)

    route = "/data/foundation/conversion/schemas"
    id = probe("POST", route, json={"jsonSchema": {"type": "object"}})["id"]
    probe("POST", route + "/upload", data={"file": (io.BytesIO(b'{"a": 1}'), "sample.json")})
    probe("GET", route + "?start=0&limit=10")
    probe("GET", route + "/{}", id)


#: Each takes an empty folder to work in.
PARTS = {"commands": commands, "json_keys": json_keys, "python_names": python_names, "routes": routes}
