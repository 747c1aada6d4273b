import gzip
import json
import shlex
import shutil

import pytest

import schemasync
from schemasync.errors import ConfigError
from schemasync.records import checker
from schemasync.workflows.records_check import check_records
from tests.records.shop import MEMBER, lines, member, visit, write_shop
from tests.support import PROJECT_FILE, REPOSITORY
from tests.test_docs import blocks

FORMATS = ["text", "json", "github"]


@pytest.fixture
def shop(workspace):
    write_shop(workspace)
    return workspace


def check(workspace, content, *options, schema="Members"):
    if isinstance(content, list):
        content = lines(content)
    (workspace.root / "data.jsonl").write_text(content, encoding="utf-8", errors="surrogateescape")
    return workspace.run("records", "check", schema, "data.jsonl", *options)


def test_the_report_gives_cause_count_places_and_next_step(shop):
    result = check(shop, [MEMBER, member(points="1"), *[member(loyaltyID="x")] * 4, member(device="1")])

    assert result.exit_code == 2
    assert result.stdout.splitlines() == [
        "error: _tenant.loyaltyID is not in the schema; did you mean loyaltyId?",
        "  4 records: data.jsonl:3, data.jsonl:4, data.jsonl:5 and 1 more",
        "  Fix the key, or add the field to the schema.",
        "",
        "error: _tenant.points is text, but must be an integer",
        "  1 record: data.jsonl:2",
        "  Send an integer. Batch mode would accept this.",
        "",
        "warning: _tenant.device is an ECID that is not 38 digits, so Identity Service skips the record",
        "  1 record: data.jsonl:7",
        "  Send the whole ECID as text, or use another namespace.",
        "",
        "The records' _acme is taken for your tenant's key. --tenant or --env checks that too.",
        '"Members": 7 records checked in streaming mode; 5 would be refused. '
        "Batch mode would accept 1 of those: try --mode batch.",
    ]


@pytest.mark.parametrize("output_format", FORMATS)
def test_only_a_refusal_exits_with_2(shop, output_format):
    def exit_code(records, *options):
        return check(shop, records, "--format", output_format, *options).exit_code

    assert exit_code([member(note=None)]) == 2
    assert exit_code([member(note=None)], "--mode", "batch") == 0
    assert exit_code([]) == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["Member", "-"], 'No file defines a schema "Member". Did you mean'),
        (["Members", "none.json"], "none.json does not exist"),
        (["Members", "schemas"], "schemas is a folder"),
        (["Members"], "Missing argument"),
        (["Members", "-", "--mode", "fast"], "--mode"),
    ],
)
def test_what_cannot_be_checked_exits_with_1(shop, arguments, words):
    result = shop.run("records", "check", *arguments)

    assert (result.exit_code, result.stdout) == (1, "")
    assert words in result.stderr


def test_json_is_what_the_function_returns(shop):
    data = json.loads(check(shop, [MEMBER, member(tier="x")], "--format", "json").stdout)

    assert (data["records"], data["invalid"], data["tenant"]) == (2, 1, "_acme")
    assert [(each["path"], each["level"], each["count"]) for each in data["findings"]] == [("_tenant.tier", "error", 1)]
    file = shop.root / "data.jsonl"
    data["findings"][0]["places"][0]["file"] = str(file)
    assert check_records(schemasync.load(shop.root), "Members", file).model_dump(mode="json") == data


def test_the_function_refuses_an_unknown_mode(shop):
    with pytest.raises(ConfigError, match="not a mode of ingestion"):
        check_records(schemasync.load(shop.root), "Members", [], mode="Batch")


def test_annotations_stand_on_the_first_record(shop):
    result = check(shop, [MEMBER, member(tier="x"), member(device="1")], "--format", "github")

    error, warning, *_ = result.stdout.splitlines()
    assert error.startswith("::error file=data.jsonl,line=2,")
    assert "::_tenant.tier is not one of its enum values%0A" in error
    assert warning.startswith("::warning file=data.jsonl,line=3,")


def test_standard_input_and_several_files_make_one_report(shop):
    (shop.root / "a.json").write_text(json.dumps(member(tier="x"), indent=2))
    piped = gzip.compress(lines([MEMBER, member(tier="y")]).encode())

    result = shop.run("records", "check", "Members", "a.json", "-", input=piped)

    assert "  2 records: a.json:1, <stdin>:2\n" in result.stdout
    assert "3 records checked" in result.stdout


def test_progress_goes_to_stderr(shop, monkeypatch):
    monkeypatch.setattr(checker, "PROGRESS_INTERVAL", 60)

    result = check(shop, [MEMBER] * 130, "--format", "json")

    assert result.stderr.splitlines() == ["data.jsonl: 60 records checked", "data.jsonl: 120 records checked"]
    assert json.loads(result.stdout)["records"] == 130


def test_env_uses_the_sandboxs_schema_and_tenant(served):
    write_shop(served)
    served.apply()
    (tenant,) = [
        key
        for key in served.resolved(served.live("schemas", "Visits")["$id"])["properties"]
        if key != "_id" and key[0] == "_"
    ]
    served.edit("  page: string", "  page: string\n  added: string")
    event = visit(added="x")
    event[tenant] = event.pop("_acme")
    stranger = {"_id": "a", "timestamp": event["timestamp"], "_other": {"page": "a"}}

    assert check(served, [event], schema="Visits").exit_code == 0
    shutil.rmtree(served.root / "schemas")
    live = check(served, [stranger, stranger, event], "--env", "dev", "--format", "json", schema="Visits")

    assert [finding["path"] for finding in json.loads(live.stdout)["findings"]] == ["_other", "_tenant.added"]


def test_a_schema_with_unknown_standard_parts_is_not_guessed_at(shop):
    shop.edit("[Member Details]", "[Member Details, https://ns.adobe.com/xdm/context/profile-work-details]")

    result = check(shop, [MEMBER])

    assert result.exit_code == 1
    assert "library update" in result.stderr


SECRET = "hunter"
PERSONAL = [
    lines([member(**{name: SECRET}) for name in ("points", "tier", "country", "site", "seenAt", "device", "extra")]),
    lines([member(loyaltyId=SECRET * 2, tags=[SECRET] * 3, note={SECRET: 1}), SECRET]),
    lines([member(scores={SECRET: SECRET}), member(scores={SECRET: None})]),
    lines([member(scores={SECRET: float("nan")}), member(extra={SECRET: [float("nan")]})]),
    lines([member(**{key: 1}) for key in (f"{SECRET}@example.com", f"Ann {SECRET}", f"{SECRET}19840102")]),
    lines([member(**{SECRET + "s" * number: 1}) for number in range(21)]),
    lines([member(**{SECRET + first + second: 1}) for first in "abcdefghijklm" for second in "abcdefghijklm"]),
    f'{{"_acme": {{"scores": {{"{SECRET}": 1, "{SECRET}": 2}}, "note": "{SECRET}\udcff"}}}}\n',
    f'{{"_acme": {{"note": {SECRET}}}}}\n{SECRET},1\n{{"{SECRET}',
]


@pytest.mark.parametrize("mode", ["streaming", "batch"])
@pytest.mark.parametrize("output_format", FORMATS)
def test_nothing_from_a_record_is_printed_unless_asked_for(shop, output_format, mode):
    options = ("--format", output_format, "--mode", mode)
    for content in PERSONAL:
        result = check(shop, content, *options)

        assert result.exit_code == 2
        assert SECRET not in result.output, content
    assert SECRET in check(shop, PERSONAL[0], *options, "--show-values").stdout


def test_keys_that_are_taken_for_data_share_a_finding_and_a_misspelling_keeps_its_own(shop):
    records = [member(pointz=1), *[member(**{SECRET + "s" * number: 1, "a@b": 1}) for number in range(30)]]

    findings = json.loads(check(shop, records, "--format", "json").stdout)["findings"]

    assert [(each["path"], each["count"]) for each in findings] == [("_tenant.<key>", 30), ("_tenant.pointz", 1)]


def test_shown_values_cannot_act_on_a_terminal_or_a_runner(shop):
    result = check(shop, [member(**{"\n::error::\x1b[2J": "##[error]\u202e"})], "--show-values")

    assert result.exit_code == 2
    assert [text for text in ("\x1b", "\u202e", "##[", "\n::") if text in result.stdout] == []


def test_the_manual_shows_a_real_report(workspace, shared_data):
    page = REPOSITORY / "docs" / "records.md"
    workspace.copy_example()
    workspace.configure(f"xdm_library: {shared_data / 'xdm'}\n{PROJECT_FILE}")
    (workspace.root / "new.jsonl").write_text(blocks(page, "json")[0])
    command, _, output = blocks(page, "console")[0].partition("\n")

    assert workspace.run(*shlex.split(command)[2:]).stdout == output


def test_a_guessed_tenant_key_is_named(shop):
    assert "The records' _acme is taken for your tenant's key" in check(shop, [MEMBER]).stdout
    assert "taken for" not in check(shop, [MEMBER], "--tenant", "acme").stdout


def test_a_table_is_refused_as_a_whole_unless_it_holds_json(shop):
    (shop.root / "table.CSV").write_text("id,points\n1,2\n")
    (shop.root / "misnamed.csv").write_text(lines([MEMBER]), encoding="utf-8-sig")

    table = shop.run("records", "check", "Members", "table.CSV")

    assert table.exit_code == 1
    assert "table.CSV is a table" in table.output
    assert shop.run("records", "check", "Members", "misnamed.csv").exit_code == 0


def test_an_unknown_title_is_answered_with_the_schemas_that_the_files_have(shop):
    assert 'The files define "Members", "Visits", "stock".' in check(shop, [MEMBER], schema="Orders").output


@pytest.mark.parametrize("records", [MEMBER, [MEMBER]])
def test_records_in_the_place_of_files_are_a_clear_error(shop, records):
    with pytest.raises(ConfigError, match="A dict was given for a file"):
        check_records(schemasync.load(shop.root), "Members", records)
