import re
from pathlib import Path

import pytest

from schemasync.kinds import EXTERNAL_KINDS
from schemasync.planning.plan import Plan
from schemasync.reports.comment import LIMIT
from schemasync.workflows.description import Description
from schemasync.workflows.drift import Drift
from schemasync.workflows.list_ import Listing

PAGE = (Path(__file__).parents[2] / "docs" / "reports.md").read_text(encoding="utf-8")


def documented(model):
    """The keys in the first column of the table under the model's heading."""
    section = re.search(rf"^#### {model}\n(.*?)(?=^#|\Z)", PAGE, re.MULTILINE | re.DOTALL)
    cells = re.findall(r"^\| (.*?) \|", section[1] if section else "", re.MULTILINE)
    return set(re.findall(r"`(\w+)`", " ".join(cells)))


@pytest.mark.parametrize("model", [Plan, Drift, Listing, Description])
def test_the_page_names_every_key_and_no_other(model):
    schema = model.model_json_schema()
    for part in (schema, *schema["$defs"].values()):
        keys = set(part["properties"])
        if "document" in keys:
            keys = keys - {"document"} | EXTERNAL_KINDS.keys()
        assert documented(part["title"]) == keys, part["title"]


def test_the_page_gives_the_size_limit():
    assert f"{LIMIT:,}" in PAGE
