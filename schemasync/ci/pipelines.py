"""The text of a project's pipelines, from the files in templates/."""

import hashlib
import json
import re
from dataclasses import dataclass
from importlib.resources import files
from string import Template

from schemasync.ci.source import Source
from schemasync.ci.watched import watched_patterns
from schemasync.errors import ConfigError

_CHECKOUT = "actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2"


@dataclass(frozen=True)
class Pipeline:
    """What a project's pipelines depend on."""

    source: Source
    #: Plain names, in the order in which a merge is applied.
    environments: list[str]
    #: The project's path in its repository, ending in a slash; empty at the top.
    folder: str
    branch: str

    @property
    def directory(self) -> str:
        return self.folder.removesuffix("/") or "."


class _Template(Template):
    # Both forges give the dollar sign a meaning of their own.
    delimiter = "%"


def github_workflows(pipeline: Pipeline) -> dict[str, str]:
    """Return the workflows by file name.

    The gate has a file to itself, because a required check that another event skips would count as passed.
    """
    _refuse_what_github_cannot_run(pipeline)
    branch_literal = pipeline.branch.replace("'", "''")
    values = {
        "action": f"{pipeline.source.path}@{pipeline.source.commit}",
        "checkout": _CHECKOUT,
        "branch_filter": _quoted(_github_literal(pipeline.branch)),
        "directory": _quoted(pipeline.directory),
        "environments": _quoted(" ".join(pipeline.environments)),
        "environment_list": _quoted(pipeline.environments),
        "manual_condition": _quoted(f"${{{{ inputs.digest && github.ref == 'refs/heads/{branch_literal}' }}}}"),
        "paths": _quoted(watched_patterns(_github_literal(pipeline.folder), "**")),
    }
    jobs, start = [], "if: ${{ github.event_name == 'push' }}"
    for number, name in enumerate(pipeline.environments, 1):
        # A job's id cannot hold every environment's name.
        job = f"apply-{number}"
        jobs.append(
            _fill("github-environment.yml", **values, job=job, name=name, environment=_quoted(name), start=start)
        )
        start = f"needs: {job}"
    return {
        "schemasync-review.yml": _signed(_fill("github-review.yml", **values)),
        "schemasync-deploy.yml": _signed(_fill("github-deploy.yml", **values, jobs="\n".join(jobs))),
    }


def gitlab_pipeline(pipeline: Pipeline) -> str:
    source = pipeline.source
    server = f"https://{source.host}" if source.host else "$CI_SERVER_URL"
    jobs, needs = [], ""
    for name in pipeline.environments:
        jobs.append(_fill("gitlab-environment.yml", name=name, environment=_quoted(name), needs=needs))
        needs = f'\n  needs: [{{job: "schemasync:apply:{name}", optional: true}}]'
    # `?` matches any one character, and so stands for those that mean something in a pattern.
    folder_pattern = re.sub(r"[][*?{}\\$%]", "?", pipeline.folder)
    text = _fill(
        "gitlab.yml",
        repository=_quoted(f"{server}/{source.path}.git"),
        commit=_quoted(source.commit),
        directory=_quoted(pipeline.directory.replace("$", "$$")),
        environments=_quoted(" ".join(pipeline.environments)),
        paths=_quoted(watched_patterns(folder_pattern, "**/*")),
        jobs="\n".join(jobs),
    )
    return _signed(text)


def is_unedited(text: str) -> bool:
    """Tell whether a file is as `ci init` wrote it, for whatever project and version."""
    return text == _signed(text.partition("\n")[2])


def _signed(text: str) -> str:
    checksum = hashlib.sha256(text.encode()).hexdigest()[:12]
    notice = "# Written by `schemasync ci init`, which asks before it replaces an edited copy."
    return f"{notice} Checksum: {checksum}\n{text}"


def _refuse_what_github_cannot_run(pipeline: Pipeline) -> None:
    source = pipeline.source
    if source.host not in ("", "github.com") or source.path.count("/") != 1:
        raise ConfigError(
            f"GitHub takes actions from its own repositories only, and {source} is not one. "
            "Push a copy of schemasync there, and pass --source OWNER/NAME@COMMIT."
        )
    for noun, name in (("folder", pipeline.directory), ("branch", pipeline.branch)):
        if "{{" in name or "}}" in name:
            raise ConfigError(f'GitHub would read the double braces in the {noun} "{name}" as code. Rename it.')


def _github_literal(text: str) -> str:
    """Escape what has a meaning in a branch or path filter."""
    return re.sub(r"[][*?+!\\]", r"\\\g<0>", text)


def _quoted(value: str | list[str]) -> str:
    return json.dumps(value, ensure_ascii=False)


def _fill(template: str, **values: str) -> str:
    text = files("schemasync.ci").joinpath("templates", template).read_text(encoding="utf-8")
    return _Template(text).substitute(values)
