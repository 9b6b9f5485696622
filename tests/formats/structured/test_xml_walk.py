import io
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from citeapi.formats.detection import detect_format
from citeapi.formats.structured import xml_walk
from citeapi.formats.structured.xml_walk import RecordTags, walk_xml
from citeapi.model.errors import CiteapiError, InvalidArgument, TooLarge
from tests.support.structured import DBLP, XML_FILES, entries_of, read, record_of, xml_file

each_format = pytest.mark.parametrize("format", XML_FILES)


@each_format
def test_content_tells_the_format_in_any_encoding(format):
    text = xml_file(format)
    assert detect_format(io.BytesIO(text.encode()), "a.txt").name == format
    assert record_of(text.replace("\n", "\r\n").encode("utf-16")) == record_of(text.encode("cp1252")) == record_of(text)


@each_format
@pytest.mark.parametrize("damage", ["R & D", "<b>", "</b>", "a < b", "<b c>"])
def test_a_malformed_record_fails_alone(format, damage):
    good = XML_FILES[format][1]
    at = good.index("</", good.index("<id>") if format == "arxiv" else 0)
    entries = read(xml_file(format, good, good[:at] + damage + good[at:], good))
    assert [entry.record for entry in entries] == [record_of(xml_file(format)), None, entries[0].record]
    assert "not well-formed XML at line" in entries[1].error
    assert damage in entries[1].raw


@each_format
@pytest.mark.parametrize("kept", [0, 150])
def test_a_cut_off_file_gives_its_whole_records_and_then_an_error(format, kept):
    start, good, _ = XML_FILES[format]
    entries = entries_of(start + good + good[:kept])
    assert next(entries).record == record_of(xml_file(format))
    with pytest.raises(InvalidArgument, match=r"line \d+: .* cut short"):
        next(entries)


@pytest.mark.parametrize("lost", ["</article>", '<article key="journals/sm/Orr04">', '"'])
def test_a_record_with_a_damaged_tag_is_reported(lost):
    entries = read(xml_file("dblp", DBLP.replace(lost, "", 1), DBLP.replace("article", "book")))
    assert [(entry.line > 7, entry.record is None) for entry in entries] == [(False, True), (True, False)]


@given(st.integers(1, 300))
@settings(max_examples=25, derandomize=True)
def test_chunks_comments_and_cdata_do_not_move_a_record(size):
    record = f"<r a='>'><![CDATA[</r>]]><!-- <r> -->{'x' * 5000}<rest/></r >"
    text = f"<?xml version='1.0'?><all><!-- <r>no</r> {' ' * 5000}-->\n{record}\n{record}</all>"
    found = walk_xml((text[at : at + size] for at in range(0, len(text), size)), RecordTags("r"))
    assert [(one.line, one.text) for one in found] == [(2, record), (3, record)]


def test_no_entity_is_expanded(tmp_path):
    (tmp_path / "private").write_text("secret")
    declared = f'<!DOCTYPE dblp [<!ENTITY a SYSTEM "{(tmp_path / "private").as_uri()}"><!ENTITY b "long">]>'
    title = record_of(f"{declared}<dblp><book><title>&a; &b; &eacute;&#11;x</title></book></dblp>")["title"]
    assert title == "&a; &b; é x"


def test_a_record_past_a_limit_is_passed_over(monkeypatch):
    monkeypatch.setattr(xml_walk, "MAX_RECORD_BYTES", 5000)
    monkeypatch.setattr(xml_walk, "MAX_RECORD_TAGS", 1000)
    bodies = ["x" * 200_000, "<i/>" * 1001, "<i>" * 300 + "</i>" * 300, "Fine"]
    large, tagged, deep, fine = read(xml_file("dblp", *(f"<book><title>{body}</title></book>" for body in bodies)))
    assert ("larger than" in large.error, "tags" in tagged.error, "256 deep" in deep.error) == (True, True, True)
    assert fine.record["title"] == "Fine"
    with pytest.raises(TooLarge, match="nested"):
        read("<dblp>" + "<a>" * 300)


@given(st.sampled_from(list(XML_FILES)), st.integers(0, 2500), st.integers(0, 60), st.text('<>/&;"[]!- a1', max_size=4))
@settings(max_examples=150, derandomize=True, deadline=None)
def test_any_damage_gives_entries_or_a_clear_error(format, at, lost, added):
    text = xml_file(format)
    at %= len(text)
    with suppress(CiteapiError):
        assert all(bool(entry.record) != bool(entry.error) for entry in read(text[:at] + added + text[at + lost :]))
