"""A stand-in for `gh api` and `glab api`: `forge_cli.py STATE PROGRAM api ...`, with the forge kept in one JSON file.

A call, a filter or a permission that it does not know fails, as it would on the forge.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import parse_qsl

GITHUB_BOT = {"login": "github-actions[bot]"}
GITLAB_BOT = {"id": 900}

#: Each program's calls, and the GitHub permissions of which one is needed.
ROUTES = {
    "gh": {
        r"(GET|POST) repos/team/schemas/issues/\d+/comments": ["pull-requests", "issues"],
        r"PATCH repos/team/schemas/issues/comments/\d+": ["pull-requests", "issues"],
        r"(GET|POST) repos/team/schemas/issues": ["issues"],
        r"PATCH repos/team/schemas/issues/\d+": ["issues"],
        r"GET repos/team/schemas/commits/\w{40}/pulls": ["pull-requests"],
        r"GET repos/team/schemas/actions/(runs|runs/\d+/artifacts|artifacts/\d+/zip)": ["actions"],
        r"GET repos/team/schemas/actions/runs/\d+": ["actions"],
        r"GET repos/team/schemas/git/commits/\w{40}": ["contents"],
    },
    "glab": {
        r"GET user": [],
        r"(GET|POST) projects/1/(issues|(issues|merge_requests)/\d+/notes)": [],
        r"PUT projects/1/(issues/\d+|merge_requests/\d+/notes/\d+)": [],
        r"GET projects/1/repository/commits/\w{40}(/merge_requests)?": [],
        r"GET projects/1/pipelines": [],
        r"GET projects/1/(merge_requests/\d+/pipelines|pipelines/\d+/jobs|jobs/\d+/artifacts/.+)": [],
    },
}
WRAPPED = {"runs": "workflow_runs", "artifacts": "artifacts"}
FILTERS = {
    "creator": lambda item: item["user"]["login"],
    "author_id": lambda item: str(item["author"]["id"]),
    **{key: lambda item, key=key: item[key] for key in ("state", "event", "head_sha", "name", "sha", "ref")},
}


class State:
    """Lists of items and contents of files, each under its API path."""

    def __init__(self, path):
        self.path = path

    def __enter__(self):
        data = json.loads(self.path.read_bytes()) if self.path.exists() else {"lists": {}, "files": {}, "count": 0}
        self.lists, self.files, self.count = data["lists"], data["files"], data["count"]
        return self

    def __exit__(self, *_):
        self.path.write_text(json.dumps({"lists": self.lists, "files": self.files, "count": self.count}))

    def now(self):
        self.count += 1
        return f"2026-01-01T00:{self.count // 60:02}:{self.count % 60:02}Z"

    def add(self, listing, **fields):
        created, number = self.now(), self.count
        url = re.sub(r"issues/\d+/comments", "issues/comments", listing) + f"/{number}"
        item = {"id": number, "number": number, "iid": number, "url": url, "created_at": created}
        item |= {"updated_at": created} | fields
        self.lists.setdefault(listing, []).append(item)
        return item

    def at(self, url):
        (item,) = [item for items in self.lists.values() for item in items if item["url"] == url]
        return item


def authorize(program, method, path):
    routes = [scopes for pattern, scopes in ROUTES[program].items() if re.fullmatch(pattern, f"{method} {path}")]
    if not routes:
        sys.exit(f"{program}: Not Found (HTTP 404)")
    if program == "gh":
        granted = json.loads(os.environ["GH_TOKEN"])
        if not any(granted.get(scope) in ("write", "read" * (method == "GET")) for scope in routes[0]):
            sys.exit("gh: Resource not accessible by integration (HTTP 403)")
    elif not os.environ.get("GITLAB_TOKEN"):
        sys.exit("glab: 401 Unauthorized (HTTP 401)")


def page(state, path, query):
    size, number = min(int(query.pop("per_page", 20)), 100), int(query.pop("page", 1))
    for key in ("sort", "include_retried"):
        query.pop(key, None)
    items = [item for item in state.lists.get(path, []) if all(FILTERS[k](item) == v for k, v in query.items())]
    items = items[(number - 1) * size : number * size]
    key = WRAPPED.get(path.rpartition("/")[2])
    return {key: items} if key else items


def answer(state, program, method, path, query, body):
    if path == "user":
        return GITLAB_BOT
    if re.search(r"/commits/\w{40}$", path):
        command = ["git", "--git-dir=.git", "rev-parse", f"{path[-40:]}^@"]
        parents = subprocess.check_output(command, cwd=state.path.parent / "repository", text=True).split()
        return {"parents": [{"sha": sha} for sha in parents]} if program == "gh" else {"parent_ids": parents}
    if re.search(r"/runs/\d+$", path):
        return state.at(path)
    if method == "GET":
        return page(state, path, query)
    if method == "POST":
        own = {"user": GITHUB_BOT, "state": "open"} if program == "gh" else {"author": GITLAB_BOT, "state": "opened"}
        return state.add(path, **own, **body)
    if body.pop("state_event", None) == "close":
        body["state"] = "closed"
    state.at(path).update(body, updated_at=state.now())
    return state.at(path)


def main(state_file, program, api, flag, method, target, *rest):
    assert (api, flag) == ("api", "--method")
    assert rest[:3] == (() if method == "GET" else ("--header", "Content-Type: application/json", "--input"))
    path, _, query = target.partition("?")
    authorize(program, method, path)
    with State(Path(state_file)) as state:
        if "/artifacts/" in path:
            sys.stdout.buffer.write(bytes.fromhex(state.files[path]))
        else:
            body = json.loads(Path(rest[3]).read_bytes()) if rest else None
            json.dump(answer(state, program, method, path, dict(parse_qsl(query)), body), sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
