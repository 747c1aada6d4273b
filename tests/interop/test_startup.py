"""What the command line loads before it has work to do, and what the package depends on."""

import json
import re
import subprocess
import sys
import tomllib

from schemasync.cli import cli
from tests.support import REPOSITORY

HEAVY = {"httpx", "pydantic", "deepdiff"}
#: What only records, import, export and `ci init` need.
FOR_OTHER_COMMANDS = {
    "charset_normalizer",
    "jinja2",
    "jsonschema_rs",
    "orjson",
    "pyarrow",
    "python_calamine",
    "rstr",
    "sqlglot",
    "xlsxwriter",
}

SHOW_HELP = """
import contextlib, io, json, sys
from schemasync.cli import main

report = {}
for command in sys.argv[1:]:
    sys.argv = ["schemasync", *command.split(), "--help"]
    with contextlib.redirect_stdout(io.StringIO()) as shown, contextlib.suppress(SystemExit):
        main()
    report[command] = [shown.getvalue(), list(sys.modules)]
print(json.dumps(report))
"""

RUN = """
import contextlib, io, json, sys
from schemasync.cli import main

sys.argv[0] = "schemasync"
try:
    with contextlib.redirect_stdout(io.StringIO()):
        main()
except SystemExit as leaving:
    print(json.dumps([leaving.code, list(sys.modules)]))
"""

IMPORT_EVERYTHING = """
import importlib, json, pkgutil, sys
import schemasync

for module in pkgutil.walk_packages(schemasync.__path__, "schemasync."):
    if not module.name.endswith("__main__"):
        importlib.import_module(module.name)
print(json.dumps(list(sys.modules)))
"""


def in_fresh_interpreter(script, *arguments):
    command = [sys.executable, "-c", script, *arguments]
    return json.loads(subprocess.run(command, cwd=REPOSITORY, capture_output=True, check=True).stdout)


def command_lines(command, line=""):
    yield line
    for name, child in getattr(command, "commands", {}).items():
        yield from command_lines(child, f"{line} {name}".strip())


def test_no_help_page_loads_a_heavy_library():
    report = in_fresh_interpreter(SHOW_HELP, *command_lines(cli))

    assert {"", "plan", "emulator serve"} <= report.keys()
    for line, (shown, modules) in report.items():
        assert shown.startswith(f"Usage: schemasync {line}")
        assert (HEAVY | FOR_OTHER_COMMANDS).intersection(modules) == set(), f"schemasync {line} --help"


def test_plan_and_apply_load_no_library_of_other_commands(workspace):
    workspace.copy_example()
    workspace.configure("environments: {local: {emulator: local.db, allow: [enable-profile]}}")

    for command in (["plan"], ["apply", "--yes"], ["plan"]):
        code, modules = in_fresh_interpreter(RUN, "-C", str(workspace.root), *command)

        assert code == 0
        assert FOR_OTHER_COMMANDS.intersection(modules) == set(), command


def test_a_command_that_succeeds_returns_to_its_caller_while_a_thread_still_runs():
    lingering = "import threading; threading.Thread(target=threading.main_thread().join).start()"

    code, _ = in_fresh_interpreter(lingering + RUN, "--help")

    assert code == 0


def test_the_libraries_of_other_commands_are_seen_where_they_load(workspace):
    workspace.copy_example()

    code, modules = in_fresh_interpreter(RUN, "-C", str(workspace.root), "records", "sample", "retail.products")

    assert (code, "jsonschema_rs" in modules) == (0, True)


def test_aepp_is_only_a_development_dependency():
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text(encoding="utf-8"))["project"]

    def names(requirements):
        return {re.match(r"[\w.-]+", requirement)[0].lower() for requirement in requirements}

    assert "aepp" in names(project["optional-dependencies"]["dev"])
    assert "aepp" not in names(project["dependencies"])


def test_no_module_imports_aepp():
    modules = in_fresh_interpreter(IMPORT_EVERYTHING)

    assert "schemasync.platform.registry" in modules
    assert "aepp" not in modules
