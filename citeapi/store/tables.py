"""The columns that composed queries name. The migrations describe the schema, and a test compares the two."""

from sqlalchemy import TableClause, column, table


def _table(name: str, columns: str) -> TableClause:
    return table(name, *map(column, columns.split()))


act = _table("act", "id kind source_id other_id detail actor reason made undone_by ordinal uid peer part_of")
affiliation = _table("affiliation", "document_id organisation_id")
citation = _table("citation", "id source_id group_id")
citation_group = _table("citation_group", "id current_id size")
document = _table("document", "id sha1 sha256 title authors year record group_id added withdrawn venue_key")
document_term = _table("document_term", "document_id term_id")
edge = _table("edge", "document_id group_id")
mention = _table("mention", "document_id person_id")
organisation = _table("organisation", "id current_id")
source = _table("source", "id document_id")
