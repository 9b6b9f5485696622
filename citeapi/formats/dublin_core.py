"""Describes documents and citations in Dublin Core."""

import html
from collections.abc import Iterable
from typing import TypeAlias

from citeapi.model.records import Record, author_names, year_of

_NAMESPACES = {
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
}
_Values: TypeAlias = dict[str, dict[str, None]]  # of each property, in order and without repeats


def dc_elements(record: Record) -> list[tuple[str, str]]:
    """The record as (element, value) pairs."""
    pairs = [
        ("title", record.get("title")),
        *(("creator", name) for name in author_names(record)),
        ("date", year_of(record)),
        ("source", record.get("container-title")),
        ("publisher", record.get("publisher")),
        ("description", record.get("abstract")),
        ("language", record.get("language")),
        ("identifier", f"https://doi.org/{record['DOI']}" if "DOI" in record else None),
        ("type", "Text"),
    ]
    return [(element, str(value)) for element, value in pairs if value]


def resource_rdf(
    uri: str, record: Record, text: str | None = None, relations: Iterable[tuple[str, str]] = (), syntax: str = "xml"
) -> str:
    """`text` is the resource as a reference; `relations` are Dublin Core terms with URIs."""
    texts: _Values = {}
    links: _Values = {}
    for element, value in (*dc_elements(record), ("identifier", uri)):
        texts.setdefault(f"dc:{element}", {})[value] = None
    if text:
        texts["dcterms:bibliographicCitation"] = {text: None}
    for term, target in relations:
        links.setdefault(f"dcterms:{term}", {})[target] = None
    return _as_xml(uri, texts, links) if syntax == "xml" else _in_syntax(uri, texts, links, syntax)


def _as_xml(uri: str, texts: _Values, links: _Values) -> str:
    """As rdflib writes it, which takes nearly as long as looking the work up."""
    used = {name.partition(":")[0] for name in ("rdf", *texts, *links)}
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        "<rdf:RDF",
        *[f'   xmlns:{prefix}="{namespace}"' for prefix, namespace in _NAMESPACES.items() if prefix in used],
        ">",
        f"  <rdf:Description rdf:about={_quoted(uri)}>",
        *[f"    <{name}>{_escaped(value)}</{name}>" for name, values in texts.items() for value in values],
        *[f"    <{name} rdf:resource={_quoted(value)}/>" for name, values in links.items() for value in values],
        "  </rdf:Description>",
        "</rdf:RDF>\n",
    ]
    return "\n".join(lines)


def _escaped(text: str) -> str:
    return html.escape(text, quote=False).replace("\r", "&#13;")


def _quoted(uri: str) -> str:
    return '"' + _escaped(uri).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;") + '"'


def _in_syntax(uri: str, texts: _Values, links: _Values, syntax: str) -> str:
    from rdflib import Graph, Literal, URIRef

    # This store keeps statements in the order added, and so authors in theirs.
    graph = Graph(store="SimpleMemory", bind_namespaces="none")
    for prefix in ("dc", "dcterms"):
        graph.bind(prefix, _NAMESPACES[prefix])
    for kind, properties in ((Literal, texts), (URIRef, links)):
        for name, values in properties.items():
            for value in values:
                graph.add((URIRef(uri), graph.namespace_manager.expand_curie(name), kind(value)))
    return graph.serialize(format=syntax)
