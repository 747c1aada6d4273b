import errno
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from schemasync.cli import library as library_command
from schemasync.emulator import Emulator
from schemasync.library import cache
from schemasync.library.cache import cache_path, cached_library
from schemasync.workflows import library as library_workflow
from tests.library.sources import DOCUMENTS, FLEET, RIGGING, SAIL, repository_of
from tests.support import Workspace


@pytest.mark.parametrize("form", ["folder", "repository", "url"])
def test_an_update_works_outside_a_project(local, folder, tmp_path, cache_folder, form):
    repository = repository_of(folder, tmp_path / "xdm.git")
    (local.root / "schemasync.yaml").unlink()
    source = {"folder": folder, "repository": repository, "url": repository.as_uri()}[form]

    result = local.run("library", "update", "--from", source)

    assert "Classes: 1, field groups: 3, data types: 1." in result.stdout
    assert "Indexing 6 resources" in result.stderr
    assert [path for path in cache_folder.rglob("*") if path.is_file()] == [cache_path()]
    assert dict(cached_library().documents) == {document["$id"]: document for document in DOCUMENTS.values()}
    assert "mainsail.clothWeight" in local.run("describe", "adobe:Rigging").stdout


def test_the_embedded_registry_and_offline_commands_use_the_cache(local, folder):
    local.write(FLEET)
    assert local.run("apply", "--yes").exit_code == 1
    local.run("library", "update", "--from", folder)
    assert local.run("apply", "--yes").exit_code == 0
    assert local.run("emulator", "ingest", "Fleet").exit_code == 0
    assert "mainsail.clothWeight" in local.run("describe", "Fleet").stdout
    local.edit(RIGGING, f"{RIGGING}-typo")
    assert f"{RIGGING}-typo" in local.run("validate").output


def test_the_projects_own_clone_wins(cached, folder):
    (folder / "extensions" / "old.schema.json").unlink()
    assert cached.run("describe", "adobe:Horn").exit_code == 1
    cached.configure(f"xdm_library: {folder}\nenvironments: {{local: {{emulator: local.db}}}}")
    assert "pitch" in cached.run("describe", "adobe:Horn").stdout


def test_only_the_documents_that_are_needed_are_parsed(cached, monkeypatch):
    members, read = [], cache._Archive.read
    monkeypatch.setattr(cache._Archive, "read", lambda self, name: members.append(name) or read(self, name))
    library = cached_library()
    assert (library.entries()[SAIL].kind, SAIL in library.documents, len(members)) == ("datatype", True, 1)
    library.get(RIGGING)
    assert len(members) == 3


def test_an_update_from_a_sandbox_gives_the_same_fields(tmp_path, folder):
    workspace = Workspace(tmp_path / "project", Emulator(xdm=folder))
    with workspace.emulator, workspace.served():
        assert workspace.run("library", "update", "--env", "dev").exit_code == 0
    assert cached_library().field_paths(RIGGING) == ["mainsail", "mainsail.clothWeight"]
    workspace.configure("environments: {local: {emulator: local.db}}")
    workspace.write(FLEET)
    assert workspace.run("apply", "--yes").exit_code == 0


def test_the_built_in_stand_ins_are_not_cached(local):
    assert "is embedded" in local.run("library", "update", "--env", "local").stderr
    assert cached_library() is None


def failed_update(workspace, source):
    before = cache_path().read_bytes()
    result = workspace.run("library", "update", "--from", source)
    assert (result.exit_code, cache_path().read_bytes()) == (1, before)
    assert list(cache_path().parent.iterdir()) == [cache_path()]
    return result.stderr


def test_a_bad_source_keeps_the_old_copy(cached, folder, tmp_path, monkeypatch):
    assert "is not a folder or a URL" in failed_update(cached, tmp_path / "nowhere")
    assert "holds no components" in failed_update(cached, cached.root)
    assert "could not be cloned" in failed_update(cached, (tmp_path / "nowhere").as_uri())
    (folder / "components" / "boat.schema.json").write_text("{")
    assert "components/boat.schema.json cannot be read" in failed_update(cached, folder)
    monkeypatch.setenv("PATH", str(tmp_path / "nowhere"))
    assert "git is not installed" in failed_update(cached, folder.as_uri())


def test_a_full_disk_keeps_the_old_copy(cached, folder, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(cache.os, "fsync", fail)
    assert "cannot be written: No space" in failed_update(cached, folder)


def test_being_offline_is_said_plainly_and_without_the_password(cached):
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        said = failed_update(cached, f"http://me:hunter2@127.0.0.1:{unanswered.getsockname()[1]}/xdm.git")
    assert "you seem to be offline" in said
    assert "hunter2" not in said


def test_git_never_asks_for_a_password(cached, tmp_path, monkeypatch):
    class Demanding(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(401)
            self.send_header("WWW-Authenticate", 'Basic realm="xdm"')
            self.end_headers()

    prompt = tmp_path / "prompt"
    prompt.write_text(f"#!/bin/sh\ntouch '{tmp_path}/asked'\n")
    prompt.chmod(0o755)
    monkeypatch.setenv("GIT_ASKPASS", str(prompt))
    with HTTPServer(("127.0.0.1", 0), Demanding) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            said = failed_update(cached, f"http://127.0.0.1:{server.server_port}/xdm.git")
        finally:
            server.shutdown()
    assert "without a prompt" in said
    assert not (tmp_path / "asked").exists()


@pytest.mark.parametrize("damage", ["empty", "cut", "changed"])
def test_a_damaged_cache_names_the_command_that_replaces_it(cached, folder, damage):
    content = cache_path().read_bytes()
    at = content.index(b"3.json") + 10
    changed = content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]
    cache_path().write_bytes({"empty": b"", "cut": content[:-40], "changed": changed}[damage])
    for command in ("validate", "plan"):
        assert "is damaged. Run `schemasync library update`" in cached.run(command).stderr
    assert cached.run("library", "update", "--from", folder).exit_code == 0
    assert cached.run("plan").exit_code == 0


def test_a_newer_cache_is_refused(local, folder, monkeypatch):
    with monkeypatch.context() as newer:
        newer.setattr(cache, "CACHE_FORMAT", 2)
        local.run("library", "update", "--from", folder)
    assert "has format 2, and this schemasync reads format 1. Run `schemasync library" in local.run("plan").stderr


@pytest.mark.parametrize(
    ("terminal", "answer", "downloads"), [(True, "y\n", True), (True, "\n", False), (False, "y\n", False)]
)
def test_the_download_needs_a_terminal_and_a_yes(local, folder, monkeypatch, terminal, answer, downloads):
    monkeypatch.setattr(library_workflow, "ADOBE_XDM", str(folder))
    monkeypatch.setattr(library_command, "_is_interactive", lambda: terminal)
    result = local.run("list", "--standard", input=answer)
    assert (result.exit_code, "Download" in result.stderr, cache_path().exists()) == (0, terminal, downloads)
