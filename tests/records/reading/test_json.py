"""Every layout of JSON gives the same records, and damage costs only the record that has it."""

import codecs
import gzip
import json
import tracemalloc
from random import Random

import pytest

from schemasync.errors import ConfigError
from schemasync.records.checker import check_files
from tests.records.shop import found, lines, visit

HEADER = '"header": {"schemaRef": {"id": "x"}, "imsOrgId": "y"}'


def message(text):
    return f'{{{HEADER}, "body": {{"xdmMeta": {{}}, "xdmEntity": {text}}}}}'


def each(wrap, separator):
    return lambda texts: separator.join(map(wrap, texts))


def listed(start, end, wrap=str, separator=", "):
    return lambda texts: start + separator.join(map(wrap, texts)) + end


#: Each takes the records' texts. Those whose name starts with "pretty" get them indented.
LAYOUTS = {
    "lines": listed("", "\n", separator="\n"),
    "lines with blank ones, and no last line end": each(str, "\n\n  \n"),
    "objects on one line": each(str, ""),
    "array on one line": listed("[", "]"),
    "array with a record on each line": listed("[\n", "\n]\n", separator=",\n"),
    "pretty array": listed("[\n", "\n]", lambda text: "  " + text.replace("\n", "\n  "), ",\n"),
    "pretty objects": each(str, "\n"),
    "a message on each line": each(message, "\n"),
    "an array of messages": listed("[", "]", message),
    "a batch of messages": listed('{"messages": [', "]}", message),
    "Web SDK options": each(lambda text: f'{{"xdm": {text}, "data": {{}}}}', "\n"),
    "Web SDK event": each(lambda text: f'{{"event": {{"xdm": {text}}}, "query": {{}}}}', "\n"),
    "Web SDK events": listed('{"meta": {"a": 1}, "events": [', '], "query": {}}', lambda text: f'{{"xdm": {text}}}'),
}
# The reader takes more care with its first records, and is quicker after them.
PAST_THE_START = 1100


def texts_for(layout, count, faulty):
    indent = 2 if layout.startswith("pretty") else None
    records = [visit(number, page='a}, {"b" ]\u2028é') for number in range(count)]
    records[faulty] = visit(seconds="long")
    return [json.dumps(record, indent=indent, ensure_ascii=False) for record in records]


@pytest.mark.parametrize("count", [1, PAST_THE_START])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_read(visits, layout, count):
    text = LAYOUTS[layout](texts_for(layout, count, faulty=-1))

    report = visits(text)

    assert (report.records, report.invalid, found(report)) == (count, 1, [("_tenant.seconds", "type")])
    (place,) = report.findings[0].places
    start = text.rindex("{", 0, text.rindex('"_id"'))
    assert (place.record, place.line) == (count, text.count("\n", 0, start) + 1)


@pytest.mark.parametrize("compress", [bytes, gzip.compress])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (b"", "utf-16-le"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (codecs.BOM_UTF32_BE, "utf-32-be"),
    ],
)
def test_any_byte_order_mark_and_line_end(visits, mark, encoding, line_end, compress):
    text = lines([visit(), visit(), visit(seconds="Åsa")]).replace("\n", line_end)

    report = visits(compress(mark + text.encode(encoding)), show_values=True)

    (place,) = report.findings[0].places
    assert (report.records, report.invalid, place.line, place.value) == (3, 1, 3, '"Åsa"')


@pytest.mark.parametrize("part", ["\ufeff" + lines([visit()]), json.dumps([visit()]) + "\n"])
@pytest.mark.parametrize("compress", [bytes, gzip.compress])
def test_files_that_were_joined_with_cat(visits, part, compress):
    report = visits(compress(part.encode()) * 3)

    assert (report.records, report.findings) == (3, [])


def test_web_sdk_events_get_an_id_and_a_timestamp_and_messages_do_not(visits):
    assert visits([{"xdm": {}}, {"event": {"xdm": {}}}, {"events": [{"xdm": {}}]}]).findings == []
    assert found(visits(message("{}"))) == [("_id", "required"), ("timestamp", "required")]


def test_a_batch_cannot_hold_messages(visits):
    assert visits(message(json.dumps(visit())), mode="batch").notes == [
        "data holds streaming messages. Take the records out of them for a batch."
    ]


def spoiled(text, random):
    """Cut a record's text short, or give it one mark too few or too many."""
    while True:
        at = random.randrange(1, len(text))
        result = random.choice([text[:at], text[:at] + text[at + 1 :], text[:at] + random.choice('{[]"') + text[at:]])
        try:
            json.loads(result)
        except ValueError:
            return result


@pytest.mark.parametrize(
    "layout", ["lines", "array on one line", "pretty array", "pretty objects", "a batch of messages"]
)
def test_the_records_after_a_damaged_one_are_checked(visits, layout):
    random = Random(3)
    indent = 2 if layout.startswith("pretty") else None
    for _ in range(40):
        texts = [json.dumps(record, indent=indent) for record in (visit(), visit(), visit(), visit(seconds="x"))]
        number = random.randrange(3)
        texts[number] = spoiled(texts[number], random)

        report = visits(LAYOUTS[layout](texts))

        # A piece of the damaged record may be taken for another record, which is refused too.
        assert {("", "damaged"), ("_tenant.seconds", "type")} <= set(found(report)), texts[number]
        assert report.records - report.invalid == 2, texts[number]


def with_value(text):
    return json.dumps(visit(seconds=0)).replace('"seconds": 0', f'"seconds": {text}').encode("latin-1")


@pytest.mark.parametrize("before", [0, PAST_THE_START])
@pytest.mark.parametrize(
    ("line", "path", "cause"),
    [
        (b'{"_id": "a", "timestamp', "", "damaged"),
        (b"[INFO] started", "", "damaged"),
        (b"text\0\0", "", "damaged"),
        (b"{'_id': 'a'}", "", "damaged"),
        (b'{"_id": "a",}', "", "damaged"),
        (b"null", "", "not-an-object"),
        (b"[1, 2]", "", "not-an-object"),
        (b'"{}"', "", "not-an-object"),
        (with_value("NaN"), "_tenant.seconds", "not-finite"),
        (with_value("-Infinity"), "_tenant.seconds", "not-finite"),
        (with_value("1e999"), "_tenant.seconds", "not-finite"),
        (with_value("9" * 5000), "_tenant.seconds", "not-finite"),
        (with_value("9" * 40), "_tenant.seconds", "maximum"),
        (with_value("-" + "9" * 19), "_tenant.seconds", "minimum"),
        (with_value('"Åsa"'), "_tenant.seconds", "encoding"),
        (with_value(r'"\ud800"'), "_tenant.seconds", "encoding"),
        (with_value("[" * 500 + "]" * 500), "", "damaged"),
        (with_value("[" * 100_000 + "]" * 100_000), "", "damaged"),
    ],
    ids=lambda value: repr(value[-24:]),
)
def test_a_bad_line_is_one_finding(visits, line, path, cause, before):
    good = lines([visit()]).encode()

    report = visits(good * before + line + b"\n" + good, show_values=True)

    assert (report.records, report.invalid, found(report)) == (before + 2, 1, [(path, cause)])
    assert report.findings[0].places[0].line == before + 1
    assert report.model_dump_json()


def test_an_array_below_a_stray_line_is_read(visits):
    report = visits("// exported today\n" + json.dumps([visit(), visit(seconds="x")], indent=2))

    assert (report.records, found(report)) == (3, [("", "damaged"), ("_tenant.seconds", "type")])


def test_a_repeated_key_warns_and_its_last_value_counts(visits):
    report = visits((with_value('"x", "seconds": 1') + b"\n") * PAST_THE_START)

    assert (found(report), report.invalid) == ([("_tenant.seconds", "repeated-key", "warning")], 0)
    assert report.findings[0].count == PAST_THE_START


def test_a_record_that_never_ends_is_given_up(visits):
    report = visits(with_value('"' + "x" * 9_000_000) + b"\n" + with_value("1"))

    assert (report.records, report.invalid) == (2, 1)
    assert "does not end within" in report.findings[0].message


def test_an_array_that_is_not_closed_is_a_finding(visits):
    report = visits(json.dumps([visit(), visit()])[:-1])

    assert (report.records, report.invalid) == (3, 1)
    assert "the file ends before its array does" in report.findings[0].message


@pytest.mark.parametrize("layout", ["lines", "array on one line", "a batch of messages"])
@pytest.mark.parametrize(("kept", "at_least"), [(3, 0), (2000, 500), (-4, PAST_THE_START)])
def test_what_precedes_a_break_in_gzip_data_is_checked(visits, layout, kept, at_least):
    text = LAYOUTS[layout]([json.dumps(visit(number)) for number in range(PAST_THE_START)])

    report = visits(gzip.compress(text.encode())[:kept])

    (finding,) = report.findings
    assert "the gzip data is cut short" in finding.message
    assert report.invalid == 1
    assert report.records - 1 >= at_least


@pytest.mark.parametrize(
    "content", [b"", b" \r\n", codecs.BOM_UTF8, b"[]", b'{"messages": []}', gzip.compress(b"", mtime=0)]
)
def test_a_file_without_records_says_so(visits, content):
    report = visits(content)

    assert (report.records, report.findings, report.notes) == (0, [], ["data has 0 records."])


@pytest.mark.parametrize(("content", "words"), [(b"PK\x03\x04rest", "a zip archive"), (b"BZh91AY", "bzip2")])
def test_other_formats_are_named(visits, content, words):
    with pytest.raises(ConfigError, match=words):
        visits(content)


@pytest.mark.parametrize(
    ("name", "words"), [(".", "is a folder"), ("none.json", "does not exist"), ("x" * 300, "long")]
)
def test_a_path_that_is_not_a_file_is_an_error(visits, name, words):
    with pytest.raises(ConfigError, match=words):
        check_files(visits.schema, [name], folder=visits.folder)


def endless_keys(number):
    nested = float("nan")
    for digit in f"{number:b}":
        nested = [nested] if digit == "1" else {"a": nested}
    key = "".join(chr(ord("g") + int(digit)) for digit in str(number))
    return visit(**{key: 1, f"{number}@example.com": 1, "links": [{"text": nested if number % 20 == 0 else "a"}]})


@pytest.mark.parametrize("show_values", [False, True])
def test_findings_do_not_grow_with_the_keys_in_a_file(visits, show_values):
    few, many = (visits([endless_keys(number) for number in range(n)], show_values=show_values) for n in (300, 1200))

    assert many.invalid == 1200
    assert len(many.findings) == len(few.findings) < 110


@pytest.mark.parametrize("layout", ["lines", "array on one line", "a batch of messages"])
def test_a_file_is_never_held_whole(visits, layout):
    text = LAYOUTS[layout]([json.dumps(visit(page="x" * 8000))] * 1500)
    (visits.folder / "long").write_text(text)

    tracemalloc.start()
    try:
        report = check_files(visits.schema, ["long"], folder=visits.folder)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()

    assert (report.records, report.invalid) == (1500, 0)
    assert peak < len(text) / 4
