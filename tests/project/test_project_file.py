import pytest


@pytest.mark.parametrize(
    ("text", "line", "what"),
    [
        ("format: 2\nenvironments: {}", 1, "format 2 is newer"),
        ("", 1, "is empty"),
        ("environments:\n  dev: {}", 2, "names no sandbox"),
        ("environments:\n  dev:", 2, "names no sandbox"),
        ("environments:\n  dev: {sandbox: Dev Box}", 2, "not a sandbox name"),
        ("environments:\n  dev: {sandbox: dev, base_url: 'https://example.invalid'}", 2, "unknown key `base_url`"),
        ("environments:\n  dev: {sandbox: dev, allow: [remove-feild]}", 2, "`remove-field`"),
        ("environments:\n  dev: {sandbox: dev, allow: [disable-profile]}", 2, "nothing approves"),
        ("environments:\n  dev: {emulator: ../other.db}", 2, "outside the project"),
        ("schemas: /\nenvironments:\n  dev: {sandbox: dev}", 1, "outside the project"),
        ("default_environment: x\nenvironments:\n  dev: {sandbox: dev}", 1, 'no environment "x"'),
    ],
)
def test_a_project_file_problem(workspace, text, line, what):
    workspace.configure(text)
    result = workspace.run("plan")

    assert result.exit_code == 1
    assert result.stderr.startswith(f"schemasync.yaml:{line}: error: ")
    assert what in result.stderr
