"""Reading a sandbox costs requests by the page, not by the resource."""

import threading
from collections import Counter

import pytest

from schemasync.observing.observation import Observer
from schemasync.platform.registry import Registry
from tests.acceptance.definitions import PERSON, deploy, group, members, primary, schema, write
from tests.planning.live_documents import STRING, defined, id_of, live_group, live_schema, load, tenant


def requests_to_plan(workspace, count):
    """Every field group loses a field, and every schema gains an identity and a standard field group."""
    numbers = range(1, count + 1)
    load(workspace, *(live_group(f"G{n}", n, **defined(own=tenant(id=STRING, old=STRING))) for n in numbers))
    load(workspace, *(live_schema({"$ref": id_of("mixins", n)}, title=f"S{n}", number=n) for n in numbers))
    groups = [group(f"G{n}", "id: string") for n in numbers]
    write(workspace, *groups, *(schema(f"S{n}", f"G{n}", PERSON, identities=primary("id")) for n in numbers))
    workspace.emulator.requests.clear()
    assert Counter(step.stage for step in workspace.plan().steps) == {1: count, 2: count, 3: count}
    return Counter(
        request.path.partition("/schemaregistry/")[2] or request.path for request in workspace.emulator.requests
    )


def test_requests_grow_with_pages_and_not_with_resources(workspace):
    few, many = requests_to_plan(workspace, 2), requests_to_plan(workspace, 301)

    assert set(few.values()) == {1}
    assert sum(path.startswith("global/") for path in few) == 2
    assert many - few == {"tenant/fieldgroups": 1, "tenant/schemas": 1}


def test_a_plan_without_changes_reads_only_the_listings(workspace):
    deploy(workspace, group("Loyalty", "id: string"), members("Loyalty", PERSON, identities=primary("id")))

    workspace.plan()

    paths = {request.path.rpartition("/")[2] for request in workspace.emulator.requests if request.method == "GET"}
    assert paths == {"stats", "classes", "datatypes", "fieldgroups", "schemas", "descriptors"}


@pytest.mark.parametrize(
    ("fields", "needs_catalog"), [("id: string", True), ("id: string, old: string, new: int", False)]
)
def test_catalog_is_read_during_a_long_listing_only_if_an_edit_needs_it(workspace, monkeypatch, fields, needs_catalog):
    deploy(workspace, group("Loyalty", "id: string, old: string"), members("Loyalty"))
    workspace.ingest("Members")
    load(workspace, *(live_schema(title=f"S{n}", number=n) for n in range(1, 602)))
    write(workspace, group("Loyalty", fields), members("Loyalty"))
    has_foreseen, asked_early = threading.Event(), []
    list_collection, foresee = Registry.list, Observer.foresee

    def slow_listing(self, collection):
        yield from list_collection(self, collection)
        assert collection != "schemas" or has_foreseen.wait(30)

    def recording(*arguments):
        facts = foresee(*arguments)
        asked_early.extend(request for request in workspace.emulator.requests if "/catalog/" in request.path)
        has_foreseen.set()
        return facts

    monkeypatch.setattr(Registry, "list", slow_listing)
    monkeypatch.setattr(Observer, "foresee", recording)
    workspace.emulator.requests.clear()

    plan = workspace.plan()

    assert plan.blocked == bool(asked_early) == needs_catalog
    assert asked_early == [request for request in workspace.emulator.requests if "/catalog/" in request.path]
