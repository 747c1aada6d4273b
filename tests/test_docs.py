"""The manual's commands run, its YAML loads, and what it shows is real."""

import os
import re
import subprocess
import sys
from pathlib import Path

import click
import pytest
import yaml

import schemasync
from schemasync.cli import cli
from tests.support import REPOSITORY, Workspace

PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").glob("*.md"))]
README = PAGES[0]
APPROVED = ("enable-profile", "create-dataset", "enable-dataset")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def pages_with(language, marker=""):
    """The tutorial is left to a test of its own."""
    pages = [page for page in PAGES if any(marker in block for block in blocks(page, language))]
    pages = [page for page in pages if page.name != "tutorial.md"]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def shell(workspace, script):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environ = {**os.environ, **workspace.environ, "PATH": path}
    return subprocess.run(["bash", "-ec", script], cwd=workspace.root, env=environ, capture_output=True, text=True)


@pytest.fixture
def example(served):
    """The example in a repository, applied to the sandboxes dev and prod, with an embedded environment too."""
    served.copy_example()
    sandboxes = "".join(f"  {name}: {{sandbox: {name}, allow: [enable-profile]}}\n" for name in ("dev", "prod"))
    local = "  local: {emulator: .schemasync/local.db, allow: [enable-profile]}\n"
    served.configure(f"default_environment: dev\nenvironments:\n{sandboxes}{local}")
    assert [served.run("apply", "--yes", "--env", name).exit_code for name in ("dev", "prod")] == [0, 0]
    identity = "-c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false"
    assert shell(served, f"git init -q -b main; git add .; git {identity} commit -qm start").returncode == 0
    return served


@pages_with("sh", "schemasync ")
def test_the_commands_of_a_page_run(example, page):
    script = "".join(block for block in blocks(page, "sh") if not block.startswith(("make ", "pip ")))

    done = shell(example, script)

    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_and_option_that_a_page_names_exists(page):
    text = page.read_text(encoding="utf-8")
    lines = [line for language in ("sh", "text") for block in blocks(page, language) for line in block.splitlines()]
    spans = "".join(f"`{line}`" for line in lines) + text
    for name, rest in re.findall(r"`schemasync (?:-C \S+ )?([a-z][a-z-]+)([^`\n|>]*)", spans):
        command = cli.commands[name]
        if isinstance(command, click.Group) and rest.strip():
            command = command.commands[rest.split()[0]]
        known = {option for parameter in (*command.params, *cli.params) for option in parameter.opts}
        assert set(re.findall(r"--[a-z-]+", rest)) <= known | {"--help"}, (name, rest)
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def test_the_commands_page_names_every_command_and_option():
    rows = (REPOSITORY / "docs" / "commands.md").read_text(encoding="utf-8").splitlines()
    commands = dict(cli.commands)
    commands |= {f"records {name}": command for name, command in commands.pop("records").commands.items()}
    for name, command in commands.items():
        (row,) = (row for row in rows if re.match(rf"\| `{name}[ `]", row))
        options = {option for parameter in command.params for option in parameter.opts if option.startswith("--")}
        assert {
            option for option in options - {"--env", "--credentials", "--parallelism"} if option not in row
        } == set()


def test_the_line_for_bash_completes_commands_and_choices(workspace):
    (line,) = re.findall(r"`(eval [^`]*bash_source[^`]*)`", (REPOSITORY / "docs" / "commands.md").read_text("utf-8"))

    def completions(*words):
        typed = f"COMP_WORDS=(schemasync {' '.join(words)}); COMP_CWORD={len(words)}"
        return shell(workspace, f'{line}; {typed}; _schemasync_completion schemasync; echo "${{COMPREPLY[@]}}"').stdout

    assert completions("dr") == "drift\n"
    assert completions("export", "--format", "x") == "xlsx\n"


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in README.read_text(encoding="utf-8")] == []


@pages_with("yaml")
def test_the_yaml_of_a_page_loads(served, page):
    for number, block in enumerate(blocks(page, "yaml")):
        first = next(yaml.safe_load_all(block))
        if "kind" in first:
            served.write(block, f"{number}.yaml")
        elif "environments" in first:
            project = Workspace(served.root.parent / str(number), served.emulator)
            project.configure(block)
            assert project.run("validate").exit_code == 0, block

    applied = served.run("apply", "--yes", *(f"--allow={rule}" for rule in APPROVED))

    assert applied.exit_code == 0, applied.output
    assert served.plan().changes == []


def test_the_readme_shows_a_real_edit_and_its_real_plan(workspace):
    workspace.copy_example()
    workspace.configure("environments: {local: {emulator: .schemasync/local.db}}")
    workspace.run("apply", "--yes", "--allow", "enable-profile")
    workspace.run("emulator", "ingest", "Stores", "--name", "Store master")
    lines = blocks(README, "diff")[0].splitlines(keepends=True)
    before, after = ("".join(line[1:] for line in lines if line[0] != other) for other in "+-")
    workspace.edit(before, after, "stores.yaml")

    assert "$ schemasync plan\n" + workspace.run("plan").stdout == blocks(README, "console")[0]


def test_the_python_page_runs_and_names_the_whole_api(example):
    page = REPOSITORY / "docs" / "python.md"
    (example.root / "program.py").write_text(blocks(page, "python")[0])

    assert shell(example, "python program.py").stdout == "26 steps done\n0 of 3 records would be refused\n"
    for name in schemasync.__all__:
        assert re.search(rf"`{name}[`(]", page.read_text(encoding="utf-8")), name
        assert getattr(schemasync, name).__name__ == name


def test_the_python_example_applies_only_what_is_safe(example):
    command = f"python '{REPOSITORY}/examples/additive_only.py' . dev"
    example.edit("  openedOn: date", "  openedOn: date\n  floorArea: number", "stores.yaml")
    assert shell(example, command).stdout == "steps done: 1\n"

    example.edit("  floorArea: number\n", "", "stores.yaml")
    refused = shell(example, command)
    assert (refused.returncode, refused.stdout) == (
        3,
        "needs a person: remove-field in Store Details _tenant.floorArea\n",
    )


def test_the_demo_ends_with_a_refusal_and_the_way_round_it(workspace):
    done = shell(workspace, f"sh '{REPOSITORY}/examples/demo.sh'")

    assert done.returncode == 0, done.stderr
    assert "$ schemasync emulator ingest Stores --name 'Store master'\n" in done.stdout
    assert "did you mean loyaltyId?" in done.stdout and "1 would be refused" in done.stdout
    refusal, way_round = done.stdout.split("=== ")[-2:]
    assert 'its dataset "Store master" holds data' in refusal
    assert way_round.endswith("Applied and verified: 1 step done.\n")
