"""Reading adobe/xdm from a URL, a local git repository or a plain folder."""

import os
import re
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from schemasync.errors import ConfigError
from schemasync.model.fields import Json
from schemasync.xdm.clone import read_clone

ADOBE_XDM = "https://github.com/adobe/xdm.git"

_TIMEOUT_MINUTES = 15
_OTHER_WAYS = "`--from DIR` reads a folder, and `--env E` reads a sandbox."
_REMOTE = re.compile(r"[a-z][a-z0-9+]*://|[\w.-]+@[\w.-]+:")
_USER_AND_PASSWORD = re.compile(r"(?<=://)[^/\s]*@")
_UNREACHABLE = re.compile(
    r"could not resolve|failed to connect|couldn't connect|unable to (connect|look up)|network is unreachable"
    r"|connection refused|timed out|too slow",
    re.IGNORECASE,
)
_SETTINGS = (
    "core.askPass=",
    "core.symlinks=false",
    "credential.interactive=never",
    "http.lowSpeedLimit=1",
    "http.lowSpeedTime=60",
)
_NO_PROMPTS = {"GIT_TERMINAL_PROMPT": "0", "GCM_INTERACTIVE": "never", "SSH_ASKPASS_REQUIRE": "never"}
# The first two would prompt. In a git hook, the others would point the clone at the caller's repository.
_DROPPED = ("GIT_ASKPASS", "SSH_ASKPASS", "GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY")


def without_password(text: str) -> str:
    """Remove the user and password from any URL in the text."""
    return _USER_AND_PASSWORD.sub("", text)


def fetch_documents(source: str) -> dict[str, Json]:
    """Read the documents of a repository's last commit, or of a plain folder."""
    name = without_password(source)
    folder = Path(source)
    if _REMOTE.match(source):
        documents = _read_repository(source, name)
    elif not source or not folder.is_dir():
        raise ConfigError(f'--from: "{name}" is not a folder or a URL. Name a copy of adobe/xdm.')
    elif (folder / ".git").exists() or (folder / "HEAD").is_file():
        documents = _read_repository(folder.resolve().as_uri(), name)
    else:
        documents = read_clone(folder, name)
    if not documents:
        raise ConfigError(f"{name} holds no components/**/*.schema.json. Name a copy of adobe/xdm with --from.")
    return documents


def _read_repository(url: str, name: str) -> dict[str, Json]:
    with TemporaryDirectory(prefix="schemasync-", ignore_cleanup_errors=True) as folder:
        _clone(url, name, folder)
        return read_clone(Path(folder), name)


def _clone(url: str, name: str, folder: str) -> None:
    command = ["git"]
    for setting in _SETTINGS:
        command += ["-c", setting]
    command += ["clone", "--quiet", "--depth", "1", "--no-tags", "--", url, folder]
    environment = {key: value for key, value in os.environ.items() if key not in _DROPPED}
    try:
        # In a session of its own, ssh has no terminal on which to ask for a password.
        done = subprocess.run(
            command,
            env=environment | _NO_PROMPTS | {"LC_ALL": "C"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_TIMEOUT_MINUTES * 60,
            start_new_session=True,
            check=False,
        )
    except FileNotFoundError:
        raise ConfigError(f"git is not installed, and cloning {name} needs it. Install git. {_OTHER_WAYS}") from None
    except subprocess.TimeoutExpired:
        raise ConfigError(f"Cloning {name} took over {_TIMEOUT_MINUTES} minutes. Try again. {_OTHER_WAYS}") from None
    if done.returncode:
        raise _clone_error(name, done.stderr.decode(errors="replace"))


def _clone_error(name: str, output: str) -> ConfigError:
    said = " ".join(without_password(output).split())[:500]
    if _UNREACHABLE.search(said):
        message = f"{name} cannot be reached: you seem to be offline. Check your connection or proxy."
    else:
        message = f"{name} could not be cloned. Check the address, and that git can read it without a prompt."
    return ConfigError(f"{message} {_OTHER_WAYS}\n  git said: {said}")
