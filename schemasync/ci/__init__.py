"""Pipelines for GitHub and GitLab: the jobs that they run, and the files that `ci init` writes."""
