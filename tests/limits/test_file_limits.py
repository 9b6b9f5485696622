"""The limits of parsers, with the figures that the docs state. Each reader takes the size of the input to make."""

from io import BytesIO

import pytest

from citeapi.formats.bundle_rdf import COREF, read_bundles, read_gazetteer
from citeapi.formats.inputs import Input
from citeapi.formats.manuscripts.reading import read_manuscripts
from citeapi.formats.rdf_input import parse_rdf
from citeapi.formats.reading import extract, read_entries
from citeapi.formats.table import FORMATS
from citeapi.formats.z3950.framing import read_frame
from citeapi.model.errors import InvalidArgument, TooLarge
from citeapi.model.limits import MAX_BATCH_REFERENCES
from citeapi.model.uris import Kind, Naming
from citeapi.protocols.sru.cql_query import parse_cql
from citeapi.protocols.sru.diagnostics import Diagnostic
from citeapi.protocols.z3950.listener import MAX_REQUEST_BYTES
from citeapi.search.query import parse_query
from citeapi.vocabulary.concordances import read_table
from citeapi.vocabulary.term_files import read_terms

MIB = 2**20
LISTED = b"Orm, A. (2003). Kelp routing. Reef Systems, 7, 31-44.\n"
RDF_XML = '<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"{}><r:Bag>{}</r:Bag></r:RDF>'
ARTICLE = "<article><front><article-meta><title-group><article-title>Kelp</article-title></title-group></article-meta></front>{}</article>"  # noqa: E501


def entry(format, text):
    (only,) = read_entries(BytesIO(text.encode()), FORMATS[format], 100 * MIB)
    if only.error:
        raise InvalidArgument(only.error)


def padded(start, end, size):
    return start + "a" * (size - len(start) - len(end)) + end


def rdf(text):
    return parse_rdf(text.encode())


def jats(inside):
    extract(ARTICLE.format(inside).encode(), FORMATS["jats"])


def frame(content):
    read_frame(BytesIO(content).read, MAX_REQUEST_BYTES)


def numbered(pattern, count, between=","):
    return between.join(pattern.format(number) for number in range(count))


def bundle(count):
    read_bundles(rdf(f"[] a <{COREF.Bundle}>; <{COREF.duplicate}> {numbered('<urn:x:{}>', count)} ."))


def gazetteer(count):
    strings = numbered("'s{}'", count)
    head = f"[] a <{COREF.Gazetteer}>; <{COREF.hasPredicate}> <urn:x:p> ."
    read_gazetteer(rdf(f"{head} <urn:x:c> <{COREF.hasString}> {strings} ."))


def manuscript(name, content, *others):
    first = read_manuscripts([Input(name, content), *others], 100 * MIB, None)[0]
    if first.error:
        raise InvalidArgument(first.error)


def nested_latex(depth):
    parts = [Input(f"p{n}.tex", rb"\input{p%d}" % (n + 1)) for n in range(1, depth)]
    last = Input(f"p{depth}.tex", rb"\begin{thebibliography}{1}\bibitem{a} Orm, A. Kelp. 2003.\end{thebibliography}")
    manuscript("main.tex", rb"\documentclass{article}\begin{document}\input{p1}\end{document}", *parts, last)


def dblp(inside):
    entry("dblp", f'<dblp><article key="a"><title>Kelp</title>{inside}</article></dblp>')


# name: (limit, what the refusal says, reader)
EDGES = {
    "identifier": (2000, "2000", lambda n: Naming("http://localhost").parse("no-encoding:1".ljust(n), Kind.GROUP)),
    "query length": (2000, "2000", lambda n: parse_query("a" * n)),
    "query brackets": (32, "32", lambda n: parse_query("(" * n + "a" + ")" * n)),
    "query negations": (32, "32", lambda n: parse_query("b " + "NOT " * n + "a")),
    "CQL length": (2000, "characters", lambda n: parse_cql("a" * n)),
    "CQL brackets": (32, "parentheses", lambda n: parse_cql("(" * n + "a" + ")" * n)),
    "CQL terms": (64, "boolean", lambda n: parse_cql(numbered("w{}", n, " or "))),
    "record nesting": (32, "32", lambda n: entry("csl-json", '{"title":"a","x":' + "[" * n + "1" + "]" * n + "}")),
    "formula": (128, "128", lambda n: entry("bibtex", "@misc{a,title={$x^2" + "{}" * n + "$}}")),
    "JATS nesting": (256, "256", lambda n: jats("<body>" + "<sec>" * (n - 2) + "</sec>" * (n - 2) + "</body>")),
    "checked references": (
        1000,
        "1000",
        lambda n: read_manuscripts([Input("list.txt", b"Orm, A. Kelp. 2003.\n" * n)], MIB, MAX_BATCH_REFERENCES),
    ),
    "columns": (1000, "1,000", lambda n: entry("csv", "Title,DOI" + ",x" * (n - 2) + "\nKelp,10.5555/k\n")),
    "LaTeX nesting": (20, "20 deep", nested_latex),
    "RDF size": (MIB, "1 MB", lambda n: rdf(" " * n)),
    "Turtle literal": (50_000, "50000", lambda n: rdf(f"<urn:a> <urn:b> '{'a' * n}' .")),
    "RDF/XML text": (50_000, "50000", lambda n: rdf(RDF_XML.format("", f"<r:value>{'a' * n}</r:value>"))),
    "RDF/XML attribute": (50_000, "50000", lambda n: rdf(RDF_XML.format("", f"<r:li r:value='{'a' * n}'/>"))),
    "RDF/XML prefixes": (500, "500", lambda n: rdf(RDF_XML.format(numbered(' xmlns:p{}="urn:p"', n - 1, ""), ""))),
    "XML literal": (200, "200", lambda n: rdf(RDF_XML.format("", f'<r:li r:parseType="Literal">{"<b/>" * n}</r:li>'))),
    "bundle": (2000, "2000", bundle),
    "gazetteer": (2000, "2000", gazetteer),
    "term code": (300, "300", lambda n: read_terms(f"code,label\n{'c' * n},Kelp\n".encode())),
    "term label": (500, "500", lambda n: read_terms(f"code,label\nk,{'l' * n}\n".encode())),
    "concordance code": (200, "200", lambda n: read_table(f"kelp;{'9' * n};exact\n")),
    "concordance AND": (10, "10", lambda n: read_table(f"kelp;{numbered('t{}', n, ' AND ')};exact\n")),
    "Z39.50 size": (65_536, "65536", lambda n: frame(b"\xb4\x80\x04\x82" + (n - 8).to_bytes(2) + bytes(n - 6))),
    "Z39.50 nesting": (80, "80", lambda n: frame(b"\xb4\x80" * n + bytes(2 * n))),
}
# Reading these at the edge would take seconds.
LARGE = {
    "BibTeX entry": (16 * MIB, "16,777,216", lambda n: entry("bibtex", padded("@misc{a,title={", "}}", n))),
    "RIS entry": (16 * MIB, "16,777,216", lambda n: entry("ris", padded("TY  - GEN\nTI  - ", "\nER  - \n", n))),
    "JATS tags": (2_000_000, "2000000", lambda n: jats("<p/>" * (n - ARTICLE.count("<")))),
    "tags in a record": (500_000, "tags", lambda n: dblp("<a/>" * (n - 4))),
    "manuscript size": (
        8 * MIB,
        "8,388,608",
        lambda n: manuscript("paper.md", (b"# References\n\n" + LISTED + b"\n# Notes\n\n").ljust(n, b"a")),
    ),
    "manuscript lines": (200_000, "200,000", lambda n: manuscript("list.txt", LISTED + b"\n" * (n - 1))),
    "vocabulary size": (200 * MIB, "200 MB", lambda n: read_terms(bytes(n))),
    "vocabulary tags": (3_000_000, "3000000", lambda n: read_terms(b'<node id="a">' + b"<a/>" * (n - 2) + b"</node>")),
}


@pytest.mark.parametrize("name", EDGES | LARGE)
def test_the_edge_is_where_the_docs_put_it(name):
    limit, cause, read = (EDGES | LARGE)[name]
    if name in EDGES:
        read(limit)
    with pytest.raises((TooLarge, InvalidArgument, Diagnostic), match=cause):
        read(limit + 1)
