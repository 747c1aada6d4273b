"""Real processes against a served emulator: killed, signalled and racing. Requests set the moments, never a timer."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from itertools import count

import pytest

from schemasync.emulator import Fault
from tests.applying.models import SMALL, first_apply, second_apply
from tests.applying.rig import ONE_AT_A_TIME, is_patch
from tests.support import PROFILE, REPOSITORY

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

#: Only a test that fails ever waits this long.
DEADLINE = 100


def hear_ctrl_c():
    """A shell's background job ignores SIGINT, and so would every process that these tests start from one."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.fixture
def start(rig):
    """Starts the command line in a project, by default the rig's."""
    processes = []

    def start(*arguments, root=rig.root):
        command = [sys.executable, "-m", "schemasync", "-C", str(root), *arguments]
        environ = os.environ | rig.environ | {"PYTHONPATH": str(REPOSITORY)}
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        processes.append(subprocess.Popen(command, env=environ, text=True, preexec_fn=hear_ctrl_c, **pipes))
        return processes[-1]

    with rig.served():
        yield start
        for process in processes:
            process.kill()
            process.communicate()


def finish(process):
    stdout, stderr = process.communicate(timeout=DEADLINE)
    return process.returncode, stdout + stderr


def read_until(process, text):
    assert any(text in line for line in process.stderr)


class Hold:
    """Keeps one write waiting, before or after it takes effect, until `reached_by` ends."""

    def __init__(self, rig, position, when):
        self._reached, self._released, seen = threading.Event(), threading.Event(), count()

        def hook(request, answer):
            if not request.writes or next(seen) != position:
                return answer()
            reply = answer() if when == "after" else None
            self._reached.set()
            self._released.wait(DEADLINE)
            return request.reply(_lost) if when == "lost" else reply or answer()

        rig.emulator.hook = hook

    @contextmanager
    def reached_by(self, process):
        try:
            while not self._reached.wait(0.1):
                assert process.poll() is None, finish(process)
            yield
        finally:
            self._released.set()


def _lost(environ, start_response):
    raise ConnectionResetError


@pytest.mark.parametrize(
    ("scenario", "mode", "kills"),
    [
        (first_apply, "yes", [(4, "after"), (6, "lost"), (13, "after")]),
        (second_apply, "saved", [(0, "after"), (3, "after"), (3, "lost")]),
        (second_apply, "digest", [(3, "after"), (1, "lost"), (3, "after")]),
    ],
    ids=["yes", "saved", "digest"],
)
def test_the_same_command_finishes_after_each_sigkill(rig, start, scenario, mode, kills):
    scenario(rig)
    documents, command = rig.documents(), rig.command(mode)
    rig.apply()
    end = rig.state()
    rig.restore(documents)
    for position, when in kills:
        hold = Hold(rig, position, when)
        process = start(*command, *ONE_AT_A_TIME)
        with hold.reached_by(process):
            process.kill()
            assert finish(process)[0] == -signal.SIGKILL
    rig.calm()
    code, output = finish(start(*command))
    assert code == 0 and "Applied and verified" in output, output
    assert rig.state() == end


def test_no_sigkill_leads_to_a_second_namespace_or_dataset(rig, start):
    rig.write(
        f"""
        {{kind: namespace, title: Club ID, code: clubId, type: cross-device}}
        ---
        {{kind: schema, title: Members, class: "{PROFILE}"}}
        ---
        {{kind: dataset, title: Members, schema: Members}}
        """
    )
    command = rig.command("saved", "--allow", "create-dataset")
    # The namespace and the dataset are each made, and the process never hears of it.
    for position in (0, 1):
        hold = Hold(rig, position, "after")
        process = start(*command)
        with hold.reached_by(process):
            process.kill()
            assert finish(process)[0] == -signal.SIGKILL
    rig.calm()

    assert finish(start(*command))[0] == 0
    assert [request.path.rpartition("/")[2] for request in rig.writes()] == ["identities", "schemas", "dataSets"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
def test_a_signal_lets_the_write_in_flight_finish(rig, start, number):
    rig.write(SMALL)
    hold = Hold(rig, 1, "before")
    process = start("apply", "--yes")
    with hold.reached_by(process):
        process.send_signal(number)
        read_until(process, "Stopping once the writes in flight have finished")
    code, output = finish(process)
    assert code == 1 and 'Done:\n  create datatype "Card"\n  create fieldgroup "Loyalty"\nNot tried:' in output
    assert "Apply was interrupted: 2 steps done, 0 failed, 2 not tried." in output
    assert len(rig.writes()) == 2


def test_the_same_signal_again_ends_the_process_at_once(rig, start):
    rig.write(SMALL)
    hold = Hold(rig, 0, "after")
    process = start("apply", "--yes")
    with hold.reached_by(process):
        process.terminate()
        read_until(process, "Stopping")
        process.terminate()
        assert finish(process)[0] == -signal.SIGTERM


@pytest.mark.parametrize(
    ("number", "fault", "ending"),
    [
        (signal.SIGTERM, {"method": "POST", "path": "/fieldgroups"}, "interrupted: 1 step done, 1 failed, 2 not tried"),
        (signal.SIGTERM, {"path": "/fieldgroups", "skip": 1}, "interrupted: 0 steps done, 0 failed, 4 not tried"),
        (signal.SIGINT, {"path": "/fieldgroups"}, "error: Interrupted."),
    ],
    ids=["writing", "checking", "planning"],
)
def test_a_signal_ends_the_wait_for_a_retry(rig, start, number, fault, ending):
    rig.write(SMALL)
    rig.emulator.inject(Fault("429-retry-after", seconds=DEADLINE + 20, times=1000, **fault))
    process = start("apply", "--yes")
    read_until(process, "retrying in 120.0 s")
    process.send_signal(number)
    code, output = finish(process)
    assert code == 1 and ending in output, output


MISHANDLING_CTRL_C = """
import contextlib, signal, time
import schemasync
from schemasync.cli import main

def wrap(path):
    with contextlib.suppress(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    raise RuntimeError

class Finalized:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

def drop(path):
    Finalized()
    time.sleep({deadline})

schemasync.load_plan = {way}
main()
"""


@pytest.mark.parametrize("way", ["wrap", "drop"])
def test_ctrl_c_ends_a_command_even_if_a_library_mishandles_it(way):
    command = [sys.executable, "-c", MISHANDLING_CTRL_C.format(way=way, deadline=DEADLINE), "show", "plan.json"]
    done = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True, preexec_fn=hear_ctrl_c, check=False)
    assert (done.returncode, done.stderr.strip()) == (1, "error: Interrupted.")


def meet_at(rig, matches):
    """The first two matching requests wait for each other."""
    barrier, seen = threading.Barrier(2), count()

    def hook(request, answer):
        if matches(request) and next(seen) < 2:
            barrier.wait(DEADLINE)
        return answer()

    rig.emulator.hook = hook


def test_two_processes_with_the_same_files_make_everything_once(rig, start):
    first_apply(rig)
    # Whether a mapper can be kept single depends on timing, so test_races.py scripts that.
    (rig.root / "schemas" / "mappers.yaml").unlink()
    rig.apply()
    end = rig.state()
    rig.restore([])
    meet_at(rig, lambda request: request.writes and request.path.endswith("/datatypes"))
    for code, output in [finish(process) for process in [start("apply", "--yes"), start("apply", "--yes")]]:
        assert code == 0, output
    assert rig.state() == end


def test_two_processes_that_add_to_one_new_object_lose_no_field_in_silence(rig, start):
    rig.write("kind: fieldgroup\ntitle: Extras\nfields: {z: string}")
    rig.apply()
    checkouts = {"a": rig, "b": rig.colleague()}
    for name, checkout in checkouts.items():
        checkout.edit(
            "z: string", f"z: string, home: {{type: object, fields: {{{name}: {{type: int, required: true}}}}}}"
        )
    meet_at(rig, is_patch)
    processes = [start("apply", "--yes", root=checkout.root) for checkout in checkouts.values()]
    results = [finish(process) for process in processes]
    assert {code for code, _ in results} in ({4}, {0, 4})
    assert "may have overwritten that edit at" in str(results) and "/properties/home" in str(results)
    assert len(rig.writes()) == 3
