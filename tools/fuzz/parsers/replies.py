"""What other servers answer. No request is sent: the input stands for every reply."""

import json
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from email.message import Message
from io import BytesIO
from types import ModuleType
from unittest.mock import patch

from citeapi.federation.clients import soap, sru, z3950
from citeapi.federation.peers.messages import PeerAnswer
from citeapi.federation.sync.act_states import read_act
from citeapi.federation.sync.states import read_extraction, read_state
from citeapi.formats.oai_dc import read_dc
from citeapi.formats.oai_responses import read_response
from citeapi.formats.z3950.framing import read_frame
from citeapi.model.criteria import Criteria
from citeapi.model.errors import InvalidArgument
from citeapi.model.settings import Settings, TargetSetting
from citeapi.online import client
from citeapi.online.questions import Identifier
from citeapi.online.service import Request
from citeapi.online.services import crossref, datacite, dblp, openalex, pubmed
from citeapi.runtime.http import Reply
from tests.support import structured
from tools.fuzz.cases import Case, Files, Parser, of_bytes, of_text
from tools.fuzz.parsers.packing import ber_of
from tools.fuzz.parsers.records import use

_SERVICES = (crossref.Crossref, datacite.DataCite, dblp.Dblp, openalex.OpenAlex, pubmed.PubMed)
_NOWHERE = "http://library.invalid"


class _Replies:
    def __init__(self, files: Files) -> None:
        self._contents = iter(files.values())

    def get(self, _request: Request, read: Callable[[bytes], object]) -> object:
        return client._read(next(self._contents, b""), read)


class _Connection(nullcontext):
    settimeout = sendall = send = staticmethod(lambda _: None)


def _service(kind: type) -> Parser:
    """The first file is named `search`, or for the kind of identifier that is fetched."""

    def parse(files: Files) -> None:
        service, replies, asked = kind(Settings()), _Replies(files), next(iter(files)).split()
        hits = service.search(replies, "kelp") if asked == ["search"] else service.fetch(replies, Identifier(*asked))
        if not hits:
            raise InvalidArgument("no record was read")
        for hit in hits:
            use(hit.record)

    return parse


def _answering(module: ModuleType, content: bytes) -> AbstractContextManager[object]:
    return patch.object(module, "exchange", lambda *_, **__: Reply(200, Message(), content))


def _sru(content: bytes) -> None:
    with _answering(sru, content):
        for found in sru.search_sru(TargetSetting("a", "sru", _NOWHERE), Criteria("kelp"), 5, 9).records:
            use(found.record)


def _soap(content: bytes) -> None:
    with _answering(soap, content):
        soap.Peer(_NOWHERE, "key", patient=False).call(soap.CORE, "searchPeers", PeerAnswer)


def _oai(content: bytes) -> None:
    for record in read_response(content).records:
        if record.element is not None and (metadata := record.element.find("{*}metadata")) is not None:
            use(read_dc(metadata))


def _z3950(content: bytes) -> None:
    sent = BytesIO(content)
    with (
        patch.object(z3950.socket, "create_connection", lambda *_: _Connection()),
        patch.object(z3950, "receive", lambda _, size, __: read_frame(sent.read, size)),
    ):
        for found in z3950.search_z3950(TargetSetting("a", "z3950", "a.invalid:1/b"), Criteria("kelp"), 2, 9).records:
            use(found.record)


def _service_seeds() -> list[Case]:
    articles = structured.xml_file("pubmed-xml").replace("mml:", "")
    asked = [
        ("openalex", {"doi 10.5555/oa.1": json.dumps(structured.OPENALEX)}),
        ("openalex", {"search": json.dumps({"results": [structured.OPENALEX]})}),
        ("datacite", {"search": json.dumps({"data": [{"id": "10.5555/dc.1", "attributes": structured.DATACITE}]})}),
        ("dblp", {"dblp journals/sm/Orr04": structured.xml_file("dblp")}),
        ("pubmed", {"search": '{"esearchresult": {"idlist": ["9000001"]}}', "fetch": articles}),
    ]
    return [Case(name, {key: text.encode() for key, text in files.items()}) for name, files in asked]


def _peer_seeds() -> list[Case]:
    marc = structured.marc("245 10$aTides", "100 1$aOrm, Kay", "856 40$uhttp://a.invalid/1").as_marc().decode()
    record = ["30", ["a1", ["a1", ["28", ["06", "#2a8648ce13050a"], ["81", marc]]]]]
    diagnostic = ["30", ["06", "#2a8648ce130401"], ["02", 14], ["1a", "busy"]]
    messages = [
        ["b5", ["83", "#00e0"], ["84", "#00c0"], ["85", 4096], ["86", 4096], ["8c", 1]],
        ["b7", ["97", 2], ["98", 0], ["99", 1], ["96", 1]],
        ["b9", ["98", 2], ["99", 3], ["9b", 0], ["bc", record, ["30", ["a1", ["a2", diagnostic]]]]],
    ]
    written = json.dumps(messages).encode()
    return [Case("z3950", {"replies": written}), Case("z3950-bytes", {"replies": ber_of(written)})]


PARSERS = {
    **{kind.name: _service(kind) for kind in _SERVICES},
    "sru": of_bytes(_sru),
    "soap": of_bytes(_soap),
    "oai": of_bytes(_oai),
    "z3950": of_bytes(lambda content: _z3950(ber_of(content))),
    "z3950-bytes": of_bytes(_z3950),
    "state": of_text(lambda text: read_state(text, "peer")),
    "extraction": of_text(lambda text: read_extraction(text, "peer")),
    "act": of_text(lambda text: read_act(text, "peer")),
}
MADE_SEEDS = {"services": _service_seeds, "peers": _peer_seeds}
