"""`ci init`: which files a project's pipelines take, and what remains to be set up on the forge."""

from dataclasses import dataclass
from pathlib import Path

from schemasync.ci.pipelines import Pipeline, github_workflows, gitlab_pipeline, is_unedited
from schemasync.ci.settings import PLAIN_NAME, PLAIN_NAME_RULE
from schemasync.ci.source import Source
from schemasync.errors import ConfigError, InvalidFilesError, Problem
from schemasync.project.history import git, git_line, path_in_repository
from schemasync.project.project import Project
from schemasync.syntax import inside

_GITLAB_MAIN = ".gitlab-ci.yml"
_GITLAB_INCLUDED = "schemasync.gitlab-ci.yml"
#: The workflows that these replace. Left in place, they would plan and apply everything twice.
_SUPERSEDED = [f".github/workflows/schemasync-{name}.yml" for name in ("apply", "check", "drift", "manual", "plan")]


@dataclass(frozen=True)
class Setup:
    pipeline: Pipeline
    repository: Path
    #: By their paths in the repository.
    files: dict[str, str]
    #: What a person still has to do.
    remaining: list[str]

    def edited_files(self) -> list[str]:
        """List the files that exist, and are not as `ci init` wrote them."""
        paths = {name: self.repository / name for name in self.files}
        return [name for name, path in paths.items() if path.exists() and not is_unedited(_read(path))]


def prepare(project: Project, forge: str, source: Source, branch: str | None) -> Setup:
    """Work out the files and the remaining steps. Nothing is written."""
    top = git_line(project.root, "rev-parse", "--show-toplevel")
    if not top:
        raise ConfigError(f"{project.root} is not in a git repository. Run `git init` at the top of the repository.")
    repository, folder = Path(top), path_in_repository(project.root)
    if not folder.isprintable():
        raise ConfigError("The path of the project's folder has a character that is not printable. Rename the folder.")
    if forge == "github":
        pipeline = Pipeline(source, _environments(project), folder, _branch(repository, branch))
        files = {f".github/workflows/{name}": text for name, text in github_workflows(pipeline).items()}
        remaining = _github_steps(pipeline, repository)
    else:
        if branch is not None:
            raise ConfigError("--branch is for GitHub. A GitLab pipeline knows its default branch, so leave it out.")
        pipeline = Pipeline(source, _environments(project), folder, "the default branch")
        name = _gitlab_file(project, repository)
        files = {name: gitlab_pipeline(pipeline)}
        remaining = _gitlab_steps(pipeline, repository, name)
    for name in files:
        if not inside(repository, repository / name):
            raise ConfigError(f"{name} leads out of the repository through a link. Remove the link.")
    return Setup(pipeline, repository, files, remaining)


def _environments(project: Project) -> list[str]:
    """List the environments at Adobe in the project file's order, but with the sandbox `prod` last."""
    live = {name: spec for name, spec in project.config.environments.items() if not spec.emulator}
    if not live:
        message, hint = "no environment is a sandbox at Adobe", "Add one, such as `dev: {sandbox: dev}`."
        raise InvalidFilesError([Problem(message, hint, project.position("environments"))])
    for name in live:
        if not PLAIN_NAME.fullmatch(name):
            message = f'"{name}" is not a valid name for a pipeline\'s environment'
            raise InvalidFilesError([Problem(message, PLAIN_NAME_RULE, project.position("environments", name))])
    return sorted(live, key=lambda name: live[name].sandbox == "prod")


def _branch(repository: Path, given: str | None) -> str:
    branch = _default_branch(repository) if given is None else given
    if not branch.isprintable() or git(repository, "check-ref-format", f"refs/heads/{branch}") is None:
        raise ConfigError(f'"{branch}" is not a valid branch name. Name the default branch with --branch.')
    return branch


def _default_branch(repository: Path) -> str:
    """Return the origin's default branch, or else main or master, or else the current branch."""
    remote = git_line(repository, "symbolic-ref", "--quiet", "refs/remotes/origin/HEAD")
    if remote:
        return remote.removeprefix("refs/remotes/origin/")
    for usual in ("main", "master"):
        if git_line(repository, "for-each-ref", f"refs/heads/{usual}", f"refs/remotes/origin/{usual}"):
            return usual
    current = git_line(repository, "branch", "--show-current")
    if not current:
        raise ConfigError("git does not know this repository's default branch. Name it with --branch.")
    return current


def _gitlab_file(project: Project, repository: Path) -> str:
    """Choose the pipeline's own file if the repository has none, and else a file to include."""
    included = _GITLAB_INCLUDED
    if project.would_read(repository / included):
        included = f".{included}"
    main = repository / _GITLAB_MAIN
    if (repository / included).exists() or (main.exists() and "\nschemasync:gate:" not in _read(main)):
        return included
    return _GITLAB_MAIN


def _github_steps(pipeline: Pipeline, repository: Path) -> list[str]:
    steps = []
    superseded = [name for name in _SUPERSEDED if (repository / name).exists()]
    if superseded:
        steps.append(f"Delete the workflows that these replace: {', '.join(superseded)}.")
    return [
        *steps,
        "Add the repository variable AEP_ORG_ID.",
        "Add the repository secrets AEP_READ_CLIENT_ID and AEP_READ_CLIENT_SECRET, of a credential that cannot write.",
        f"Under Settings > Environments, create: {', '.join(pipeline.environments)}. Limit each to the branch "
        f"{pipeline.branch}, and give it the secrets AEP_WRITE_CLIENT_ID and AEP_WRITE_CLIENT_SECRET. "
        "In a private repository, this needs a paid plan.",
        f"Make sure that {pipeline.source.path} has that commit. If it is private, let this repository use it, "
        "under its Settings > Actions > General > Access.",
        f'Commit the files. Then protect {pipeline.branch}: require a review and the check "schemasync gate".',
    ]


def _gitlab_steps(pipeline: Pipeline, repository: Path, name: str) -> list[str]:
    steps = []
    main = repository / _GITLAB_MAIN
    if name != _GITLAB_MAIN and not (main.exists() and name in _read(main)):
        steps.append(f"Add `include: {name}` to {_GITLAB_MAIN}. Its jobs use the stages test and deploy.")
    groups = ", ".join(f"schemasync-{environment}" for environment in pipeline.environments)
    return [
        *steps,
        "Add the CI/CD variables AEP_ORG_ID, AEP_CLIENT_ID and AEP_CLIENT_SECRET, of a credential that cannot write. "
        "Mask the secret, and leave them unprotected.",
        "Add AEP_CLIENT_ID and AEP_CLIENT_SECRET of the writing credential, masked and protected, once for each of "
        f"these environment scopes: {', '.join(pipeline.environments)}.",
        "Add GITLAB_TOKEN, masked and unprotected: a project access token with the role Reporter and the scope api. "
        "On GitLab.com, those need a paid plan.",
        f"Make sure that {pipeline.source.path} has that commit. If it is private, it must be on the same server, "
        "with this project under its Settings > CI/CD > Job token permissions.",
        'Turn on "Pipelines must succeed", let only maintainers set pipeline variables, and add a nightly schedule.',
        f"Commit the file. After the first merge, set each of these resource groups to oldest_first: {groups}. "
        "Run `glab api --method PUT projects/:id/resource_groups/GROUP --field process_mode=oldest_first`.",
    ]


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
