import pytest

from tests.emulator.api import (
    EVENT,
    NS,
    ok,
)


def seed(emulator, titles):
    emulator.load([{"$id": f"{NS}/acme/mixins/{index}", "title": title} for index, title in enumerate(titles)])


def pages(api, kind="fieldgroups", **params):
    found, start = [], ""
    while start is not None:
        page = ok(api.listing(kind, "xed-id", start=start, **params))
        found.append([item["title"] for item in page["results"]])
        start = page["_page"]["next"]
    return found


@pytest.mark.parametrize("orderby", ["", "title", "-title", "$id", "title,version"])
def test_pages_hold_300_whatever_the_limit_and_miss_nothing(emulator, api, orderby):
    titles = [f"Group {index:03} & é" for index in range(650)]
    seed(emulator, titles)
    found = pages(api, limit=500, orderby=orderby)
    assert list(map(len, found)) == [300, 300, 50]
    assert sorted(title for page in found for title in page) == titles


def test_ties_stay_on_one_page_and_an_empty_title_is_no_cursor(emulator, api):
    seed(emulator, ["", "a", "b", "b", "b", "c"])
    assert pages(api, limit=1, orderby="title") == [["", "a"], ["b", "b", "b"], ["c"]]


def test_start_zero_looks_like_an_empty_registry(emulator, api):
    seed(emulator, ["a"])
    assert api.titles("fieldgroups", start=0) == []


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("title==People", ["People"]),
        ("title!=People", ["Events"]),
        ("title~^Ev", ["Events"]),
        ("title>F", ["People"]),
        ("required", ["Events"]),
        (f"meta:extends=={NS}/xdm/data/record", ["People"]),
        (["title==People", "required"], []),
        (f"title==Events,meta:class=={EVENT}", ["Events"]),
    ],
)
def test_filters(api, condition, expected):
    api.schema("People")
    api.schema("Events", base=EVENT)
    assert api.titles("schemas", property=condition) == expected


@pytest.mark.parametrize("params", [{"limit": 501}, {"limit": "x"}, {"property": "title~("}, {"property": "==x"}])
def test_a_bad_query_is_refused(api, params):
    assert api.listing("schemas", **params).status_code == 400
