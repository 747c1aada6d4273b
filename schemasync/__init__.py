"""Keep Adobe Experience Platform XDM schemas in git: one function for each command. See docs/python.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from schemasync.errors import (
    BlockedError,
    ConfigError,
    InvalidFilesError,
    PlatformError,
    Problem,
    SchemasyncError,
    StalePlanError,
)

if TYPE_CHECKING:
    from schemasync.applying.outcome import ApplyError, Outcome
    from schemasync.applying.plan_file import load_plan, save_plan
    from schemasync.planning.plan import Change, Plan, Step
    from schemasync.project.project import Project
    from schemasync.records.report import RecordFinding, RecordPlace, RecordReport
    from schemasync.reports.export import Exported, export
    from schemasync.workflows.apply import apply
    from schemasync.workflows.check import check
    from schemasync.workflows.connection import Connection, Progress, connect
    from schemasync.workflows.describe import describe
    from schemasync.workflows.description import Description
    from schemasync.workflows.diff import Diff, diff
    from schemasync.workflows.drift import Drift, drift
    from schemasync.workflows.import_ import import_files
    from schemasync.workflows.import_writing import ImportResult
    from schemasync.workflows.load import load
    from schemasync.workflows.plan import plan
    from schemasync.workflows.pull import pull
    from schemasync.workflows.pull_result import PullResult
    from schemasync.workflows.records_check import check_records
    from schemasync.workflows.records_sample import sample_records
    from schemasync.workflows.validate import Validation, validate

__all__ = [
    "ApplyError",
    "BlockedError",
    "Change",
    "ConfigError",
    "Connection",
    "Description",
    "Diff",
    "Drift",
    "Exported",
    "ImportResult",
    "InvalidFilesError",
    "Outcome",
    "Plan",
    "PlatformError",
    "Problem",
    "Progress",
    "Project",
    "PullResult",
    "RecordFinding",
    "RecordPlace",
    "RecordReport",
    "SchemasyncError",
    "StalePlanError",
    "Step",
    "Validation",
    "apply",
    "check",
    "check_records",
    "connect",
    "describe",
    "diff",
    "drift",
    "export",
    "import_files",
    "load",
    "load_plan",
    "plan",
    "pull",
    "sample_records",
    "save_plan",
    "validate",
]

# Imported on first use, so that `schemasync --help` does not wait for pydantic and httpx.
_LAZY = {
    "applying.outcome": ("ApplyError", "Outcome"),
    "applying.plan_file": ("load_plan", "save_plan"),
    "planning.plan": ("Change", "Plan", "Step"),
    "project.project": ("Project",),
    "records.report": ("RecordFinding", "RecordPlace", "RecordReport"),
    "reports.export": ("Exported", "export"),
    "workflows.apply": ("apply",),
    "workflows.check": ("check",),
    "workflows.connection": ("Connection", "Progress", "connect"),
    "workflows.describe": ("describe",),
    "workflows.description": ("Description",),
    "workflows.diff": ("Diff", "diff"),
    "workflows.drift": ("Drift", "drift"),
    "workflows.import_": ("import_files",),
    "workflows.import_writing": ("ImportResult",),
    "workflows.load": ("load",),
    "workflows.plan": ("plan",),
    "workflows.pull": ("pull",),
    "workflows.pull_result": ("PullResult",),
    "workflows.records_check": ("check_records",),
    "workflows.records_sample": ("sample_records",),
    "workflows.validate": ("Validation", "validate"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _LAZY.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
