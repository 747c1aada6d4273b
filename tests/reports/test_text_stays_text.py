import json
import shlex

import pytest
import yaml
from hypothesis import given, settings

from schemasync.errors import Position, Problem
from schemasync.planning.plan import Note, Step, Target, Unmanaged
from schemasync.reports import markdown
from schemasync.reports.description_markdown import description_markdown
from schemasync.reports.drift_markdown import drift_markdown
from schemasync.reports.lines import printable, without_runner_commands
from schemasync.reports.plan_markdown import plan_markdown
from schemasync.reports.problems_markdown import problems_markdown
from schemasync.syntax import dump_yaml
from schemasync.workflows.description import DescribedDescriptor, DescribedField, Description
from schemasync.workflows.drift import Difference, Drift, EnvironmentDrift
from tests.reports.reading import HOSTILE, QUICK, active, any_text, change, fences, plan, shown, structure, tokens


def plan_with(text):
    filled = {"path": text, "detail": text, "evidence": [text], "remedy": text, "file": text}
    return plan_markdown(
        plan(
            change(text, "remove-field", "approve", remedy_yaml=dump_yaml([{"title": text}]), **filled),
            change(text, contents=[(text, text)], affects=[f"{text} one", f"{text} two"]),
            environment=text,
            target=Target(org=text, sandbox=text, tenant=text),
            steps=[Step(action="create", kind="schema", resource=text, stage=0, body={text: text})],
            notes=[Note(message=text, hint=text, file=text, line=1)],
            unchecked=[text],
            unmanaged=[Unmanaged(kind="schema", title=text, id=text)],
        )
    )


def drift_with(text):
    keys = dict.fromkeys(["resource", "path", "detail", "changed_by", "changed_at", "file"], text)
    remedy = f"Keep it with `schemasync pull {shlex.quote(text)}`, or `schemasync apply`."
    report = EnvironmentDrift(
        environment=text,
        sandbox=text,
        errors=[text.replace("\n", " ")],
        differences=[Difference(kind="schema", side="files", remedy=remedy, **keys)],
        unmanaged=[Unmanaged(kind="schema", title=text, id=text)],
    )
    return drift_markdown(Drift(status="error", environments=[report]))


def problems_with(text):
    return problems_markdown([Problem(text, text, Position(text)), Problem(text)], f"plan:{text}")


def description_with(text):
    attributes = {"title": text, "description": text, "meta:status": text, text: text}
    return description_markdown(
        Description(
            kind="schema",
            **dict.fromkeys(["title", "id", "description", "base"], text),
            **{key: [text] for key in ("includes", "classes", "missing")},
            fields=[DescribedField(path=text, type=text, required=True, attributes=attributes)],
            descriptors=[DescribedDescriptor(type=text, paths=[text], detail=text, values={})],
            document={text: text},
        )
    )


REPORTS = {plan_with: 1, drift_with: 1, problems_with: 1, description_with: 0}
ORDINARY = {report: structure(report("Ordinary")) for report in REPORTS}


def assert_inert(text):
    for report, markers in REPORTS.items():
        rendered = report(text)
        assert structure(rendered) == ORDINARY[report]
        assert active(rendered) == []
        assert rendered.count("<!--") == markers
        assert "schemasync:digest" not in rendered


@pytest.mark.parametrize("text", [text for text in HOSTILE if text.strip()], ids=lambda text: ascii(text[:20]))
def test_hostile_text_leaves_every_report_as_it_is(text):
    assert_inert(text)


@settings(QUICK, max_examples=25)
@given(any_text.filter(str.strip))
def test_any_text_leaves_every_report_as_it_is(text):
    assert_inert(text)


@pytest.mark.parametrize("text", ["", " ", "\ud800"], ids=ascii)
def test_blank_and_broken_text_renders(text):
    assert active(plan_markdown(plan(change(text, path=text, detail=text), environment=text)).encode().decode()) == []


@settings(QUICK, max_examples=200)
@given(any_text.filter(lambda text: text.strip() and "<!--" not in text))
def test_a_cell_shows_every_character(text):
    expected = "".join(without_runner_commands(printable(text)).split())
    for render in (markdown.name, markdown.code, markdown.text, markdown.prose):
        table = markdown.table_head("", "") + markdown.row(render(text), "end")
        seen = "".join(shown(table).split())
        if render is markdown.prose:
            seen, expected = seen.replace("`", ""), expected.replace("`", "")
        assert seen == expected + "end"
        assert active(table) == []


@pytest.mark.parametrize("text", HOSTILE, ids=lambda text: ascii(text[:20]))
def test_yaml_and_json_keep_their_meaning(text):
    data = {"allow": [{"resource": text}], "fields": {text: {"title": text}}}
    assert yaml.safe_load(*fences(markdown.yaml_block(dump_yaml([data]), 9000), "yaml")) == data
    assert json.loads(*fences(markdown.json_block(data, 9000), "json")) == data
    assert json.loads(*fences(markdown.json_block([data, data], 9000), "json")) == [data, data]


@pytest.mark.parametrize("title", ["Plain", "a `b` c", "it's `", '"` x', "``", "a`, or `b"])
def test_a_command_keeps_the_backticks_of_its_arguments(title):
    pull = f"schemasync pull --env prod {shlex.quote(title)}"
    rendered = markdown.prose(f"Keep the sandbox's version with `{pull}`, or the files' with `schemasync apply`.")
    assert [token.content for token in tokens(rendered) if token.type == "code_inline"] == [pull, "schemasync apply"]


def test_ordinary_words_stay_plain():
    sentence = '"Loyalty Members" uses this field, and its dataset "Crème (daily)" holds data.'
    assert markdown.prose(sentence) == sentence
    assert markdown.prose("Did you mean `int`?") == "Did you mean `int`?"
    assert markdown.text('one of ["a", "b", "c"]') == 'one of `["a", "b", "c"]`'
    assert markdown.text("maxLength: 32 -> 64") == "maxLength: 32 -> 64"
