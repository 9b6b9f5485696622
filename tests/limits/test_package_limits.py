"""The limits of files that are packed, or whose parts refer to each other."""

import gzip

import pytest

from citeapi.formats.archives import unpacked
from citeapi.formats.inputs import Input
from citeapi.formats.reading import extract
from citeapi.formats.table import FORMATS
from citeapi.library.ingest.inputs import inputs_at
from citeapi.model.errors import InvalidArgument, TooLarge
from tests.library.ingest.test_attachments import read
from tests.limits.test_file_limits import MIB, dblp, manuscript, numbered, padded, rdf
from tests.support.archives import zipped
from tests.support.records import entries, workbook
from tests.support.structured import xml_file

TEI = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><p>Kelp</p>{}</body></text></TEI>'
BODY = '<w:document xmlns:w="w"><w:body><w:p><w:r><w:t>Kelp</w:t></w:r></w:p>{}</w:body></w:document>'


def records(content, name="export"):
    if errors := [entry.error for entry in entries(content, name) if entry.error]:
        raise InvalidArgument(errors[0])


def archive(content):
    with unpacked(Input("a.zip", content), 2**31) as members:
        if faults := [member.fault for member in members if member.fault]:
            raise faults[0]


def nested_zip(depth):
    return zipped({"a.zip": nested_zip(depth - 1)} if depth > 1 else {"a.txt": "Kelp"})


def docx(inside="", **others):
    extract(zipped({"word/document.xml": BODY.format(inside), **others}), FORMATS["docx"])


def gzipped_spaces(start, size):
    """Gzip's members follow each other, so a large file is quickly made."""
    whole, rest = divmod(size - len(start), MIB)
    return gzip.compress(start) + gzip.compress(b" " * MIB) * whole + gzip.compress(b" " * rest)


def latex_files(count):
    parts = [Input(f"p{number}.tex", b"") for number in range(count)]
    listed = r"\begin{thebibliography}{1}\bibitem{a} Orm, A. Kelp. 2003.\end{thebibliography}"
    manuscript("main.tex", (r"\documentclass{a}" + numbered(r"\input{{p{}}}", count) + listed).encode(), *parts)


def pairs(count):
    records("citing,cited\n" + numbered("10.5555/a,10.5555/b{}", count, "\n"), "a.csv")


def pair_row(size):
    """It is measured as it is kept, which is as JSON with its headings."""
    records("citing,cited\n10.5555/a," + padded("10.5555/", "", size - len('{"citing": "10.5555/a", "cited": ""}')))


def macro_uses(count):
    records(f'@string{{m="{"a" * MIB}"}}' + numbered("@misc{{k{},title={{Kelp}},note=m}}", count, "\n"))


def note_uses(count):
    item = '<Book><itemType>book</itemType><title>Kelp</title><isReferencedBy rdf:resource="#n"/></Book>'
    note = f'<bib:Memo rdf:about="#n"><rdf:value>{"a" * MIB}</rdf:value></bib:Memo>'
    records(xml_file("zotero-rdf", item * count, note))


def tei(inside):
    extract(TEI.format(inside).encode(), FORMATS["tei"])


# name: (limit, what the refusal says, reader)
EDGES = {
    "archives in each other": (3, "3 deep", lambda n: archive(nested_zip(n))),
    "sheets": (200, "200", lambda n: records(workbook(**{f"s{k}": [["Title", "DOI"], ["Kelp"]] for k in range(n)}))),
    "row of pairs": (2000, "2,000", pair_row),
    "TEI nesting": (256, "256", lambda n: tei("<div>" * (n - 3) + "</div>" * (n - 3))),
    "docx nesting": (256, "256", lambda n: docx("<w:sdt>" * (n - 2) + "</w:sdt>" * (n - 2))),
    "nesting of a record in XML": (256, "256 deep", lambda n: dblp("<i>" * (n - 2) + "</i>" * (n - 2))),
    "URI in RDF": (2000, "2000", lambda n: rdf(f"<{padded('urn:', '', n)}> <urn:b> <urn:c> .")),
}


@pytest.mark.parametrize("name", EDGES)
def test_the_edge_is_where_the_docs_put_it(name):
    limit, cause, reader = EDGES[name]
    reader(limit)
    with pytest.raises((TooLarge, InvalidArgument), match=cause):
        reader(limit + 1)


def test_only_a_hundred_files_are_attached(tmp_path):
    for number in range(101):
        (tmp_path / f"{number}.pdf").write_text(f"%PDF-1.4 {number}")
    (tmp_path / "a.bib").write_text(f"@misc{{a, title={{Kelp}}, file={{{numbered('{}.pdf', 101, ';')}}}}}")
    record, *papers = read(inputs_at([tmp_path / "a.bib"]))
    assert (len(papers), record.note) == (100, "only the first 100 files are attached")


def test_only_a_hundred_collections_are_kept():
    item = '<Book rdf:about="#a"><itemType>book</itemType><title>Kelp</title></Book>'
    collections = numbered('<Collection><title>c{}</title><hasPart rdf:resource="#a"/></Collection>', 101, "")
    (entry,) = entries(xml_file("zotero-rdf", item, collections))
    assert len(entry.record["categories"]) == 100
