"""The files whose change starts a plan."""

from pathlib import Path

from schemasync.project.history import git

#: Of the project file, definitions, mappers' samples and records, any of which may lie anywhere in the project.
SUFFIXES = ("yaml", "yml", "json", "jsonl", "ndjson", "parquet")


def project_changed(directory: str, against: str) -> bool:
    """Tell whether a file of the project differs from that commit's. If git cannot say, one may."""
    arguments = ["diff", "--name-only", "--no-renames", "--relative", "-z", "--end-of-options", against, "HEAD", "--"]
    output = git(Path(directory), *arguments)
    if output is None:
        return True
    names = output.decode(errors="replace").split("\0")
    return any(name.rpartition(".")[2].lower() in SUFFIXES for name in names)


def watched_patterns(folder: str, anything: str) -> list[str]:
    """List path filters for the same files. `folder` is escaped and ends in a slash, or is empty at the top."""
    if folder:
        return [f"{folder}{anything}"]
    return [f"{anything}.{suffix}" for suffix in SUFFIXES]
