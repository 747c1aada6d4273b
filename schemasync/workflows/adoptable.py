"""Which live documents of a kind outside the registry `pull` and `import` can give a file, and under what title."""

from collections.abc import Hashable, Iterable

from schemasync.kinds.interface import ExternalKind
from schemasync.model.fields import Json
from schemasync.model.refs import Ref, fold
from schemasync.model.resources import Resource
from schemasync.project.project import Project
from schemasync.xdm.names import Dialect


def adoptable(
    kind: ExternalKind, documents: Iterable[Json], dialect: Dialect, taken: Iterable[Ref], project: Project
) -> tuple[list[Resource], list[tuple[str, str]]]:
    """Return the tenant's own as resources, and the title of each that has to be skipped, with the reason."""
    titles = {fold(ref.name) for ref in taken if ref.kind == kind.name or not kind.keeps_title}
    found: dict[Hashable, Resource] = {}
    skipped = []
    for document in filter(kind.is_custom, documents):
        title = kind.title_of(document).strip()
        if project.ignores(title or "Untitled"):
            continue
        if not kind.keeps_title:
            title = _free_title(title or "Untitled", kind, document, titles)
        resource = kind.from_live(document, title, dialect)
        identity = kind.identity(resource)
        if identity in found:
            skipped.append((title, f'this {kind.noun} is a copy of "{found[identity].title}"'))
            if kind.keeps_title:
                # A file could not say which of the two it stands for, and would stop every plan.
                skipped.append((found.pop(identity).title, "rename it or its copy in Adobe's UI"))
        elif not title or fold(title) in titles:
            skipped.append((title or kind.id_of(document), f"this {kind.noun} has no name of its own; rename it"))
        else:
            titles.add(fold(title))
            found[identity] = resource
    return list(found.values()), skipped


def _free_title(base: str, kind: ExternalKind, document: Json, taken: set[str]) -> str:
    candidates = (base, f"{base} {kind.name}", f"{base} {kind.name} {kind.id_of(document)}")
    return next(candidate for candidate in candidates if fold(candidate) not in taken)
