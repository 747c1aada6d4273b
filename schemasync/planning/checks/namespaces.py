"""Whether the identity namespaces that new descriptors name exist."""

from collections.abc import Iterator

from schemasync.kinds import namespaces_among
from schemasync.model.descriptors import Descriptor
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.planning.checks.findings import AboutDescriptor, Finding
from schemasync.planning.diff.comparison import Comparison, namespace_codes

_CREATE = "Define {} in the files, with `kind: namespace`, a `title`, a `code` and a `type`."


def namespace_findings(comparison: Comparison) -> Iterator[Finding]:
    """Report all missing namespaces as one error, at the first descriptor that names one."""
    users = [(resource, descriptor) for resource, descriptor in _new_descriptors(comparison) if descriptor.namespaces]
    codes = namespace_codes(comparison.facts, comparison.after.resources.values()) if users else None
    if codes is None:
        return
    missing: dict[str, str] = {}
    first_user = None
    for resource, descriptor in users:
        for namespace in descriptor.namespaces:
            if namespace.lower() not in codes:
                missing.setdefault(namespace.lower(), namespace)
                first_user = first_user or AboutDescriptor(resource, descriptor)
    if first_user is None:
        return
    known = set(codes.values())
    names = list(missing.values())
    if len(names) == 1:
        hint = f"{suggestion(names[0], known)} {_CREATE.format('it')}".strip()
        for code, ref in namespaces_among(comparison.after.resources.values()).items():
            if ref.name == names[0]:
                hint = f"That is its title. Write its code, {code}."
        yield first_user.error(f"names the namespace {names[0]}, which does not exist", hint)
        return
    guesses = [f"For {name}: {suggestion(name, known)}" for name in names if suggestion(name, known)]
    message = f"{len(names)} namespaces that the files name do not exist: {', '.join(names)}"
    yield Finding(first_user.location, message, " ".join([*guesses, _CREATE.format("them")]))


def _new_descriptors(comparison: Comparison) -> Iterator[tuple[Resource, Descriptor]]:
    for ref in comparison.changed:
        before, after = comparison.sides(ref)
        if after is None:
            continue
        for key, descriptor in after.descriptors.items():
            if descriptor.known and (before is None or before.descriptors.get(key) != descriptor):
                yield after, descriptor
