"""The drift report: plain data, like the plan."""

from typing import Literal

from schemasync.model.resources import Kind
from schemasync.planning.plan import Data, Unmanaged

DRIFT_FORMAT = 1


class Difference(Data):
    resource: str
    kind: Kind
    path: str
    #: Only in the `sandbox`, only in the `files`, or `different` on the two sides.
    side: Literal["sandbox", "files", "different"]
    #: Where it has an arrow, the sandbox is on the left and the files are on the right.
    detail: str
    changed_by: str | None = None
    changed_at: str | None = None
    #: `metadata` names whoever last changed the resource, in any way.
    known_from: Literal["audit log", "metadata"] | None = None
    remedy: str
    file: str | None = None
    line: int | None = None


class EnvironmentDrift(Data):
    environment: str
    sandbox: str
    #: What could not be read. With any error, the differences may be incomplete.
    errors: list[str] = []
    differences: list[Difference] = []
    unmanaged: list[Unmanaged] = []


class Drift(Data):
    format: int = DRIFT_FORMAT
    status: Literal["clean", "drift", "error"]
    #: Whether unmanaged resources count as drift.
    fail_on_unmanaged: bool = False
    environments: list[EnvironmentDrift]
