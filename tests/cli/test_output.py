import os
import pty
import subprocess
import sys
from contextlib import suppress

COMMAND = [sys.executable, "-m", "schemasync"]


def test_colour_and_a_spinner_on_a_terminal_only(served):
    served.copy_example()
    environ = {**os.environ, **served.environ, "TERM": "xterm"}
    environ.pop("NO_COLOR", None)
    ours, theirs = pty.openpty()
    shown = b""
    with subprocess.Popen([*COMMAND, "plan"], cwd=served.root, env=environ, stdout=theirs, stderr=theirs):
        os.close(theirs)
        with os.fdopen(ours, "rb", buffering=0) as terminal, suppress(OSError):
            while chunk := terminal.read(4096):
                shown += chunk

    assert b'\x1b[32m+ datatype "Payment Card"' in shown
    assert b"\x1b[?25l" in shown
    assert "\x1b" not in served.run("plan").output


def test_output_and_files_are_utf_8_whatever_the_locale(served):
    served.write("kind: datatype\ntitle: 会員 é\nfields: {a: int}")
    served.apply()
    (served.root / "schemas" / "model.yaml").unlink()
    environ = {**os.environ, **served.environ, "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}

    done = subprocess.run([*COMMAND, "pull"], cwd=served.root, env=environ, capture_output=True)

    assert "会員 é" in done.stdout.decode(), done.stderr
    assert list(served.resources()) == ["会員 é"]
