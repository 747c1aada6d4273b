import json

import pytest

from tests.acceptance.definitions import absent, deploy, group, mapper, members, write
from tests.planning.live_documents import settle
from tests.support import SANDBOX

MODEL = [group("Loyalty", "id: string"), members()]
SHAPE = {"title": "Order", "type": "object", "properties": {"id": {"type": "string"}}}
SOURCES = {
    "schema": {"schema": "Members"},
    "json_schema": {"json_schema": SHAPE},
    "file": {"file": "../upload.json"},
    "sample_id": {"sample_id": "sample1"},
}


@pytest.fixture
def sources(workspace):
    (workspace.root / "upload.json").write_text(json.dumps(SHAPE | {"title": "Upload"}))
    workspace.emulator.add_sample({"id": 1}, SANDBOX, sample_id="sample1")
    return workspace


def live_mappers(workspace):
    with workspace.sandbox() as sandbox:
        return sandbox.mappers.list()


@pytest.mark.parametrize("source", SOURCES.values(), ids=SOURCES)
def test_a_rerun_makes_no_second_copy(sources, source):
    write(sources, *MODEL, mapper("output", **source))

    plan = settle(sources)
    sources.apply(plan)
    sources.apply()

    assert len(live_mappers(sources)) == 1


def test_all_sources_live_side_by_side_behind_pages_of_other_mappers(sources):
    with sources.sandbox() as sandbox:
        for number in range(105):
            sandbox.mappers.create({"jsonSchema": {"title": f"Other {number}"}})
    write(sources, *MODEL, *(mapper(name, **source) for name, source in SOURCES.items()))

    settle(sources)

    assert len(live_mappers(sources)) == 109


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (SOURCES["json_schema"], mapper("output", json_schema=SHAPE | {"properties": {}})),
        (SOURCES["schema"], mapper("output", sample_id="sample1")),
        (SOURCES["schema"], absent("mapper", "output")),
    ],
    ids=["edited", "another source", "absent"],
)
def test_a_mapper_cannot_change_or_go(sources, before, after):
    deploy(sources, *MODEL, mapper("output", **before))
    write(sources, *MODEL, after)

    assert [(change.rule, change.verdict) for change in sources.plan().changes] == [("change-mapper", "blocked")]


def test_an_edit_to_its_schema_leaves_a_mapper_alone(workspace):
    deploy(workspace, *MODEL, mapper("output", schema="Members"))
    retitled = members(previous_titles=["Members"]) | {"title": "Club"}
    write(workspace, group("Loyalty", "id: string, tier: int"), retitled, mapper("output", schema="Club"))

    assert {step.kind for step in settle(workspace).steps} == {"fieldgroup", "schema"}


def test_without_a_mapper_in_the_files_there_is_no_mapper_call(workspace):
    write(workspace, *MODEL)

    settle(workspace)

    assert not any("/conversion/" in request.path for request in workspace.emulator.requests)


def test_a_live_mapper_cannot_be_made_absent(workspace):
    workspace.write("kind: mapper\ntitle: M\njson_schema: {type: object}")
    workspace.apply()
    workspace.edit("title: M", "title: M\nabsent: true")

    assert [(change.rule, change.verdict) for change in workspace.plan().changes] == [("change-mapper", "blocked")]


def test_an_edited_mapper_that_cannot_be_traced_is_noted(workspace):
    workspace.write("kind: mapper\ntitle: M\njson_schema: {a: 1}")
    workspace.apply()
    workspace.edit("a: 1", "a: 2")

    assert [note.message for note in workspace.plan().notes] == [
        '"M" is a new mapper, beside 1 that no file stands for'
    ]
