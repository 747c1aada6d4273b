"""Runs a pipeline's job: `python -m schemasync.ci JOB`, with settings in SCHEMASYNC_ variables."""

import os
import sys

from schemasync.ci import jobs
from schemasync.ci.forge import Forge, JobError
from schemasync.ci.github import GitHub
from schemasync.ci.gitlab import GitLab
from schemasync.ci.settings import Settings
from schemasync.errors import SchemasyncError, bug_report
from schemasync.exits import ERROR

JOBS = {
    job.__name__: job for job in (jobs.gate, jobs.check, jobs.plan, jobs.preview, jobs.confirm, jobs.apply, jobs.drift)
}


def main(arguments: list[str]) -> int:
    forge: Forge = GitLab() if os.environ.get("GITLAB_CI") else GitHub()
    try:
        if len(arguments) != 1 or arguments[0] not in JOBS:
            raise JobError(f"Name one job: {', '.join(JOBS)}.")
        forge.prepare()
        return JOBS[arguments[0]](forge, Settings.read(os.environ))
    except JobError as error:
        forge.report_error(str(error))
        return error.exit_code
    except (SchemasyncError, OSError) as error:
        forge.report_error(str(error))
    except Exception as error:
        forge.report_error(bug_report(error))
    return ERROR


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
