"""The CI jobs that action.yml and examples/gitlab run: `python ci JOB`, with settings in SCHEMASYNC_ variables."""

import os
import sys

import jobs
from forge import Forge, JobError
from github import GitHub
from gitlab import GitLab
from settings import Settings

JOBS = {job.__name__: job for job in (jobs.check, jobs.plan, jobs.preview, jobs.confirm, jobs.apply, jobs.drift)}


def main(arguments: list[str]) -> int:
    forge: Forge = GitLab() if os.environ.get("GITLAB_CI") else GitHub()
    try:
        if len(arguments) != 1 or arguments[0] not in JOBS:
            raise JobError(f"Name one job: {', '.join(JOBS)}.")
        return JOBS[arguments[0]](forge, Settings.read(os.environ))
    except JobError as error:
        forge.report_error(str(error))
        return error.exit_code


sys.exit(main(sys.argv[1:]))
