"""The limits that take seconds or minutes to reach. Only naming this file runs it: pytest tests/limits/slow_edges.py"""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from io import BytesIO

import pytest

from citeapi.federation.clients import oai, soap, sru
from citeapi.formats.oai_responses import read_response
from citeapi.formats.reading import extract
from citeapi.formats.table import FORMATS
from citeapi.library.subjects.translation import _read_concordance
from citeapi.model.criteria import Criteria
from citeapi.model.errors import CiteapiError
from citeapi.model.settings import TargetSetting
from citeapi.registry.downloads import read_page
from citeapi.vocabulary.term_files import read_terms
from tests.limits import test_file_limits as files
from tests.limits import test_package_limits as packages
from tests.limits.test_file_limits import MIB, numbered, padded, rdf
from tests.limits.test_package_limits import BODY, archive, docx, gzipped_spaces, records
from tests.support.archives import zipped

HEADROOM_BYTES = 2**31  # as `extract_memory_mb` has by default
BLANK_ROW = b" " * 1023 + b"\n"
SWRC = b'@prefix s: <http://swrc.ontoware.org/ontology#> . <urn:a> a s:Book; s:title "Kelp" .\n'
SKOS = b"@prefix s: <http://www.w3.org/2004/02/skos/core#> . <urn:a:1> s:exactMatch <urn:b:1> .\n"
OAI = '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><Identify/>{}</OAI-PMH>'
SRU = "<searchRetrieveResponse><numberOfRecords>0</numberOfRecords>{}</searchRetrieveResponse>"
SOAP = '<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><a><b>1</b></a></Body>{}</Envelope>'


def filled(frame, size):
    """With elements, because one text may have only 10 MB."""
    whole, rest = divmod(size - len(frame.format("")), MIB)
    return frame.format(padded("<x>", "</x>", MIB) * whole + " " * rest)


def tagged(frame, count):
    return frame.format("<x/>" * (count - frame.count("<")))


def triples(count):
    return f"<urn:c> <urn:d> {'1,' * (count - 1)}1 .".encode()


def concordance(content):
    _read_concordance(BytesIO(content), "a", "b")


def served(ask, text):
    """`ask` is given the address of a server that answers everything with the text."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.send_response(200)
            self.end_headers()
            with suppress(OSError):
                self.wfile.write(content)

        do_POST = do_GET

    content = text.encode()
    del text
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        ask(f"http://127.0.0.1:{server.server_port}")


def ask_sru(url):
    sru.search_sru(TargetSetting("a", "sru", url), Criteria("kelp"), 1, 300)


def ask_soap(url):
    soap.Peer(url, "key", 300, patient=False).call(soap.CORE, "count", int)


def ask_oai(url):
    oai.Repository(url).ask({"verb": "Identify"})


# name: (limit, what the refusal says, reader)
EDGES = files.LARGE | {
    "JSON record": (16 * MIB, "16,777,216", lambda n: records(padded('{"title":"Kelp","note":"', '"}', n))),
    "MEDLINE entry": (16 * MIB, "16,777,216", lambda n: records(padded("PMID- 1\nTI  - Kelp\nAB  - ", "", n - 1))),
    "table row": (16 * MIB, "16,777,216", lambda n: records("Title,Notes\n" + padded("Kelp,", "\n", n), "a.csv")),
    "XML record": (16 * MIB, "16,777,216", lambda n: files.dblp(filled("{}", n - 46))),
    "text in an XML record": (10**7, "10 MB", lambda n: files.dblp(f"<note>{'a' * n}</note>")),
    "uses of a macro of 1 MiB": (35, "expand past", packages.macro_uses),
    "uses of a Zotero note of 1 MiB": (37, "20 times", packages.note_uses),
    "pairs": (50_000, "50,000", packages.pairs),
    "LaTeX files": (1000, "1000", packages.latex_files),
    "TEI tags": (2_000_000, "2000000", lambda n: packages.tei("<lb/>" * (n - packages.TEI.count("<")))),
    "docx parts": (20_000, "20,000", lambda n: docx(**dict.fromkeys(map(str, range(n - 1)), ""))),
    "docx part size": (64 * MIB, "67,108,864", lambda n: docx(filled("{}", n - len(BODY.format(""))))),
    "docx tags": (2_000_000, "2000000", lambda n: docx("<w:x/>" * (n - BODY.count("<")))),
    "docx paragraphs": (200_000, "200,000", lambda n: docx("<w:p/>" * (n - BODY.count("<w:p>")))),
    "archive members": (100_000, "100,000", lambda n: archive(zipped(dict.fromkeys(map(str, range(n)), "")))),
    "archive size": (256 * MIB, "268,435,456", lambda n: archive(zipped({"a.txt": bytes(n)}))),
    "RDF triples": (20_000, "20000", lambda n: rdf(f"<urn:a> <urn:b> {numbered('{}', n)} .")),
    "SWRC size": (256 * MIB, "256 MB", lambda n: records(gzipped_spaces(SWRC, n))),
    "SWRC triples": (2_000_000, "2000000", lambda n: records(SWRC + triples(n - 2))),
    "concordance size": (256 * MIB, "268,435,456", lambda n: concordance(gzipped_spaces(SKOS, n))),
    "concordance triples": (2_000_000, "2000000", lambda n: concordance(SKOS + triples(n - 1))),
    "vocabulary size": (200 * MIB, "200 MB", lambda n: read_terms((b"k,Kelp\n" + BLANK_ROW * 2**18)[:n])),
    "SRU reply": (16 * MIB, "16777216", lambda n: served(ask_sru, filled(SRU, n))),
    "SRU reply's tags": (500_000, "500000", lambda n: served(ask_sru, tagged(SRU, n))),
    "OAI-PMH page": (64 * MIB, "67108864", lambda n: served(ask_oai, filled(OAI, n))),
    "OAI-PMH page's tags": (2_000_000, "2000000", lambda n: read_response(tagged(OAI, n).encode())),
    "peer's reply": (256 * MIB, "268435456", lambda n: served(ask_soap, filled(SOAP, n))),
    "peer's reply's tags": (1_000_000, "1000000", lambda n: served(ask_soap, tagged(SOAP, n))),
    "publisher's listing": (64 * MIB, "67,108,864", lambda n: served(read_page, " " * n)),
}


@pytest.mark.parametrize("name", EDGES)
def test_at_the_edge(name):
    limit, _, read = EDGES[name]
    read(limit)


@pytest.mark.parametrize("name", EDGES)
def test_past_the_edge(name):
    limit, cause, read = EDGES[name]
    with pytest.raises(CiteapiError, match=cause):
        read(limit + 1)


def test_postscript_past_its_edge():
    with pytest.raises(CiteapiError, match="1,073,741,824"):
        extract(gzipped_spaces(b"%!PS\n", 2**30 + 1), FORMATS["postscript"])
