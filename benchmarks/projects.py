"""A project beside an emulator server, with commands that check their own results."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from benchmarks.figures import BenchmarkError, expect
from benchmarks.processes import REPOSITORY, Run, environment, schemasync


@contextmanager
def emulator(*options: object) -> Iterator[dict[str, str]]:
    """`schemasync emulator serve` in a process of its own. Gives the variables that point a client at it."""
    command = [sys.executable, "-m", "schemasync", "emulator", "serve", "--port", "0", *map(str, options)]
    with subprocess.Popen(command, cwd=REPOSITORY, env=environment({}), stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            url = server.stdout.readline().strip()
            if not url.startswith("http://127.0.0.1:"):
                raise BenchmarkError("the emulator did not start")
            yield {
                "AEP_BASE_URL": url,
                "AEP_TOKEN_URL": f"{url}/ims/token/v3",
                "AEP_CLIENT_ID": "benchmark",
                "AEP_CLIENT_SECRET": "any-secret-works",
                "AEP_ORG_ID": "emulator@AdobeOrg",
            }
        finally:
            server.terminate()


@dataclass(frozen=True)
class Project:
    root: Path
    variables: dict[str, str]
    sandbox: str = "dev"

    def on(self, sandbox: str) -> Self:
        return replace(self, sandbox=sandbox)

    def run(self, *arguments: object) -> Run:
        (self.root / "schemas").mkdir(parents=True, exist_ok=True)
        (self.root / "schemasync.yaml").write_text(f"environments:\n  bench: {{sandbox: {self.sandbox}}}\n")
        return schemasync("-C", self.root, "--debug", *arguments, env=self.variables)

    def read(self, *arguments: object) -> Any:
        return json.loads(self.run(*arguments, "--format", "json").output)

    def apply(self, steps: int) -> Run:
        run = self.run("apply", "--yes")
        expect("writes of apply", run.writes, steps)
        return run

    def plan(self, *rules: str) -> Run:
        """Run a plan, which must hold exactly these changes and find a file for every live resource."""
        return self._expect_changes(self.run("plan", "--format", "json"), rules)

    def check(self, against: str, *rules: str) -> Run:
        return self._expect_changes(self.run("check", "--against", against, "--format", "json"), rules)

    def _expect_changes(self, run: Run, rules: tuple[str, ...]) -> Run:
        plan = json.loads(run.output)
        expect("changes", tuple(change["rule"] for change in plan["changes"]), rules)
        expect("unmanaged resources", plan["unmanaged"], [])
        expect("writes", run.writes, 0)
        return run

    def commit(self) -> None:
        identity = ("-c", "user.name=Benchmark", "-c", "user.email=benchmark@example.com", "-c", "commit.gpgsign=false")
        for arguments in (("init", "-q"), ("add", "."), (*identity, "commit", "-q", "--no-verify", "-m", "Start")):
            # In a git hook, GIT_DIR and its like would point these commands at the caller's repository.
            variables = {name: value for name, value in environment({}).items() if not name.startswith("GIT_")}
            subprocess.run(["git", *arguments], cwd=self.root, env=variables, check=True)
