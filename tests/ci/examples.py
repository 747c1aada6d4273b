"""What `ci init` writes for the example project. `make examples` runs this module to put it into examples/."""

import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from click.testing import CliRunner

from schemasync.cli import cli
from tests.support import REPOSITORY

SOURCE = f"YOUR-ORG/schemasync@{'0' * 40}"


def written_examples():
    """The text of each file, by its path under examples/."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(REPOSITORY / "schemas.example" / "schemasync.yaml", folder)
        (folder / ".gitlab-ci.yml").touch()
        subprocess.run(["git", "init", "--quiet", "--initial-branch=main", folder], check=True)
        for forge in ("github", "gitlab"):
            result = CliRunner().invoke(cli, ["-C", name, "ci", "init", forge, "--source", SOURCE])
            assert result.exit_code == 0, result.output
        paths = {f"github/{path.name}": path for path in folder.glob(".github/workflows/*")}
        paths["gitlab/schemasync.gitlab-ci.yml"] = folder / "schemasync.gitlab-ci.yml"
        return {name: path.read_text(encoding="utf-8") for name, path in paths.items()}


if __name__ == "__main__":
    for name, text in written_examples().items():
        (REPOSITORY / "examples" / name).write_text(text, encoding="utf-8")
