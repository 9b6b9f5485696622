import json
import socket
from contextlib import ExitStack
from dataclasses import replace
from types import SimpleNamespace

import pytest

from citeapi.federation.broker.search import search_sources
from citeapi.federation.clients.soap import Peer
from citeapi.federation.peers import advertisements, guests, queries, routing
from citeapi.federation.peers.messages import Advertisement, Expertise, PeerAnswer, PeerHit
from citeapi.federation.peers.standings import is_allowed, standings
from citeapi.library.access.accounts import create_key
from citeapi.library.followers.runner import catch_up
from citeapi.library.subjects.topics import TOPICS
from citeapi.model.criteria import Criteria
from citeapi.model.errors import Forbidden, InvalidArgument
from citeapi.model.settings import PeerSetting, Settings
from citeapi.runtime.turns import Turns
from tests.support.libraries import record
from tests.support.servers import RunningServer, fault_of, run_json

TITLES = {"ash": "Otters and compilers", "birch": "Otters and cryptography", "cedar": "Otters and neural networks"}
ELM = PeerSetting("elm", "https://elm.example", "k")
KNOWS = {"ash": ["birch"], "birch": ["ash", "cedar"], "cedar": ["ash", "birch"]}


@pytest.fixture(scope="module")
def network(libraries):
    """Three servers in a cycle. Only birch leads from ash to cedar."""
    with ExitStack() as stack:
        nodes = {}
        for name, title in TITLES.items():
            folder = libraries.new_folder(broker_seconds=60, peer_seconds=60, workers=1 + (name == "cedar"))
            reserved = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            with libraries.open(folder) as shelf:
                key, guest_key = (create_key(shelf.library, "peer@example.org", role) for role in ("curator", "reader"))
            if name == "cedar":
                with (folder / "citeapi.toml").open("a") as file:
                    file.write(f'peer_guest_key = "{guest_key}"\n')
            nodes[name] = SimpleNamespace(folder=folder, reserved=reserved, port=reserved.getsockname()[1], key=key)
            (folder / "held.json").write_text(json.dumps([record(title, publisher=f"{name} press", volume="7")]))
        for name, node in nodes.items():
            with (node.folder / "citeapi.toml").open("a") as file:
                for other in KNOWS[name]:
                    url = f"http://127.0.0.1:{nodes[other].port}"
                    file.write(f'[[peers]]\nname = "{other}"\nurl = "{url}"\nkey = "{nodes[other].key}"\n')
            node.reserved.close()
            node.server = RunningServer(node.folder, node.folder / "held.json", port=node.port)
            stack.callback(node.server.stop)
        for node in nodes.values():
            node.soap = node.server.__enter__().client("/soap/peer")
            node.shelf = stack.enter_context(libraries.open(node.folder))
            catch_up(node.shelf.library, TOPICS)
        yield SimpleNamespace(**nodes)


def search(node, **arguments):
    return node.soap.searchPeers(node.key, **{"keywords": "otters", **arguments})


def routes(answer):
    return sorted(hit.route for hit in answer.items)


def configure(monkeypatch, node, **settings):
    monkeypatch.setattr(node.shelf.library, "settings", replace(node.shelf.library.settings, **settings))


def test_each_library_answers_once_within_scope_and_hop_limit(network):
    answer = search(network.ash, hops=99)
    assert (routes(answer), answer.total, answer.failures) == ([[], ["birch"], ["birch", "cedar"]], 3, [])
    farthest = answer.items[-1]
    assert (json.loads(farthest.cslJson)["title"], farthest.library) == (TITLES["cedar"], network.cedar.server.base)
    assert farthest.uri.startswith(farthest.library)
    assert routes(search(network.ash, hops=1)) == [[], ["birch"]]
    assert routes(search(network.ash, scope="local")) == [[]]
    assert routes(search(network.ash, peers=["birch"])) == [["birch"]]
    assert [search(network.cedar, queryId="once").total for _ in range(3)] == [3, 0, 0]
    assert search(network.ash, yearFrom=2011).total == 0
    (hit,) = run_json(network.ash.folder, "peers", "search", "--title", "neural")
    assert hit["route"] == ["birch", "cedar"]


def test_operators_travel_with_a_query(network):
    hits = run_json(network.ash.folder, "peers", "search", 'compilers OR "neural networks"')
    assert [hit["route"] for hit in hits] == [[], ["birch", "cedar"]]
    assert routes(search(network.ash, keywords="otters NOT cryptography")) == [[], ["birch", "cedar"]]


def test_years_in_the_wrong_order_match_nothing(network):
    answer = search(network.ash, yearFrom=2011, yearTo=2009)
    assert (answer.total, answer.failures) == (0, [])


def test_each_alternative_suggests_its_own_topics():
    def topics(words):
        return routing.subject_of(Criteria(words))

    assert topics("compilers OR cryptography") == topics("compilers") | topics("cryptography")
    assert topics("machine OR learning") != topics("machine learning")
    assert routing.subject_of(Criteria(subject="acm:H.2")) == routing.subject_of(Criteria(subject="databases"))


def test_a_peer_that_would_take_operators_for_words_is_reported(shelf, monkeypatch):
    def as_in_release_0_1(*_, visited, **__):
        if max(map(len, visited)) > 64:
            raise InvalidArgument("visited takes under 1000 ids, and an id at most 64 characters")
        return PeerAnswer(3, [], [], 0)

    monkeypatch.setattr(Peer, "call", as_in_release_0_1)
    old = PeerSetting("elm", "http://127.0.0.1:1", "k")
    assert queries.search_peer(shelf.context, old, Criteria("voles (or mice)"), 5, 1).total == 3
    with pytest.raises(InvalidArgument, match="too old"):
        queries.search_peer(shelf.context, old, Criteria("voles OR mice"), 5, 1)


def test_the_receiver_caps_the_hops(network, monkeypatch):
    configure(monkeypatch, network.ash, peer_hops=1)
    assert routes(queries.search_peers(network.ash.shelf.context, "otters", hops=9)) == [[], ["birch"]]


def test_advertisements_are_fetched_and_steer_queries(network, monkeypatch):
    context = network.birch.shelf.context
    assert [row["acceptsUs"] for row in run_json(network.birch.folder, "peers", "advertise")] == [True, True]
    assert network.birch.soap.advertise(network.birch.key, "a stranger") is False
    cedar = run_json(network.birch.folder, "peers", "list")[1]
    assert cedar["topics"] == network.cedar.soap.getExpertise(network.cedar.key).topics != []
    configure(monkeypatch, network.birch, peer_fanout=1)
    found = queries.search_network(context, Criteria(subject=f"computing:{cedar['topics'][0]}"), 5, 30)
    assert [hit.library for hit in found.records] == ["cedar"]
    assert [s.peer.name for s in routing.best_peers(context, Criteria("compilers"), ())] == ["ash"]
    for words, best in (
        ('compilers NOT "neural networks"', "ash"),
        ("neural networks -compilers", "cedar"),
    ):
        assert [s.peer.name for s in routing.best_peers(context, Criteria(words), ())] == [best]
    configure(monkeypatch, network.birch, peer_accept_percent=100)
    assert [standing.accepted for standing in standings(context)] == [False, False]
    assert routing.best_peers(context, Criteria("compilers"), ()) == []
    assert "ash, cedar" in queries.search_network(context, Criteria("compilers"), 5, 30).problems[0]


def test_the_brokers_network_scope_reaches_other_fields_after_advertising(network):
    assert advertisements.exchange_advertisements(network.ash.shelf.context) == [("birch", True, None)]
    found = network.ash.soap.searchFederation(network.ash.key, keywords="otters", scope="network")
    assert [(one.name, one.total, one.problems) for one in found.sources] == [("local", 1, []), ("network", 2, [])]
    places = {work.title: work.foundAt[0].library for work in found["items"]}
    assert places == {TITLES["ash"]: None, TITLES["birch"]: "birch", TITLES["cedar"]: "birch > cedar"}


def test_a_network_in_which_no_peer_answers_has_failed(network, monkeypatch):
    revoked = replace(network.ash.shelf.library.settings.peers[0], key="revoked")
    configure(monkeypatch, network.ash, peers=(revoked,))
    (report,) = search_sources(network.ash.shelf.context, Criteria("otters"), names=["network"]).sources
    assert (report.status, report.problems[0].startswith("birch: ")) == ("failed", True)


def test_a_library_answers_its_peers_while_it_waits_for_them(shelf, monkeypatch):
    turns = Turns(1)
    monkeypatch.setattr(Peer, "call", lambda *_, **__: turns.submit(PeerAnswer, 3, [], [], 0).result())
    configure(monkeypatch, SimpleNamespace(shelf=shelf), peers=(ELM,), peer_seconds=60)
    for scope in ({}, {"peers": ["elm"]}):
        assert turns.submit(queries.search_peers, shelf.context, type="book", **scope).result().total == 3


def test_a_structured_query_travels(network):
    conditions = ["publisher=Cedar", "volume=7", "yearFrom=2010", "topic=hardware OR machine-learning"]
    assert routes(network.ash.soap.queryPeers(network.ash.key, conditions)) == [["birch", "cedar"]]
    found = network.ash.soap.queryFederation(network.ash.key, ["publisher=press", "volume=70"], scope="network")
    assert [(one.status, one.total) for one in found.sources] == [("answered", 0)] * 2
    for wrong in (["colour=red"], ["volume"], ["yearTo=soon"], ["journal=a", "venue=b"], []):
        assert fault_of(network.ash.soap.queryPeers, network.ash.key, wrong)[0] == "Client.InvalidArgument"


def test_a_peer_of_the_first_release_is_asked_only_what_it_can_read(shelf, monkeypatch):
    def as_in_release_0_1(_, service, operation, reply, subject=None, **__):
        if operation not in ("getExpertise", "advertise", "searchPeers"):
            raise InvalidArgument(f"{operation} is not an operation of {service.namespace}")
        hits = [PeerHit(f"{ELM.url}/{name}", ELM.url, [], '{"title": "Voles"}') for name in (subject, "both")]
        return {"getExpertise": Expertise("e", ["compilers"]), "advertise": True}.get(
            operation, PeerAnswer(2, hits, [], 0)
        )

    monkeypatch.setattr(Peer, "call", as_in_release_0_1)
    configure(monkeypatch, SimpleNamespace(shelf=shelf), peers=(ELM,))
    assert advertisements.exchange_advertisements(shelf.context) == [("elm", True, None)]
    assert standings(shelf.context)[0].advertised.topics == ["compilers"]
    found = queries.search_peer(shelf.context, ELM, Criteria(subject="ddc:1 OR ddc:2"), 5, 60)
    assert (found.total, [hit.uri.rpartition("/")[2] for hit in found.records]) == (3, ["ddc:1", "ddc:2", "both"])
    with pytest.raises(InvalidArgument, match="too old to be searched by editor"):
        queries.search_peer(shelf.context, ELM, Criteria("voles", editor="Reed"), 5, 60)


def test_a_peer_is_learned_only_while_it_is_allowed_and_gets_only_its_own_key(network, monkeypatch):
    context, cedar, sent, call = network.ash.shelf.context, network.cedar.server.base, set(), Peer.call
    monkeypatch.setattr(Peer, "call", lambda p, *a, **k: sent.add((p.url, p._key)) or call(p, *a, **k))
    advertisements.exchange_advertisements(network.birch.shelf.context)
    sent.clear()
    advertisements.exchange_advertisements(context)
    assert not advertisements.advertise_address(context, cedar)
    assert sent == {(network.birch.server.base, network.birch.key)}

    configure(monkeypatch, network.ash, peer_addresses="http://127.0.0.1:*", peer_hops=1, peer_fanout=1)
    assert [one.library for one in advertisements.exchange_advertisements(context)] == ["birch", cedar]
    (work,) = search_sources(context, Criteria(subject="machine-learning"), "network").items
    assert work.found_at[0].library == cedar
    assert {key for url, key in sent if url == cedar} == {"", network.cedar.soap.getGuestKey()}
    assert fault_of(network.birch.soap.getGuestKey)[0] == "Client.Forbidden"

    configure(monkeypatch, network.ash, peer_addresses="")
    assert [one.peer.name for one in standings(context)] == ["birch"]


def test_a_learned_peer_cannot_pass_for_another_and_is_forgotten_when_it_fails(shelf, monkeypatch):
    ids = {ELM.url: "elm", "https://fir.example": "fir", "https://twin.example": "elm"}

    def answer(peer, service, operation, reply, **_):
        if peer.url not in ids:
            raise Forbidden("no guests")
        told = Advertisement(ids[peer.url], ["compilers", "unheard-of"], [3, 1], True, list(ids))
        return {"getAdvertisement": told, "getGuestKey": "guest"}.get(operation, True)

    monkeypatch.setattr(Peer, "call", answer)
    configure(monkeypatch, SimpleNamespace(shelf=shelf), peers=(ELM,), peer_addresses="https://*.example")
    advertisements.exchange_advertisements(shelf.context)
    assert [(s.peer.name, s.peer.key) for s in standings(shelf.context)] == [
        ("elm", "k"),
        ("https://fir.example", "guest"),
    ]
    del ids["https://fir.example"]
    assert "no guests" in advertisements.exchange_advertisements(shelf.context)[1].error
    assert shelf.sql("SELECT url, topics, documents FROM peer_expertise") == [(ELM.url, ["compilers"], [3])]


def test_an_address_must_fit_the_allow_list_whole():
    settings = Settings(peer_addresses="https://*.lib.example/, http://one.example:8080/shelf")
    assert is_allowed(settings, "https://North.lib.example")
    assert is_allowed(settings, "http://one.example:8080/shelf")
    assert not is_allowed(Settings(), "https://north.lib.example")
    others = "http://a.lib.example https://a.b.lib.example https://a.lib.example.other.example https://a.lib.example:81"
    others += " https://other.example/.lib.example https://a.lib.example@other.example https://other#.lib.example"
    others += " http://one.example:8080 http://one.example:8080/shelf/../admin https://a-lib.example"
    assert [url for url in others.split() if is_allowed(settings, url)] == []


def test_only_a_live_readers_key_to_a_public_library_is_given_to_guests(shelf, monkeypatch):
    reader, curator = (create_key(shelf.library, "guest@example.org", role) for role in ("reader", "curator"))
    for key, private, given in (
        (reader, False, True),
        (reader, True, False),
        (curator, False, False),
        ("x", False, False),
    ):
        configure(monkeypatch, SimpleNamespace(shelf=shelf), peer_guest_key=key, private=private)
        assert guests.takes_guests(shelf.context) is given


def test_a_silent_peer_is_named_and_costs_only_its_own_results(network, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        silent = PeerSetting("mute", f"http://127.0.0.1:{listener.getsockname()[1]}", "hush")
        configure(monkeypatch, network.ash, peers=(silent,))
        answer = queries.search_peers(network.ash.shelf.context, "otters", seconds=0.2)
    assert (routes(answer), [failure.library for failure in answer.failures]) == ([[]], ["mute"])


def test_unreadable_records_are_counted_and_left_out(shelf, monkeypatch):
    good = PeerHit("https://elm.example/1", "https://elm.example", [], '{"title": "Voles"}')
    hits = [replace(good, csl_json="[1"), replace(good, uri="javascript:void(0)"), good]
    monkeypatch.setattr(Peer, "call", lambda *_, **__: PeerAnswer(3, hits, [], 0))
    result = queries.search_peer(shelf.context, PeerSetting("elm", good.library, "k"), Criteria("voles"), 5, 1)
    assert [found.record["title"] for found in result.records] == ["Voles"]
    assert result.problems == ["elm: 2 of its records could not be read"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"keywords": None}, "at least one"),
        ({"peers": ["cedar"]}, "is not a peer"),
        ({"scope": "peers"}, "needs the names"),
        ({"hops": -1}, "hops"),
        ({"queryId": "x" * 65}, "64"),
    ],
)
def test_bad_queries_name_the_cause(network, arguments, cause):
    assert cause in fault_of(search, network.ash, **arguments)[1]


def test_an_advertisement_follows_the_library(shelf):
    counts = []
    for number, title in enumerate(["Compilers for otters", "Optimising compilers for herons"]):
        shelf.add(record(title, year=2000 + number))
        catch_up(shelf.library, TOPICS)
        counts += [max(advertisements.get_advertisement(shelf.context).documents) for _ in range(2)]
    assert counts == [1, 1, 2, 2]
