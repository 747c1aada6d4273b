"""The files whose change starts a plan."""

import subprocess

#: Of the project file, definitions, mappers' samples and records, any of which may lie anywhere in the project.
SUFFIXES = ("yaml", "yml", "json", "jsonl", "ndjson", "gz", "parquet")


def project_changed(directory: str, against: str) -> bool:
    """Tell whether a file of the project differs from that commit's. If git cannot say, one may."""
    command = ["git", "-C", directory, "diff", "--name-only", "--no-renames", "--relative", "-z", "--end-of-options"]
    done = subprocess.run([*command, against, "HEAD", "--"], stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if done.returncode:
        return True
    names = done.stdout.decode(errors="replace").split("\0")
    return any(name.rpartition(".")[2].lower() in SUFFIXES for name in names)


def watched_patterns(folder: str, anything: str) -> list[str]:
    """List path filters for the same files. `folder` is escaped and ends in a slash, or is empty at the top."""
    if folder:
        return [f"{folder}{anything}"]
    return [f"{anything}.{suffix}" for suffix in SUFFIXES]
