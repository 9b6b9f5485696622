import random

from rdflib import DC, Graph

from citeapi.formats.dublin_core import resource_rdf


def test_rdf_xml_is_the_graph_that_rdflib_writes_as_n_triples():
    chance = random.Random(1)

    def text():
        return "".join(chance.choices([*"ab <>&\"'\r\n\té灯", "]]>", "&amp;"], k=6))

    for _ in range(30):
        record = {"title": text(), "abstract": text(), "author": [{"family": text()}] * 2, "DOI": f"10.1/{text()}"}
        described = "http://lamps.test/a?b&c'", record, text(), [("references", "http://lamps.test/?d&e")]
        ours, theirs = (Graph().parse(data=resource_rdf(*described, syntax), format=syntax) for syntax in ("xml", "nt"))
        assert set(ours) == set(theirs) and len(ours) == 8


def test_authors_keep_their_order_and_are_named_once():
    rdf = resource_rdf("http://lamps.test/1", {"author": [{"family": name} for name in ("Wick", "Quill", "Wick")]})
    assert f'xmlns:dc="{DC}"' in rdf and "dcterms" not in rdf
    assert rdf.count("Wick") == 1 and rdf.index("Wick") < rdf.index("Quill")
