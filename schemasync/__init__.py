"""Keep Adobe Experience Platform XDM schemas in git: load a project, plan, apply. See docs/python.md."""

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
    from schemasync.workflows.apply import apply
    from schemasync.workflows.connection import Connection, Progress, connect
    from schemasync.workflows.plan import plan
    from schemasync.workflows.validate import load

__all__ = [
    "ApplyError",
    "BlockedError",
    "Change",
    "ConfigError",
    "Connection",
    "InvalidFilesError",
    "Outcome",
    "Plan",
    "PlatformError",
    "Problem",
    "Progress",
    "Project",
    "SchemasyncError",
    "StalePlanError",
    "Step",
    "apply",
    "connect",
    "load",
    "load_plan",
    "plan",
    "save_plan",
]

# Imported on first use, so that `schemasync --help` does not wait for pydantic and httpx.
_LAZY = {
    "applying.outcome": ("ApplyError", "Outcome"),
    "project.project": ("Project",),
    "planning.plan": ("Change", "Plan", "Step"),
    "applying.plan_file": ("load_plan", "save_plan"),
    "workflows.apply": ("apply",),
    "workflows.connection": ("Connection", "Progress", "connect"),
    "workflows.plan": ("plan",),
    "workflows.validate": ("load",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _LAZY.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
