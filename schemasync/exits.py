"""The exit codes of the commands and of the pipelines' jobs."""

from schemasync.errors import BlockedError, SchemasyncError, StalePlanError

DONE = 0
ERROR = 1
DIFFERENCES = 2
BLOCKED = 3
STALE = 4


def exit_code_for(error: SchemasyncError) -> int:
    if isinstance(error, StalePlanError):
        return STALE
    if isinstance(error, BlockedError):
        return BLOCKED
    return ERROR
