-- Generated from the migrations by `make generate`.

BEGIN;

CREATE TABLE alembic_version (
    version_num VARCHAR(32) NOT NULL, 
    CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);

-- Running upgrade  -> 0001

CREATE TABLE library (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    created timestamptz NOT NULL DEFAULT now()
);
INSERT INTO library DEFAULT VALUES;

-- A file or record as it was given, with its two signatures. Rows are never deleted.
-- A record's bytes are in content; a file's are in the file store.
CREATE TABLE source (
    id bigint PRIMARY KEY,
    document_id bigint NOT NULL,
    format text NOT NULL,
    sha1 bytea NOT NULL UNIQUE,
    sha256 bytea NOT NULL UNIQUE,
    size bigint NOT NULL,
    content bytea,
    added timestamptz NOT NULL
);
CREATE INDEX source_document ON source (document_id);

-- Each place where a source was met. raw is an entry's text before conversion.
CREATE TABLE origin (
    source_id bigint NOT NULL REFERENCES source,
    digest bytea NOT NULL,
    name text NOT NULL,
    key text,
    url text,
    raw text,
    added timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (source_id, digest)
);

CREATE TABLE extraction (
    source_id bigint PRIMARY KEY REFERENCES source,
    record jsonb NOT NULL,
    header text NOT NULL,
    text text NOT NULL
);

-- Why two sources are one work. A document is a set of sources connected by merges in force.
CREATE TABLE merge (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    source_id bigint NOT NULL REFERENCES source,
    other_id bigint NOT NULL REFERENCES source,
    evidence jsonb NOT NULL,
    made timestamptz NOT NULL DEFAULT now(),
    undone timestamptz
);
CREATE INDEX merge_source ON merge (source_id);
CREATE INDEX merge_other ON merge (other_id);

-- Derived from its sources. Its id is that of the earliest; the digests are its representative's.
CREATE TABLE document (
    id bigint PRIMARY KEY,
    sha1 bytea NOT NULL,
    sha256 bytea NOT NULL,
    title text,
    authors text[] NOT NULL,
    year integer,
    record jsonb NOT NULL,
    text_id bigint,
    bibliography_id bigint,
    group_id bigint,
    added timestamptz NOT NULL
);
CREATE INDEX document_added ON document (added, id);
CREATE INDEX document_group ON document (group_id) WHERE group_id IS NOT NULL;

-- Citations of one work. Rows are never deleted: groups of one work share a current_id,
-- and source_id is set once the work is held. size counts the edges of a current group.
CREATE TABLE citation_group (
    id bigint PRIMARY KEY,
    current_id bigint NOT NULL,
    source_id bigint REFERENCES source,
    unknown_sha1 bytea UNIQUE,
    size integer NOT NULL DEFAULT 0
) WITH (fillfactor = 85);
CREATE INDEX citation_group_current ON citation_group (current_id);
CREATE INDEX citation_group_source ON citation_group (source_id) WHERE source_id IS NOT NULL;

CREATE TABLE citation (
    id bigint PRIMARY KEY,
    source_id bigint NOT NULL REFERENCES source,
    group_id bigint NOT NULL REFERENCES citation_group,
    position integer NOT NULL,
    text text NOT NULL,
    fields jsonb NOT NULL
);
CREATE INDEX citation_by_source ON citation (source_id, position);
CREATE INDEX citation_by_group ON citation (group_id);

-- The groups that a citation has left, which keep its old URIs resolving.
CREATE TABLE former_group (
    citation_id bigint NOT NULL REFERENCES citation,
    group_id bigint NOT NULL REFERENCES citation_group,
    PRIMARY KEY (citation_id, group_id)
);

-- Derived: one row for each citing document and cited work.
CREATE TABLE edge (
    document_id bigint NOT NULL,
    group_id bigint NOT NULL,
    citation_id bigint NOT NULL,
    PRIMARY KEY (document_id, group_id)
);
CREATE INDEX edge_group ON edge (group_id, document_id);

-- Derived: what the matcher compares, and the hashed keys by which it finds candidates.
CREATE TABLE source_profile (source_id bigint PRIMARY KEY, profile text NOT NULL);
CREATE TABLE source_key (key bigint NOT NULL, id bigint NOT NULL);
CREATE INDEX source_key_key ON source_key (key, id);
CREATE TABLE citation_key (key bigint NOT NULL, id bigint NOT NULL);
CREATE INDEX citation_key_key ON citation_key (key, id);

CREATE TABLE change (
    position bigint PRIMARY KEY,
    document_id bigint NOT NULL,
    kind text NOT NULL,
    made timestamptz NOT NULL
);

CREATE TABLE account (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    email text NOT NULL UNIQUE,
    properties jsonb NOT NULL,
    created timestamptz NOT NULL DEFAULT now()
);

-- The role belongs to the key, so registering a curator's address yields only a reader's key.
CREATE TABLE api_key (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    account_id bigint NOT NULL REFERENCES account,
    sha256 bytea NOT NULL UNIQUE,
    role text NOT NULL CHECK (role IN ('reader', 'curator')),
    created timestamptz NOT NULL DEFAULT now(),
    revoked timestamptz
);

CREATE UNLOGGED TABLE rate_window (
    subject text PRIMARY KEY,
    ends timestamptz NOT NULL,
    used bigint NOT NULL
) WITH (fillfactor = 50);

INSERT INTO alembic_version (version_num) VALUES ('0001') RETURNING alembic_version.version_num;

-- Running upgrade 0001 -> 0002

-- Derived: the hashes by which versions of a text find each other.
CREATE TABLE text_key (key bigint NOT NULL, id bigint NOT NULL);
CREATE INDEX text_key_key ON text_key (key, id);

-- A citation that a later extraction no longer finds has no position, and its URIs still resolve.
ALTER TABLE citation ALTER position DROP NOT NULL, ADD contexts jsonb;
ALTER TABLE document ADD official_id bigint;

-- What curators decided. Acts that are not undone are in force, and documents are derived from them.
CREATE TABLE act (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    kind text NOT NULL,
    source_id bigint REFERENCES source,
    other_id bigint REFERENCES source,
    detail jsonb NOT NULL,
    actor text NOT NULL,
    reason text NOT NULL,
    made timestamptz NOT NULL DEFAULT clock_timestamp(),
    undone_by bigint REFERENCES act
);
CREATE INDEX act_source ON act (source_id);
CREATE INDEX act_other ON act (other_id) WHERE other_id IS NOT NULL;

UPDATE alembic_version SET version_num='0002' WHERE alembic_version.version_num = '0001';

-- Running upgrade 0002 -> 0003

-- act_id is null for a merge that ingest made.
ALTER TABLE merge ADD act_id bigint REFERENCES act;
ALTER TABLE document ADD withdrawn boolean NOT NULL DEFAULT false;

-- The matcher leaves alone a citation that a curator placed.
ALTER TABLE citation ADD pinned_by bigint REFERENCES act;

-- Pairs that may be one work, for a curator to decide.
CREATE TABLE suggestion (
    source_id bigint NOT NULL REFERENCES source,
    other_id bigint NOT NULL REFERENCES source,
    reason text NOT NULL,
    PRIMARY KEY (source_id, other_id)
);

UPDATE alembic_version SET version_num='0003' WHERE alembic_version.version_num = '0002';

-- Running upgrade 0003 -> 0004

-- How far people have followed the change log. Whoever writes the tables below first locks this row.
CREATE TABLE people_progress (position bigint NOT NULL, revision bigint NOT NULL);
INSERT INTO people_progress VALUES (0, 0);

-- Rows are never deleted. A person is whoever holds the mention that the last four columns describe.
CREATE TABLE person (
    id bigint PRIMARY KEY,
    current_id bigint NOT NULL,
    source_id bigint NOT NULL,
    position integer NOT NULL,
    block text NOT NULL,
    name text NOT NULL
);
CREATE INDEX person_current ON person (current_id);
CREATE INDEX person_block ON person (block);

-- Rows are never deleted. key is the normalised name.
CREATE TABLE organisation (
    id bigint PRIMARY KEY,
    current_id bigint NOT NULL,
    key text NOT NULL UNIQUE,
    name text NOT NULL
);
CREATE INDEX organisation_current ON organisation (current_id);
CREATE INDEX organisation_words ON organisation USING gin (string_to_array(key, ' '));

-- Derived: the authors of documents that are not withdrawn. person_id is current, or null until resolved.
-- organisation_id may redirect. named_id is the person whom the gazetteer gives for the name.
CREATE TABLE mention (
    document_id bigint NOT NULL,
    position integer NOT NULL,
    name text NOT NULL,
    block text NOT NULL,
    given text NOT NULL,
    orcid text,
    affiliations text[] NOT NULL,
    organisation_id bigint,
    named_id bigint,
    person_id bigint,
    PRIMARY KEY (document_id, position)
);
CREATE INDEX mention_block ON mention (block text_pattern_ops);
CREATE INDEX mention_person ON mention (person_id, document_id);
CREATE INDEX mention_organisation ON mention (organisation_id) WHERE organisation_id IS NOT NULL;
CREATE INDEX mention_orcid ON mention (orcid) WHERE orcid IS NOT NULL;
CREATE INDEX mention_named ON mention (named_id) WHERE named_id IS NOT NULL;

-- Blocks of names that wait to be resolved again.
CREATE TABLE stale_block (block text PRIMARY KEY);

-- The revision at which a document's persons last changed, which other documents can cause.
CREATE TABLE authorship_change (document_id bigint PRIMARY KEY, revision bigint NOT NULL);
CREATE INDEX authorship_change_revision ON authorship_change (revision);

CREATE INDEX act_on_agents ON act (id) WHERE detail ? 'agent' AND undone_by IS NULL;

UPDATE alembic_version SET version_num='0004' WHERE alembic_version.version_num = '0003';

-- Running upgrade 0004 -> 0005

-- The bundles of the acts in force. The library's own URIs are stored without a host, here and below.
CREATE TABLE bundle_member (
    act_id bigint NOT NULL REFERENCES act,
    role text NOT NULL CHECK (role IN ('duplicate', 'notDuplicate', 'canon', 'predicate')),
    uri text NOT NULL
);
CREATE INDEX bundle_member_act ON bundle_member (act_id);
CREATE INDEX bundle_member_uri ON bundle_member USING hash (uri);

-- Strings that identify one resource when related to it by the predicate. `folded` is what is compared.
CREATE TABLE gazetteer_entry (
    act_id bigint NOT NULL REFERENCES act,
    predicate text NOT NULL,
    string text NOT NULL,
    folded text NOT NULL,
    canon text NOT NULL
);
CREATE INDEX gazetteer_entry_folded ON gazetteer_entry USING hash (folded);

UPDATE alembic_version SET version_num='0005' WHERE alembic_version.version_num = '0004';

-- Running upgrade 0005 -> 0006

-- An act keeps its uid in every library that it travels to. peer is null for what was done or added here.
ALTER TABLE act ADD uid uuid NOT NULL UNIQUE DEFAULT gen_random_uuid(), ADD peer text;
ALTER TABLE origin ADD peer text;

-- How far a source's change log has been followed. mark tells whether that log is still the same one.
CREATE TABLE mirror_cursor (peer text PRIMARY KEY, position bigint NOT NULL, mark text NOT NULL);

-- What could not be copied, to be asked for again.
CREATE TABLE mirror_retry (peer text NOT NULL, signature text NOT NULL, PRIMARY KEY (peer, signature));

UPDATE alembic_version SET version_num='0006' WHERE alembic_version.version_num = '0005';

-- Running upgrade 0006 -> 0007

-- How far signatures have followed the change log. Whoever writes the next two tables first locks this row.
CREATE TABLE signature_progress (position bigint NOT NULL);
INSERT INTO signature_progress VALUES (0);

-- Derived: the sources that can be had from this library.
CREATE TABLE signature (sha1 bytea PRIMARY KEY);

-- Derived: the signatures that start with these two bytes. Their bytes 5 to 12 and 13 to 20 are summed.
CREATE TABLE signature_bucket (
    bucket integer PRIMARY KEY,
    count bigint NOT NULL,
    high numeric NOT NULL,
    low numeric NOT NULL
) WITH (fillfactor = 70);

-- A peer's last answer about a cited work that is not held. uri is null for a miss. group_id may redirect.
CREATE TABLE external_link (
    group_id bigint NOT NULL REFERENCES citation_group,
    library text NOT NULL,
    uri text,
    asked timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (group_id, library)
);

UPDATE alembic_version SET version_num='0007' WHERE alembic_version.version_num = '0006';

-- Running upgrade 0007 -> 0008

-- One row for each document that ever was, named by its earliest source. Rows are never deleted.
CREATE TABLE oai_item (id bigint PRIMARY KEY, type text NOT NULL, changed timestamptz NOT NULL);
CREATE INDEX oai_item_changed ON oai_item (changed, id);
CREATE INDEX oai_item_type ON oai_item (type, changed, id);

-- How much of the change log oai_item reflects, and the date of the latest reply.
CREATE TABLE oai_progress (position bigint NOT NULL, answered timestamptz NOT NULL);
INSERT INTO oai_progress VALUES (0, 'epoch');

CREATE TABLE oai_harvest (
    url text NOT NULL,
    set_spec text NOT NULL,
    began timestamptz NOT NULL,
    PRIMARY KEY (url, set_spec)
);;

UPDATE alembic_version SET version_num='0008' WHERE alembic_version.version_num = '0007';

-- Running upgrade 0008 -> 0009

-- Derived from the container-title: one key for a venue's spellings and editions.
ALTER TABLE document ADD venue_key text;
CREATE INDEX document_venue ON document (venue_key, year) WHERE venue_key IS NOT NULL;

CREATE INDEX citation_group_wanted ON citation_group (size DESC, id) WHERE source_id IS NULL AND current_id = id;

UPDATE alembic_version SET version_num='0009' WHERE alembic_version.version_num = '0008';

-- Running upgrade 0009 -> 0010

CREATE TABLE web_session (
    sha256 bytea PRIMARY KEY,
    key_id bigint NOT NULL REFERENCES api_key,
    expires timestamptz NOT NULL
);;

UPDATE alembic_version SET version_num='0010' WHERE alembic_version.version_num = '0009';

-- Running upgrade 0010 -> 0011

-- The key of the pseudonyms: 244 random bits.
CREATE TABLE usage_secret (secret bytea NOT NULL);
INSERT INTO usage_secret VALUES (uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid()));

-- Every successful click by a person, double clicks included. Each month's partition is made on first use.
-- user_key and session_key are keyed hashes. The primary key is what makes a second import add nothing.
CREATE TABLE usage_event (
    at timestamptz NOT NULL,
    source_id bigint NOT NULL,
    user_key bigint NOT NULL,
    session_key bigint NOT NULL,
    kind text NOT NULL CHECK (kind IN ('view', 'download')),
    provider text NOT NULL,
    PRIMARY KEY (source_id, user_key, kind, at)
) PARTITION BY RANGE (at);

-- COUNTER's double-click rule: a click that the same user repeats within 30 seconds gives way to the later one.
-- Applied when reading, so the order in which clicks arrived cannot matter.
CREATE VIEW counted_usage AS
SELECT e.at, e.source_id, s.document_id, e.kind, e.provider, e.user_key, e.session_key
FROM usage_event e JOIN source s ON s.id = e.source_id
WHERE NOT EXISTS (
    SELECT FROM usage_event later
    WHERE (later.source_id, later.user_key, later.kind) = (e.source_id, e.user_key, e.kind)
        AND later.at > e.at AND later.at <= e.at + interval '30 seconds'
);

UPDATE alembic_version SET version_num='0011' WHERE alembic_version.version_num = '0010';

-- Running upgrade 0011 -> 0012

-- Rows are never deleted. A term that only records name has its code as its label.
CREATE TABLE term (
    id bigint GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY,
    vocabulary text NOT NULL,
    code text NOT NULL,
    label text NOT NULL,
    parent_id bigint,
    UNIQUE (vocabulary, code)
);
CREATE INDEX term_parent ON term (parent_id) WHERE parent_id IS NOT NULL;
CREATE INDEX term_label ON term (lower(label));

-- Derived, for documents that are not withdrawn. origin is record, classifier or curator.
CREATE TABLE document_term (
    document_id bigint NOT NULL,
    term_id bigint NOT NULL,
    origin text NOT NULL,
    PRIMARY KEY (document_id, term_id)
);
CREATE INDEX document_term_term ON document_term (term_id, document_id);

-- How far topics have followed the change log, and by which taxonomy. Writers of the tables above lock this row.
CREATE TABLE topic_progress (position bigint NOT NULL, taxonomy text NOT NULL);
INSERT INTO topic_progress VALUES (0, '');

UPDATE alembic_version SET version_num='0012' WHERE alembic_version.version_num = '0011';

-- Running upgrade 0012 -> 0013

-- One term stands for all of `terms` together. Codes are text, so neither vocabulary has to be loaded.
CREATE TABLE translation (
    vocabulary text NOT NULL,
    target_vocabulary text NOT NULL,
    code text NOT NULL,
    origin text NOT NULL CHECK (origin IN ('expert', 'learned')),
    terms text[] NOT NULL CHECK (cardinality(terms) > 0),
    weight double precision NOT NULL CHECK (weight BETWEEN 0 AND 1),
    PRIMARY KEY (vocabulary, target_vocabulary, code, origin, terms)
);

UPDATE alembic_version SET version_num='0013' WHERE alembic_version.version_num = '0012';

-- Running upgrade 0013 -> 0014

-- Kept by address, so that a name which the operator points elsewhere inherits nothing.
CREATE TABLE peer_expertise (
    url text PRIMARY KEY,
    library_id text NOT NULL,
    topics text[] NOT NULL,
    similarity double precision NOT NULL,
    fetched timestamptz NOT NULL DEFAULT now()
);

-- Shared by the workers, so that a query which arrives by two routes is answered once.
CREATE UNLOGGED TABLE peer_query (id text PRIMARY KEY, seen timestamptz NOT NULL DEFAULT now());
CREATE INDEX ON peer_query (seen);

UPDATE alembic_version SET version_num='0014' WHERE alembic_version.version_num = '0013';

-- Running upgrade 0014 -> 0015

-- Whoever writes a follower's tables first locks its row. Under another version it starts again.
CREATE TABLE follower (name text PRIMARY KEY, position bigint NOT NULL, version text NOT NULL);
INSERT INTO follower
SELECT 'people', position, '' FROM people_progress
UNION ALL SELECT 'signatures', position, '' FROM signature_progress
UNION ALL SELECT 'oai', position, '' FROM oai_progress
UNION ALL SELECT 'topics', position, taxonomy FROM topic_progress;

-- The date of the latest OAI-PMH reply.
ALTER TABLE library ADD oai_answered timestamptz NOT NULL DEFAULT 'epoch';
UPDATE library SET oai_answered = answered FROM oai_progress;

DROP TABLE people_progress, signature_progress, oai_progress, topic_progress;

UPDATE alembic_version SET version_num='0015' WHERE alembic_version.version_num = '0014';

-- Running upgrade 0015 -> 0016

-- holding is what we have of the source: 'whole', a record's 'public' fields, a 'listed' signature, or 'purged'.
-- standing is derived: null while it counts for its document, or else 'replaced', 'removed' or 'absent'.
-- ordinal orders a document's sources alike in every library. It is null where `added` and `id` give it.
ALTER TABLE source ADD holding text NOT NULL DEFAULT 'whole', ADD standing text, ADD ordinal bigint;
CREATE INDEX document_withdrawn ON document (id) WHERE withdrawn;

-- act_id is the run of ingest. folders are those in which the file was met, and never leave the library.
ALTER TABLE origin ADD act_id bigint, ADD folders text[];
CREATE INDEX origin_run ON origin (act_id) WHERE act_id IS NOT NULL;
CREATE INDEX origin_place ON origin (hashtext(name || ' ' || key)) WHERE key IS NOT NULL;

-- Acts take effect in the order of their ordinals, which travel with them. A copied act gets its own at the next copy.
-- part_of is the act that made this one along with many others.
ALTER TABLE act ADD ordinal bigint, ADD part_of bigint;
UPDATE act SET ordinal = id + CASE WHEN peer IS NULL THEN (extract(epoch FROM made) * 1e6)::bigint ELSE 0 END;
ALTER TABLE act ALTER ordinal SET NOT NULL;
CREATE INDEX act_ordinal ON act (ordinal);
CREATE INDEX act_part ON act (part_of) WHERE part_of IS NOT NULL;
UPDATE act a SET detail = detail || jsonb_build_object('from', ARRAY(
    SELECT DISTINCT m.source_id + m.other_id - a.source_id FROM merge m
    WHERE m.id IN (SELECT jsonb_array_elements_text(a.detail -> 'ended')::bigint) ORDER BY 1))
WHERE kind = 'unmerge';
UPDATE act a SET detail = detail || jsonb_build_object('to', coalesce(
    (SELECT min((detail ->> 'group')::bigint) FROM act
     WHERE source_id = a.source_id AND detail -> 'pin' = to_jsonb(a.id)),
    (SELECT group_id FROM citation WHERE id = (a.detail ->> 'citation')::bigint)))
WHERE kind = 'relink' AND other_id IS NULL;

-- is_mutual says that the peer mirrors this library too, and with_private that it gives us private fields.
-- Every log is read again, for what earlier releases left out.
ALTER TABLE mirror_cursor ADD library_id text, ADD is_mutual boolean NOT NULL DEFAULT false,
    ADD with_private boolean NOT NULL DEFAULT false;
UPDATE mirror_cursor SET position = 0, mark = '';

-- Sources that a peer has too, though they did not come from it.
CREATE TABLE peer_holding (peer text NOT NULL, source_id bigint NOT NULL, PRIMARY KEY (source_id, peer));

UPDATE alembic_version SET version_num='0016' WHERE alembic_version.version_num = '0015';

-- Running upgrade 0016 -> 0017

-- An entry whenever such an act was made, copied or changed. Whoever adds one holds the lock on people.
CREATE TABLE act_change (position bigint PRIMARY KEY, act_id bigint NOT NULL, made timestamptz NOT NULL);
CREATE INDEX act_change_act ON act_change (act_id);
INSERT INTO act_change SELECT row_number() OVER (ORDER BY id), id, made FROM act
WHERE detail ? 'agent' OR kind IN ('bundle', 'gazetteer');

-- What a copied act says, by names that hold in every library. The act's detail is derived from it: again when
-- is_stale is set, or when a source or an act that it lacks arrives. is_new lasts until conflicts are looked for.
CREATE TABLE copied_act (
    act_id bigint PRIMARY KEY REFERENCES act,
    body jsonb NOT NULL,
    revision bigint NOT NULL,
    is_new boolean NOT NULL DEFAULT true,
    is_stale boolean NOT NULL DEFAULT true,
    lacked_sources bytea[] NOT NULL DEFAULT '{}',
    lacked_acts uuid[] NOT NULL DEFAULT '{}'
);
CREATE INDEX copied_act_new ON copied_act (act_id) WHERE is_new;
CREATE INDEX copied_act_waiting ON copied_act (act_id) WHERE is_stale OR lacked_sources <> '{}' OR lacked_acts <> '{}';

-- How far a peer's act_change has been followed, and which of this library's own acts were met in it.
CREATE TABLE act_cursor (peer text PRIMARY KEY, position bigint NOT NULL, mark text NOT NULL);
CREATE TABLE act_seen (peer text NOT NULL, act_id bigint NOT NULL REFERENCES act, PRIMARY KEY (peer, act_id));

CREATE INDEX bundle_member_person ON bundle_member (act_id) WHERE uri LIKE '/person/%';
CREATE INDEX gazetteer_entry_person ON gazetteer_entry (act_id) WHERE canon LIKE '/person/%';
CREATE INDEX gazetteer_entry_act ON gazetteer_entry (act_id);
CREATE INDEX source_with_ordinal ON source (id) WHERE ordinal IS NOT NULL;

-- The gazetteer now also holds for the authors that were read before an entry was made or undone.
UPDATE follower SET position = 0 WHERE name = 'people' AND EXISTS (SELECT FROM act WHERE kind = 'gazetteer');

UPDATE alembic_version SET version_num='0017' WHERE alembic_version.version_num = '0016';

-- Running upgrade 0017 -> 0018

-- Only release 0.1.0 stored origins without a run, so these two are empty in a later library.
CREATE INDEX origin_early_raw ON origin (hashtext(raw)) WHERE act_id IS NULL AND peer IS NULL AND raw IS NOT NULL;
CREATE INDEX origin_early_key ON origin (hashtext(key)) WHERE act_id IS NULL AND peer IS NULL AND key IS NOT NULL;

CREATE INDEX document_label ON document (hashtext(coalesce(
    title, record->>'DOI', record->>'PMID', record->'identifiers'->>0, authors[1], record->>'URL', '')));

UPDATE alembic_version SET version_num='0018' WHERE alembic_version.version_num = '0017';

-- Running upgrade 0018 -> 0019

-- page_starts are places in text. scanned_pages, from 0, wait to be recognised. Each is null rather than empty.
ALTER TABLE extraction ADD page_starts integer[], ADD doubts jsonb, ADD scanned_pages integer[];
CREATE INDEX extraction_doubtful ON extraction (source_id) WHERE doubts IS NOT NULL;
CREATE INDEX extraction_scanned ON extraction (source_id) WHERE scanned_pages IS NOT NULL;

-- The page of each of the contexts, from 1.
ALTER TABLE citation ADD context_pages jsonb;

-- What OCR found on a page, or why it failed. It is kept so that a new extractor needs no new OCR.
CREATE TABLE recognised_page (
    source_id bigint NOT NULL REFERENCES source,
    page integer NOT NULL,
    languages text NOT NULL,
    lines jsonb NOT NULL,
    failure text,
    PRIMARY KEY (source_id, page)
);

UPDATE alembic_version SET version_num='0019' WHERE alembic_version.version_num = '0018';

-- Running upgrade 0019 -> 0020

-- The DOI, arXiv id and URL, and each ISBN and ISSN without hyphens. Each is hashed or cut to fit an index entry.
CREATE FUNCTION identifiers_of(record jsonb) RETURNS text[] LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN array_remove(array_remove(
    ARRAY[left(record ->> 'DOI', 500), left(record ->> 'arxiv', 500), md5(record ->> 'URL'),
          translate(upper(left(record ->> 'ISBN', 500)), '- ', '')]
    || string_to_array(translate(upper(left(record ->> 'ISBN', 500)), ' ;-"[]', ',,'), ',')
    || string_to_array(translate(upper(left(record ->> 'ISSN', 500)), ' ;-"[]', ',,'), ','), NULL), '');
CREATE INDEX document_identifiers ON document USING gin (identifiers_of(record));

UPDATE alembic_version SET version_num='0020' WHERE alembic_version.version_num = '0019';

-- Running upgrade 0020 -> 0021

-- `documents` goes with `topics`, and is empty if the peer gives no numbers. Only a learned peer has a `guest_key`.
ALTER TABLE peer_expertise
    ADD COLUMN documents bigint[] NOT NULL DEFAULT '{}',
    ADD COLUMN takes_guests boolean NOT NULL DEFAULT false,
    ADD COLUMN guest_key text;

UPDATE alembic_version SET version_num='0021' WHERE alembic_version.version_num = '0020';

-- Running upgrade 0021 -> 0022

-- Derived: each way in which a document that is not withdrawn names its venue. id is a hash of the next four columns.
-- key is the venue's, which the labels and the acts decide. A document's venue_key repeats it.
CREATE TABLE venue_form (
    id bigint PRIMARY KEY,
    name text NOT NULL,
    issns text[] NOT NULL,
    is_journal boolean NOT NULL,
    volume_zero integer,
    labels text[] NOT NULL,
    key text NOT NULL
);
CREATE INDEX venue_form_key ON venue_form (key);
CREATE INDEX venue_form_labels ON venue_form USING gin (labels) WITH (fastupdate = off);
ALTER TABLE document ADD venue_form bigint;
CREATE INDEX act_on_venues ON act (id) WHERE detail ? 'spellings' AND undone_by IS NULL;

UPDATE alembic_version SET version_num='0022' WHERE alembic_version.version_num = '0021';

-- Running upgrade 0022 -> 0023

-- Personal data. It is on the event, so that erasing a person's events leaves nothing of it.
ALTER TABLE usage_event ADD affiliation text;
CREATE INDEX usage_event_session ON usage_event (session_key);

CREATE OR REPLACE VIEW counted_usage AS
SELECT e.at, e.source_id, s.document_id, e.kind, e.provider, e.user_key, e.session_key, e.affiliation
FROM usage_event e JOIN source s ON s.id = e.source_id
WHERE NOT EXISTS (
    SELECT FROM usage_event later
    WHERE (later.source_id, later.user_key, later.kind) = (e.source_id, e.user_key, e.kind)
        AND later.at > e.at AND later.at <= e.at + interval '30 seconds'
);

UPDATE alembic_version SET version_num='0023' WHERE alembic_version.version_num = '0022';

-- Running upgrade 0023 -> 0024

-- Derived: every organisation of a mention, whose own organisation_id is the first. These too may redirect.
CREATE TABLE affiliation (
    document_id bigint NOT NULL,
    position integer NOT NULL,
    place integer NOT NULL,
    organisation_id bigint NOT NULL,
    PRIMARY KEY (document_id, position, place),
    FOREIGN KEY (document_id, position) REFERENCES mention ON DELETE CASCADE
);
INSERT INTO affiliation SELECT document_id, position, 0, organisation_id FROM mention WHERE organisation_id IS NOT NULL;
CREATE INDEX affiliation_organisation ON affiliation (organisation_id);
DROP INDEX mention_organisation;

UPDATE follower SET position = 0 WHERE name = 'people'
    AND EXISTS (SELECT FROM mention WHERE cardinality(affiliations) > 1 OR affiliations[1] LIKE '% & %');

UPDATE alembic_version SET version_num='0024' WHERE alembic_version.version_num = '0023';

-- Running upgrade 0024 -> 0025

-- The built-in vocabulary and the loaded ones. `examples` were learned when `basis` documents had been given its terms;
-- `news` counts the documents whose given terms have changed since. `revision` changes with whatever guesses rest on.
CREATE TABLE vocabulary (
    name text PRIMARY KEY,
    revision uuid NOT NULL DEFAULT gen_random_uuid(),
    basis bigint NOT NULL DEFAULT 0,
    news bigint NOT NULL DEFAULT 0,
    examples bytea
);
INSERT INTO vocabulary (name, news)
SELECT vocabulary, count(DISTINCT document_id)
FROM term LEFT JOIN document_term ON term_id = id AND origin <> 'classifier'
GROUP BY 1 HAVING bool_or(label <> code OR parent_id IS NOT NULL);

ALTER TABLE term ADD related_ids bigint[];

CREATE INDEX change_document ON change (document_id, position) WHERE kind = 'document';

UPDATE alembic_version SET version_num='0025' WHERE alembic_version.version_num = '0024';

-- Running upgrade 0025 -> 0026

CREATE TEMPORARY TABLE packed (kind text, id bigint, value bytea, PRIMARY KEY (kind, id));
CREATE FUNCTION pg_temp.packed(text, bigint) RETURNS bytea LANGUAGE sql STABLE
RETURN (SELECT value FROM pg_temp.packed WHERE kind = $1 AND id = $2);

-- fields is the year in two bytes, then JSON deflated with text as its dictionary: see store/packing.py.
-- Sources and groups are never deleted, so `citeapi check` looks after those two references, and not every insert.
DROP INDEX citation_by_source;
ALTER INDEX citation_pkey SET (fillfactor = 100);
ALTER INDEX edge_pkey SET (fillfactor = 100);
ALTER TABLE citation DROP CONSTRAINT citation_source_id_fkey, DROP CONSTRAINT citation_group_id_fkey,
    ALTER source_id TYPE integer, ALTER group_id TYPE integer, ADD CHECK (id < 4294967296),
    ALTER fields TYPE bytea USING pg_temp.packed('citation', id);
CREATE INDEX citation_by_source ON citation (source_id) WITH (fillfactor = 100);

-- content is JSON, or a zlib stream of it.
ALTER TABLE source ALTER content TYPE bytea USING coalesce(pg_temp.packed('source', id), content);
ALTER TABLE source ALTER content SET STORAGE EXTERNAL;
DROP FUNCTION pg_temp.packed;
DROP TABLE pg_temp.packed;

-- Writers take turns, and give no digest twice.
ALTER TABLE citation_group DROP CONSTRAINT citation_group_unknown_sha1_key, RESET (fillfactor),
    ALTER id TYPE integer, ALTER current_id TYPE integer, ALTER source_id TYPE integer;
CREATE INDEX citation_group_digest ON citation_group USING hash (unknown_sha1);
ALTER TABLE edge ALTER document_id TYPE integer, ALTER group_id TYPE integer;

-- Derived: each entry is a key in 8 bytes and a citation's id in 4. store/key_buckets.py says which row has a key.
CREATE TABLE citation_key_bucket (slot bigint PRIMARY KEY, entries bytea NOT NULL CHECK (length(entries) % 12 = 0));
INSERT INTO citation_key_bucket
SELECT (key >> (64 - bits)) + (3::bigint << (bits - 1)), string_agg(int8send(key) || substr(int8send(id), 5), '')
FROM (SELECT key, unnest(CASE WHEN count(*) > 50 THEN '{0}' ELSE array_agg(id) END) AS id
      FROM citation_key GROUP BY key) entry,
     (SELECT 8 + 3 * ceil(log(8, greatest(count(*) / 25600.0, 1)))::integer AS bits FROM citation_key) level
GROUP BY 1;
DROP TABLE citation_key;
-- The id 0 marks a key that too many citations have shared.
CREATE VIEW citation_key AS
SELECT ('x' || encode(substr(entries, place, 8), 'hex'))::bit(64)::bigint AS key,
       ('x' || encode(substr(entries, place + 8, 4), 'hex'))::bit(32)::bigint AS id
FROM citation_key_bucket, generate_series(1, length(entries), 12) AS place;
ANALYZE citation, source, citation_group, edge, citation_key_bucket;

UPDATE alembic_version SET version_num='0026' WHERE alembic_version.version_num = '0025';

COMMIT;
