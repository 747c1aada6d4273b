"""What can be wrong with the `environments` key of a definition."""

from collections.abc import Collection, Iterator

from schemasync.errors import Problem
from schemasync.model.spelling import choices_hint
from schemasync.project.config import PROJECT_FILE
from schemasync.project.definitions import Definitions


def environment_problems(definitions: Definitions, known: Collection[str]) -> Iterator[Problem]:
    """Report each list of environments that is empty, or that names one which the project file lacks."""
    for resource, source in definitions.documents():
        item = source.item
        if "environments" in item.data and not resource.environments:
            hint = f"Name at least one of: {', '.join(known)}. Remove the key to mean all of them."
            yield Problem("`environments` is empty", hint, item.position("environments"))
        for index, name in enumerate(resource.environments):
            if name not in known:
                message = f'{PROJECT_FILE} has no environment "{name}"'
                yield Problem(message, choices_hint(name, known), item.position("environments", index))
