import json

import pytest

from schemasync.errors import PlatformError
from schemasync.kinds import KIND_NOUNS
from schemasync.platform.catalog import Catalog
from tests.support import PROFILE


def test_list_takes_a_kind_and_a_search(example):
    def listed(*arguments):
        return [
            entry["title"]
            for entry in json.loads(example.run("list", *arguments, "--format", "json").stdout)["resources"]
        ]

    assert listed("fieldgroups", "--search", "STORE") == ["Store Details"]
    assert listed("relational") == ["retail.products", "retail.stock_counts"]
    assert listed("class", "--standard", "--search", "profile") == ["XDM Individual Profile"]
    assert len(listed("mapper")) == 2


MODEL = f"""
kind: datatype
title: Badge
fields: {{code: string}}
---
kind: datatype
title: Spare
fields: {{code: string}}
---
kind: fieldgroup
title: Crew
fields: {{badge: {{ref: Badge}}}}
---
kind: schema
title: Sailors
class: {PROFILE}
fieldgroups: [Crew]
---
kind: schema
title: Cooks
class: {PROFILE}
fieldgroups: [Crew]
"""


@pytest.fixture
def crew(served):
    served.write(MODEL)
    served.apply()
    return served


def usage(workspace):
    listing = json.loads(workspace.run("list", "--usage", "--format", "json").stdout)
    return {entry["title"]: entry["usage"] for entry in listing["resources"]}


def test_a_component_takes_the_strictest_state_of_its_schemas(crew):
    assert set(usage(crew).values()) == {"free"}
    crew.ingest("Cooks", data=False)
    assert usage(crew) == {"Badge": "bound", "Crew": "bound", "Cooks": "bound", "Sailors": "free", "Spare": "free"}
    crew.ingest("Sailors", name="Muster")
    assert usage(crew) == {"Badge": "locked", "Crew": "locked", "Cooks": "bound", "Sailors": "locked", "Spare": "free"}
    assert 'used by "Sailors": its dataset "Muster" holds data' in crew.run("list", "datatypes", "--usage").stdout


def test_lock_always_locks_what_a_schema_uses(crew):
    crew.configure("environments: {dev: {sandbox: dev, lock: always}}")
    assert [title for title, state in usage(crew).items() if state != "locked"] == ["Spare"]


def test_an_unreadable_catalog_means_locked(crew, monkeypatch):
    def refuse(catalog, expected):
        raise PlatformError("Forbidden.", status=403)

    monkeypatch.setattr(Catalog, "datasets", refuse)
    assert usage(crew)["Badge"] == "locked"
    assert "note: Catalog could not be read" in crew.run("list", "--usage").stdout


def test_profile_locks_a_schema(example):
    assert usage(example)["Loyalty Members"] == "locked"


def test_the_help_names_every_kind(workspace):
    text = workspace.run("list", "--help").stdout
    assert [kind for kind in KIND_NOUNS if kind not in text] == []
