"""The package as a user gets it. Its dependencies are borrowed from this environment, so no index is needed."""

import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.support import REPOSITORY


def run(*command, cwd=None):
    done = subprocess.run([*map(str, command)], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def data_files(package):
    """Templates, page assets, the built-in library and `py.typed`."""
    files = (path for path in package.rglob("*") if path.is_file() and path.suffix not in (".py", ".pyc"))
    return {path.relative_to(package) for path in files}


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_applies_and_has_its_templates(tmp_path, origin):
    source = tmp_path / "source"
    shutil.copytree(REPOSITORY / "schemasync", source / "schemasync", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(REPOSITORY / name, source)
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", source)
        (requirement,) = (source / "dist").glob("*.whl")
    else:
        run("git", "init", source)
        run("git", "add", ".", cwd=source)
        run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "all", cwd=source)
        requirement = f"git+{source.as_uri()}"
    home = tmp_path / "venv"
    venv.create(home)
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    flags = ["--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", "--no-compile"]
    run(home / "bin" / "python", "-m", "pip", "install", "--disable-pip-version-check", *flags, requirement)
    shutil.rmtree(source)
    project = tmp_path / "project"
    project.mkdir()

    run(home / "bin" / "schemasync", "init", cwd=project)

    assert "Applied and verified" in run(home / "bin" / "schemasync", "apply", "--yes", cwd=project)
    assert run(home / "bin" / "python", "-c", "import schemasync; print(schemasync.__file__)", cwd=project).startswith(
        str(home)
    )
    assert data_files(packages / "schemasync") == data_files(REPOSITORY / "schemasync")
    run(home / "bin" / "schemasync", "export", "--format", "html", "--out", "fields.html", cwd=project)
    assert "Loyalty Members" in (project / "fields.html").read_text(encoding="utf-8")
    run("git", "init", "--initial-branch=main", project)
    run(home / "bin" / "schemasync", "ci", "init", "github", "--source", f"acme/schemasync@{'0' * 40}", cwd=project)
    assert list((project / ".github" / "workflows").glob("*.yml"))
