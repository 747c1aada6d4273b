"""Runs the benchmarks and prints a Markdown table. Exits 1 if a target is missed or a run did not do its work."""

import argparse
import compileall
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.dictionary import dictionary
from benchmarks.figures import HEADER, BenchmarkError, Figure, SkippedError, machine
from benchmarks.large import growth, large
from benchmarks.library import library
from benchmarks.offline import check, startup
from benchmarks.processes import REPOSITORY
from benchmarks.records import records
from benchmarks.sheets import sheets
from benchmarks.standard import standard
from benchmarks.untidy import untidy
from benchmarks.versus_aepp import versus_aepp

BENCHMARKS: dict[str, Callable[[Path, int], Iterator[Figure]]] = {
    "aepp": versus_aepp,
    "large": large,
    "growth": growth,
    "untidy": untidy,
    "standard": standard,
    "library": library,
    "check": check,
    "records": records,
    "sheets": sheets,
    "dictionary": dictionary,
    "help": startup,
}


def figures_of(name: str, runs: int) -> Iterator[Figure]:
    try:
        with TemporaryDirectory(prefix="schemasync-bench-") as folder:
            yield from BENCHMARKS[name](Path(folder), runs)
    except SkippedError as reason:
        yield Figure("Skipped", str(reason))
    except BenchmarkError as error:
        print(f"{name}: {error}", file=sys.stderr)
        yield Figure("Stopped", "see the error above", met=False)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(BENCHMARKS)}; by default all")
    parser.add_argument("--runs", type=int, default=3, help="runs behind each median (default: %(default)s)")
    options = parser.parse_args()
    unknown = [name for name in options.names if name not in BENCHMARKS]
    if unknown:
        parser.error(f"there is no benchmark {unknown[0]}; choose from {', '.join(BENCHMARKS)}")
    if options.runs < 1:
        parser.error("--runs must be at least 1")

    # As pip does on install. Where Python may not write bytecode, every run would pay for compiling the source.
    compileall.compile_dir(REPOSITORY / "schemasync", quiet=1)
    print(f"{machine()}\n\n{HEADER}", flush=True)
    failed = False
    for name in options.names or BENCHMARKS:
        for figure in figures_of(name, options.runs):
            print(figure.row(name), flush=True)
            failed |= figure.met is False
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
