"""Which files a mapper may upload."""

import json

import pytest


@pytest.mark.parametrize(
    "name",
    ["../../secret.json", "{outside}", "link.json", "../.git/config.json", "../key.pem", "../creds.json", "a\\0.json"],
)
def test_a_mapper_uploads_nothing_but_a_json_file_of_the_project(served, tmp_path, name):
    outside = tmp_path / "secret.json"
    (served.root / ".git").mkdir()
    for path in (outside, served.root / ".git" / "config.json", served.root / "key.pem"):
        path.write_text('{"private": "do-not-leak"}')
    (served.root / "creds.json").write_text('{"CLIENT_SECRETS": ["do-not-leak"]}')
    if name == "link.json":
        (served.root / "schemas" / name).symlink_to(outside)
    served.write(f'kind: mapper\ntitle: M\nfile: "{name.format(outside=outside)}"')

    result = served.run("apply", "--yes")

    assert (result.exit_code, served.writes()) == (1, [])
    assert "schemas/model.yaml:3: error" in result.stderr
    assert "do-not-leak" not in result.output


def test_a_file_to_upload_may_lie_among_the_definitions(workspace):
    workspace.write(json.dumps({"title": "Row", "type": "object", "properties": {"a": {"type": "string"}}}), "row.json")
    workspace.write("kind: mapper\ntitle: M\nfile: row.json")

    assert list(workspace.resources()) == ["M"]
