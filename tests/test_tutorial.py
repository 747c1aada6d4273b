"""The tutorial, followed block by block: commands run, edits are made, and what it shows is what they print."""

import os
import re
import subprocess
import sys
from doctest import ELLIPSIS, OutputChecker
from pathlib import Path

import pytest

from tests.support import REPOSITORY

TUTORIAL = (REPOSITORY / "docs" / "tutorial.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"^```(\w*)\n(.*?)^```$", TUTORIAL, re.DOTALL | re.MULTILINE)


class Reader:
    def __init__(self, folder):
        self.folder = folder
        self.printed = ""
        self.environ = os.environ | {
            "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
            "GIT_CONFIG_GLOBAL": str(folder / "gitconfig"),
        }
        (folder / "gitconfig").write_text("[user]\nname = test\nemail = test@example.invalid\n")

    def sh(self, script):
        done = subprocess.run(
            ["bash", "-ec", script],
            cwd=self.folder,
            env=self.environ,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        self.printed = done.stdout
        (code,) = re.findall(r"# exits (\d)", script) or ["0"]
        assert done.returncode == int(code), script + done.stdout
        for name in re.findall(r"^cd (\S+)$", script, re.MULTILINE):
            self.folder /= name

    def text(self, shown):
        """A line of three dots stands for any lines, or none."""
        assert OutputChecker().check_output(shown.replace("...\n", "..."), self.printed, ELLIPSIS), self.printed

    def diff(self, edit):
        header, *lines = edit.splitlines(keepends=True)
        path = self.folder / header.removeprefix("--- ").strip()
        before, after = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
        text = path.read_text(encoding="utf-8")
        assert text.count(before) == 1, text
        path.write_text(text.replace(before, after), encoding="utf-8")


@pytest.mark.parametrize("has_library", [False, True], ids=["without a library", "with Adobe's library"])
def test_the_tutorial_works_as_it_is_written(tmp_path, request, has_library):
    reader = Reader(tmp_path)
    if has_library:
        reader.sh(f"schemasync library update --from '{request.getfixturevalue('shared_data') / 'xdm'}'")

    for language, block in BLOCKS:
        # With the library, import writes Adobe's titles beside the ids, so the files differ from those shown.
        if not (has_library and language == "text"):
            getattr(reader, language)(block)

    reader.sh("schemasync drift && schemasync describe Members")
    assert "_tenant.joinedOn" in reader.printed
