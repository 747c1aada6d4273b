"""Every remedy that random blocked edits get is followed. SCHEMASYNC_EXAMPLES sets how many edits are drawn."""

import json
import logging
import os
import re
from random import Random

import pytest

from schemasync.errors import InvalidFilesError
from schemasync.model.paths import is_within, parse_path
from schemasync.planning.verdicts.remedies import BY_HAND
from tests.applying.rig import Rig
from tests.planning.verdicts.blocked_edits import DEPLOYED, SCHEMAS, Editor
from tests.planning.verdicts.following import apply_diff, commands, git, printed_diff, text_of_files
from tests.planning.verdicts.spellings import write_files

#: pytest shows what is logged when a test fails.
log = logging.getLogger(__name__)

SEEDS = range(int(os.environ.get("SCHEMASYNC_EXAMPLES", "40")))
ROUTES = ("plan", "check", "drift", "pull")
#: The rules for which a diff may be missing, because the user has to choose.
MAY_BE_BY_HAND = {"change-mapper"}


@pytest.fixture
def deployed(tmp_path, monkeypatch):
    """A project in a subfolder of a git repository, whose schemas all hold data."""
    rig = Rig(tmp_path / "adobe" / "project", monkeypatch)
    with rig.emulator:
        rig.write("\n---\n".join(map(json.dumps, DEPLOYED)))
        rig.apply(allow=["enable-profile"])
        for title in SCHEMAS:
            rig.ingest(title)
        git(tmp_path, "init")
        git(tmp_path, "add", ".")
        git(tmp_path, "commit", "-m", "Deployed")
        yield rig


def edit_until_blocked(rig, random):
    while True:
        editor = Editor(random)
        write_files(rig.root / "schemas", editor.edit(), random)
        try:
            plan = rig.plan()
        except InvalidFilesError:
            continue
        if plan.summary.blocked:
            log.warning("%s\n%s", editor.made, text_of_files(rig))
            return plan


def own_words(rig):
    return set(re.findall(r"own\d+(?:x|note)", text_of_files(rig).lower()))


def signed_fields(rig):
    """The type and limits of each field that the user described."""
    found = {}
    for resource in rig.resources().values():
        for _, field in resource.root.walk():
            if "description" in field.attributes:
                limits = [field.attributes.get(key) for key in ("maxItems", "maximum", "maxLength")]
                found[field.attributes["description"]] = (field.type, limits)
    return found


def follow_diff(rig, *command):
    result = rig.run(*command)
    log.warning(result.output)
    report = json.loads(rig.run(*command, "--format", "json").stdout)
    blocked = [change for change in report["changes"] if change["verdict"] == "blocked"]
    assert {change["rule"] for change in blocked if BY_HAND in change["remedy"]} <= MAY_BE_BY_HAND
    if all(BY_HAND in change["remedy"] for change in blocked) and "remedy_diff" not in report:
        return
    diff = printed_diff(result.stdout)
    assert diff == report["remedy_diff"].replace("\r\n", "\n")
    signed = signed_fields(rig)
    apply_diff(rig, diff)
    assert signed_fields(rig).items() >= signed.items()
    assert_words_agree(rig, blocked)


def assert_words_agree(rig, blocked):
    resources = {resource.title: resource for resource in rig.resources().values()}
    for change in blocked:
        resource, path, words = resources.get(change["resource"]), parse_path(change["path"]), change["remedy"]
        if resource is None or BY_HAND in words:
            continue
        while path and path[-1] in ("[*]", "{*}"):
            path = path[:-1]
        field = resource.root.find(path)
        if "`deprecated: true`" in words:
            assert field.deprecated and not field.required, change
        if "do not deprecate" in words:
            assert not field.deprecated, change
        if "`suggestions`" in words:
            assert "enum" not in field.attributes and field.attributes["meta:enum"], change
        if "without `absent`" in words:
            assert not resource.absent, change
        if "`profile: true`" in words:
            assert resource.profile, change


def follow_commands(rig, advice):
    """Settle each difference that stops an apply, in the first way that is offered. Returns the rules to allow."""
    log.warning("\n".join(advice))
    settling, allow = [], set()
    for sentence in advice:
        if "cannot take" in sentence or "--allow" in sentence:
            settling.append(commands(sentence)[0])
    for command in dict.fromkeys(map(tuple, settling)):
        if command[0] == "pull":
            result = rig.run(*command)
            assert result.exit_code == 0, result.output
        elif command[0] == "apply":
            allow.update(command[4::2])
    if re.search("`schemasync plan|previous_titles|`absent: true`", " ".join(advice)):
        follow_diff(rig, "plan")
    return allow


def drift_advice(rig):
    result = rig.run("drift", "--format", "json")
    assert result.exit_code in (0, 2), result.output
    return [difference["remedy"] for difference in json.loads(result.stdout)["environments"][0]["differences"]]


def pull_advice(rig):
    result = rig.run("pull")
    assert result.exit_code == 0, result.output
    return result.stdout.splitlines()


def assert_nothing_needed_is_deprecated(rig, plan):
    assert not [note.message for note in plan.notes if "deprecated" in note.message or "hides" in note.message]
    for resource in rig.resources().values():
        hidden = [path for path, field in resource.root.walk() if field.deprecated]
        required = [path for path, field in resource.root.walk() if field.required]
        assert not [path for path in required for parent in hidden if is_within(path, parent)]


@pytest.mark.parametrize("seed", SEEDS)
def test_advice_leads_to_a_plan_that_passes_and_loses_nothing(deployed, seed):
    rig, route = deployed, ROUTES[seed % len(ROUTES)]
    first = edit_until_blocked(rig, Random(seed))
    written = own_words(rig)

    allow = ()
    if route == "plan":
        follow_diff(rig, "plan")
    elif route == "check":
        follow_diff(rig, "check", "--against", "HEAD")
    elif route == "drift":
        allow = follow_commands(rig, drift_advice(rig))
    else:
        allow = follow_commands(rig, pull_advice(rig))

    if any(change.rule == "delete-resource" for change in first.changes):
        # What a definition says beside `absent` is judged only once that is gone.
        follow_diff(rig, "plan")

    plan = rig.plan(allow=allow)
    stopping = [change for change in plan.changes if change.stops]
    assert [(change.rule, change.path) for change in stopping if BY_HAND not in change.remedy] == []
    assert_nothing_needed_is_deprecated(rig, plan)
    lost = written - own_words(rig)
    if route in ("drift", "pull"):
        # `pull --overwrite` says that it takes the sandbox's version in place of a blocked one.
        lost -= set(re.findall(r"own\d+x", " ".join(c.detail for c in first.changes if c.verdict == "blocked")))
    assert not lost
    if not stopping:
        rig.apply(plan)
        assert rig.plan().changes == []
