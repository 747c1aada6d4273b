"""`records check` on order events, against plain loops over the same file."""

import gzip
import json
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import median

from benchmarks import records_orders
from benchmarks.figures import Figure, SkippedError, at_least, at_most, expect
from benchmarks.processes import REPOSITORY, Run, python, schemasync, typical
from benchmarks.records_orders import TENANT, loosen, orders, spoil
from benchmarks.standard import LIBRARY

COUNT = 500_000
#: jsonschema would take minutes for the whole file, so its time is scaled up from the first records.
SUBSET = 10_000
MOST_MEGABYTES = 150
SCHEMA = "Purchases"

# The command line as it is, except that refused records are not a failed run.
_ALLOWING_EXIT_2 = """
from schemasync.cli import main
try:
    main()
except SystemExit as leaving:
    raise SystemExit(0 if leaving.code == 2 else leaving.code)
"""


class _Bench:
    def __init__(self, folder: Path) -> None:
        self.file = folder / "orders.json"
        self._schema = folder / "schema.json"
        self._project = REPOSITORY / "schemas.example"
        self._env = {"XDG_CACHE_HOME": str(folder / "cache")}
        schemasync("library", "update", "--from", LIBRARY, env=self._env)
        options = ("--format", "json-schema", "--tenant", TENANT, "--out", self._schema)
        schemasync("-C", self._project, "export", SCHEMA, *options, env=self._env)

    def write_lines(self, lines: Iterable[str]) -> None:
        with self.file.open("w") as file:
            file.writelines(f"{line}\n" for line in lines)

    def write_array(self, lines: Iterator[str]) -> None:
        with self.file.open("w") as file:
            file.write(f"[{next(lines)}")
            file.writelines(f", {line}" for line in lines)
            file.write("]")

    def repeat_compressed(self, times: int) -> None:
        """Make the file hold its records several times over. Uncompressed, that would take gigabytes of disk."""
        once = self.file.with_suffix(".gz")
        with self.file.open("rb") as plain, gzip.open(once, "wb", compresslevel=1) as compressed:
            shutil.copyfileobj(plain, compressed)
        with self.file.open("wb") as file:
            for _ in range(times):
                with once.open("rb") as compressed:
                    shutil.copyfileobj(compressed, file)

    def check(self, records: int, invalid: int, mode: str = "streaming") -> Run:
        arguments = ("-C", self._project, "records", "check", SCHEMA, self.file, "--mode", mode, "--format", "json")
        run = python("-c", _ALLOWING_EXIT_2, *arguments, env=self._env)
        report = json.loads(run.output)
        expect("records, and those refused", (report["records"], report["invalid"]), (records, invalid))
        return run

    def parse_only(self) -> Run:
        return python(records_orders.__file__, "orjson", self.file)

    def jsonschema_seconds(self, invalid: int) -> float:
        seconds, found = python(records_orders.__file__, "jsonschema", self.file, self._schema, SUBSET).output.split()
        expect("records in which jsonschema finds errors", int(found), invalid)
        return float(seconds) * COUNT / SUBSET


def records(folder: Path, runs: int) -> Iterator[Figure]:
    if not LIBRARY.is_dir():
        raise SkippedError("no clone of adobe/xdm at ../shared/data/xdm")
    bench = _Bench(folder)
    yield from _valid_orders(bench, runs)

    bench.repeat_compressed(10)
    yield from _memory(f"{COUNT * 10:,} orders, in gzip", bench.check(COUNT * 10, 0))
    bench.write_array(orders(COUNT))
    yield from _memory(f"{COUNT:,} orders as an array on one line", bench.check(COUNT, 0))

    bench.write_lines(orders(COUNT, spoil))
    yield from _faulty_orders("Two faults in every order", bench, COUNT, "streaming")
    bench.write_lines(orders(COUNT, loosen))
    yield from _faulty_orders("Three to five conversions in every order, batch mode", bench, 0, "batch")
    yield from _faulty_orders("The same orders, all refused in streaming mode", bench, COUNT, "streaming")


def _valid_orders(bench: _Bench, runs: int) -> Iterator[Figure]:
    bench.write_lines(orders(COUNT))
    # In turns, so that a busy moment slows both sides.
    pairs = [(bench.check(COUNT, 0), bench.parse_only()) for _ in range(runs)]
    ours, parsing = map(typical, zip(*pairs, strict=True))
    baseline = bench.jsonschema_seconds(invalid=0)
    name = f"{COUNT:,} orders"
    yield from _memory(f"{name}, {bench.file.stat().st_size / 1e6:,.0f} MB of JSON lines", ours)
    yield Figure("A loop of `orjson.loads` alone", f"{parsing.seconds:.2f} s")
    yield Figure(f"A loop of `json.loads` and jsonschema, scaled up from {SUBSET:,} orders", f"{baseline:.0f} s")
    yield at_least(f"{name}: speed against jsonschema", baseline / ours.seconds, 25, "x")
    ratio = median(checked.seconds / parsed.seconds for checked, parsed in pairs)
    yield at_most(f"{name}: time against `orjson.loads` alone", ratio, 3, "x")


def _faulty_orders(name: str, bench: _Bench, invalid: int, mode: str) -> Iterator[Figure]:
    # One run is long enough to even out a busy moment.
    ours = bench.check(COUNT, invalid, mode)
    yield Figure(name, str(ours))
    yield at_least(f"{name}: speed against jsonschema", bench.jsonschema_seconds(SUBSET) / ours.seconds, 8, "x")


def _memory(name: str, run: Run) -> Iterator[Figure]:
    yield Figure(name, f"{run.seconds:.2f} s")
    yield at_most(f"{name}: memory", run.megabytes, MOST_MEGABYTES, " MB")
