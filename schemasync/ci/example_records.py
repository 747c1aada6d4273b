"""Example records in the jobs that plan, since a plan does not read them."""

from pathlib import Path

from schemasync.ci.forge import Forge, print_now, safe_text
from schemasync.ci.library import provide_library
from schemasync.ci.settings import Settings
from schemasync.errors import ConfigError, InvalidFilesError


def refused_examples_report(forge: Forge, settings: Settings) -> str:
    """Judge the example records of the job's environment. If any is refused, publish and return a report."""
    from schemasync.project.history import path_in_repository
    from schemasync.project.project import find_root, open_project
    from schemasync.reports.annotations import problem_annotations
    from schemasync.reports.markdown import prose
    from schemasync.reports.problems_markdown import problems_markdown
    from schemasync.workflows.check import check_examples

    try:
        project = open_project(find_root(Path(settings.directory)))
        view = project.in_environment(project.config.environment_name(settings.environment))
    except (ConfigError, InvalidFilesError):
        # The plan reports what is wrong with the project.
        return ""
    if view.definitions.problems or not view.definitions.with_examples:
        return ""
    provide_library(forge, settings)
    result = check_examples(project, settings.against, settings.environment)
    for check in result.unchecked:
        forge.publish(safe_text(f"Not checked: {prose(check)}\n"))
    if not result.errors:
        return ""
    report = safe_text(problems_markdown(result.errors, f"plan:{settings.environment}"))
    forge.publish(report)
    if forge.annotates:
        print_now(problem_annotations(result.errors, [], path_in_repository(project.root)))
    return report
