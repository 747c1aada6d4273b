"""Settings for the cases in which nobody knows what Adobe's registry does."""

from dataclasses import dataclass

LOCK_TRIGGERS = ("dataset", "data")


@dataclass(frozen=True)
class Strictness:
    lock_trigger: str
    """What locks a schema besides the union tag: any "dataset", or only one with "data"."""
    lock_hidden_fields: bool
    """Whether a locked schema also locks the fields that it leaves out with `meta:refProperty`."""
    refuse_doubtful: bool
    """Whether to refuse the writes that a careful client avoids, though the registry is not known to refuse them."""
