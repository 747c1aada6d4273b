"""Following advice to the letter, as it is printed."""

import re
import shlex
import subprocess

from schemasync.reports.wording import REMEDY_DIFF_LEAD


def git(folder, *arguments, given=""):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "core.autocrlf=false"]
    command = ["git", *identity, *arguments]
    done = subprocess.run(command, cwd=folder, input=given.encode(), capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode() + given


def printed_diff(output):
    _, _, rest = output.partition(REMEDY_DIFF_LEAD)
    return rest.partition("\n")[2].partition("\n\n")[0] + "\n" if rest else ""


def apply_diff(workspace, diff):
    """Apply a diff in the project's folder. A terminal shows no carriage returns, which git must be told."""
    has_crlf = any(b"\r\n" in path.read_bytes() for path in (workspace.root / "schemas").rglob("*.*"))
    options = ["--ignore-whitespace"] if has_crlf and "\r" not in diff else []
    git(workspace.root, "apply", *options, given=diff)


def commands(advice):
    """The arguments of each command that the advice names."""
    return [shlex.split(command) for command in re.findall(r"`schemasync ([^`]+)`", advice)]


def text_of_files(workspace):
    paths = sorted((workspace.root / "schemas").rglob("*.*"))
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)
