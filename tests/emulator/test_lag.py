from schemasync.emulator import Emulator, Lag
from tests.emulator.api import Api, code, ok

RETITLE = {"op": "replace", "path": "/title", "value": "New"}


def test_lag_counted_in_reads(emulator, api):
    emulator.lag = Lag(listing=1, lookup=2, stale=1, unit="reads")
    schema = api.schema("Old")
    assert [api.titles("schemas") for _ in range(2)] == [[], ["Old"]]
    assert [code(api.read(schema)), code(api.change(schema, RETITLE))] == ["1012-404"] * 2
    ok(api.change(schema, RETITLE))
    assert [ok(api.read(schema))["title"] for _ in range(2)] == ["Old", "New"]


def test_lag_counted_in_seconds():
    moments = [0]
    api = Api(Emulator(lag=5, clock=lambda: moments[-1]))
    schema = api.schema("Old")
    assert (api.titles("schemas"), code(api.read(schema))) == ([], "1012-404")
    moments.append(5)
    ok(api.change(schema, RETITLE))
    assert api.titles("schemas") == ["Old"]
    moments.append(10)
    assert api.titles("schemas") == ["New"]


def test_a_number_sets_every_kind_of_lag():
    assert Emulator(lag=5).lag == Lag(5, 5, 5, "seconds", union=5)
