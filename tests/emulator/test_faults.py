import httpx
import pytest

from schemasync.emulator import Fault, serve
from schemasync.errors import ConfigError
from tests.emulator.api import REGISTRY, Api, group_body, ok

STATUSES = {"429": 429, "500": 500, "502": 502, "503": 503, "504": 504, "403": 403, "html": 502, "timeout": 504}


@pytest.mark.parametrize("when", ["before", "after"])
@pytest.mark.parametrize("kind", STATUSES)
def test_a_fault_comes_before_or_after_the_write(emulator, api, kind, when):
    emulator.inject(Fault(kind, when, seconds=0))
    assert api.create("fieldgroups", group_body("Loyalty")).status_code == STATUSES[kind]
    assert api.titles("fieldgroups") == (["Loyalty"] if when == "after" else [])


def test_a_fault_picks_its_requests(emulator, api):
    emulator.inject(Fault.parse("429-retry-after,method=get,path=/schemas,skip=1,times=2,seconds=7"))
    api.schema("Members")
    responses = [api.listing(kind) for kind in ("classes", *["schemas"] * 4)]
    assert [response.headers.get("Retry-After") for response in responses] == [None, None, "7", "7", None]
    assert emulator.faults.pending() == []


@pytest.mark.parametrize(
    "spec",
    [
        "418",
        "500,when=during",
        "500,times=0",
        "500,skip=x",
        "500,colour=red",
        "500,target=A",
        "unlisted,times=2",
        "hidden-field",
        "page-gap,page_size=0",
    ],
)
def test_a_bad_fault_is_explained(spec):
    with pytest.raises(ConfigError, match="fault"):
        Fault.parse(spec)


def test_connections_drop_and_stall_over_http(emulator, api):
    emulator.inject(Fault("drop"))
    with pytest.raises(ConnectionError):
        api.listing("schemas")
    with serve(emulator) as server, Api(url=server.url) as remote:
        emulator.inject(Fault("drop", "after"))
        with pytest.raises(httpx.TransportError):
            remote.group("Loyalty")
        assert remote.titles("fieldgroups") == ["Loyalty"]
        emulator.inject(Fault("timeout"))
        with pytest.raises(httpx.ReadTimeout):
            remote.get(f"{REGISTRY}/stats", timeout=httpx.Timeout(5, read=0.05))


@pytest.mark.parametrize(("when", "statuses"), [("before", [401, 401]), ("after", [200, 401])])
def test_an_expired_token_stays_expired(emulator, api, when, statuses):
    emulator.inject(Fault("expire-token", when))
    assert [api.listing("schemas").status_code for _ in statuses] == statuses
    api.headers["Authorization"] = "Bearer fresh"
    assert api.listing("schemas").status_code == 200


def test_a_cursor_repeats_even_on_a_short_list(emulator, api):
    emulator.inject(Fault("repeat-cursor"))
    api.schema("Members")
    cursor = ok(api.listing("schemas"))["_page"]["next"]
    assert ok(api.listing("schemas", start=cursor))["_page"]["next"] == cursor is not None
    assert ok(api.listing("schemas"))["_page"]["next"] is None
