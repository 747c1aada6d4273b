"""What a schema asks of its records: its resulting fields, and what ingestion requires beyond them."""

from dataclasses import dataclass, replace

from schemasync.errors import UPDATE_LIBRARY, ConfigError
from schemasync.model.descriptors import IDENTITY
from schemasync.model.fields import Field
from schemasync.model.graph import ResourceGraph
from schemasync.model.paths import CONTAINED, FieldPath
from schemasync.model.refs import Ref

#: The fields that every event needs.
EVENT_FIELDS = ("_id", "timestamp")


@dataclass(frozen=True)
class Identity:
    """A field that is marked as an identity."""

    path: FieldPath
    namespace: str
    primary: bool


@dataclass(frozen=True)
class RecordSchema:
    """A schema as ingestion sees it. In `root`, `required` marks every field that a record must have."""

    title: str
    root: Field
    identities: tuple[Identity, ...] = ()
    #: `record` or `time-series`.
    behavior: str | None = None
    description: str = ""
    relational: bool = False
    #: The fields of the primary key, and the version and timestamp fields.
    keys: tuple[FieldPath, ...] = ()

    @classmethod
    def of(cls, graph: ResourceGraph, ref: Ref) -> "RecordSchema":
        """Resolve one of the graph's schemas. Raises a ConfigError if some of its fields cannot be known."""
        resource = graph.resources[ref]
        _refuse_unknown_parts(graph, ref)
        identities = tuple(
            Identity(descriptor.path, descriptor.namespace or "", descriptor.primary)
            for descriptor in resource.of_type(IDENTITY)
        )
        keys: list[FieldPath] = []
        for descriptor in resource.descriptors.values():
            if descriptor.row.role == "key":
                keys += descriptor.paths
        behavior = graph.behavior(ref)
        relational = resource.kind == "relational"

        root = graph.fields(ref)
        required = [*keys, *(identity.path for identity in identities if identity.primary)]
        required += [(name,) for name in root.attributes.get("required") or ()]
        if behavior == "time-series" and not relational:
            required += [(name,) for name in EVENT_FIELDS]
        for path in required:
            if root.find(path):
                root = _requiring(root, path)
        description = str(root.attributes.get("description") or "")
        return cls(resource.title, root, identities, behavior, description, relational, tuple(dict.fromkeys(keys)))


def _requiring(node: Field, path: FieldPath) -> Field:
    """Copy a tree with the field at this path required, and its ancestors too."""
    if not path:
        return node
    name = path[0]
    child = _requiring(node.children[name], path[1:])
    if name not in CONTAINED:
        child = replace(child, required=True)
    return replace(node, children=node.children | {name: child})


def _refuse_unknown_parts(graph: ResourceGraph, ref: Ref) -> None:
    unknown = sorted(graph.unknown_parts(ref))
    if not unknown:
        return
    names = ", ".join(part.name for part in unknown[:3])
    if len(unknown) > 3:
        names += f" and {len(unknown) - 3} more"
    hint = "Define what is missing, or pull it from the sandbox."
    if any(part.is_standard for part in unknown):
        hint = f"Run {UPDATE_LIBRARY} to get Adobe's library, or pass --env to use a sandbox's schema."
    raise ConfigError(f'Some fields of "{ref.name}" are not known, because it uses {names}. {hint}')
