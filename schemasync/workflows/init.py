"""`init`: a project that applies to its embedded registry at once."""

import json
from pathlib import Path

from schemasync.errors import ConfigError
from schemasync.project.config import PROJECT_FILE
from schemasync.project.editor_schemas import (
    DEFINITION_SCHEMA,
    PROJECT_SCHEMA,
    definition_schema,
    modeline,
    project_schema,
)
from schemasync.project.project import WORK_FOLDER
from schemasync.syntax import write_atomic

_PROJECT = f"""\
format: 1
schemas: schemas
default_environment: local
environments:
  local:
    emulator: {WORK_FOLDER}/local.db  # embedded: no account, no server to start
  # Real sandboxes take their credentials from AEP_CLIENT_ID, AEP_CLIENT_SECRET and AEP_ORG_ID.
  dev:
    sandbox: dev
"""
_STARTER = """\
kind: fieldgroup
title: Loyalty Details
description: Membership and points.
classes: [https://ns.adobe.com/xdm/context/profile]
fields:
  email: {type: string, format: email, required: true}
  points: int
  tier: {type: string, enum: {gold: Gold, silver: Silver}}
---
kind: schema
title: Loyalty Members
class: https://ns.adobe.com/xdm/context/profile
fieldgroups:
  - Loyalty Details
identities:
  _tenant.email: {namespace: Email, primary: true}
"""


def init(folder: Path, empty: bool = False) -> list[Path]:
    """Start a project, and return the files written, relative to the folder. It replaces nothing of the user's."""
    if (folder / PROJECT_FILE).exists():
        raise ConfigError(f"{folder / PROJECT_FILE} exists already. Edit it, or name another folder.")
    settings = {"yaml.schemas": {f"./{DEFINITION_SCHEMA.as_posix()}": ["schemas/**/*.yaml", "schemas/**/*.yml"]}}
    documents = {PROJECT_SCHEMA: project_schema(), DEFINITION_SCHEMA: definition_schema()}
    texts = {path: json.dumps(data, indent=2) + "\n" for path, data in documents.items()}
    texts[Path(".vscode/settings.json")] = json.dumps(settings, indent=2) + "\n"
    texts[Path(WORK_FOLDER, ".gitignore")] = "*\n"
    texts[Path(".gitignore")] = f"{WORK_FOLDER}/\n"
    if not any((folder / "schemas").glob("*")):
        if empty:
            texts[Path("schemas/.gitkeep")] = ""
        else:
            texts[Path("schemas/loyalty.yaml")] = modeline(".." / DEFINITION_SCHEMA) + _STARTER
    texts[Path(PROJECT_FILE)] = modeline(PROJECT_SCHEMA) + _PROJECT
    written = [path for path in texts if not (folder / path).exists()]
    for path in written:
        write_atomic(folder / path, texts[path])
    return written
