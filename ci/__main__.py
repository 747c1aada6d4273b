"""`python ci JOB` runs a job too. GitLab pipelines that were copied from earlier examples call it this way."""

import runpy

runpy.run_module("schemasync.ci", run_name="__main__")
