from citeapi.model.positions import Position
from citeapi.search.engine import Collection, Item
from citeapi.search.index import TextIndex
from citeapi.search.query import parse_query

DOCUMENTS = Collection.DOCUMENTS


def test_many_commits_leave_few_segments(tmp_path):
    index = TextIndex(tmp_path)
    with index.writing() as writer:
        for id in range(45):
            writer.replace(DOCUMENTS, [id], [Item(id, id, {"title": f"weir {id}", "body": "川 weir"})])
            writer.commit(Position(id, "mark"))
    assert len(list(tmp_path.rglob("*.pst"))) == 4 + 5
    assert index.search(DOCUMENTS, "title", parse_query("weir"), None).ids.tolist() == list(range(45))
    assert index.search(DOCUMENTS, "body", parse_query("川"), 1).total == 45


def test_a_merge_widens_the_numbers_and_positions_of_narrow_segments(tmp_path):
    index = TextIndex(tmp_path)
    with index.writing() as writer:
        for part in range(10):
            body = "weir " * (70_000 if part == 4 else 2) + "mill race"
            items = [
                Item(id, id, {"body": "race mill" if id % 30 else body}) for id in range(30 * part, 30 * part + 30)
            ]
            writer.replace(DOCUMENTS, [], items)
            writer.commit(Position(part, "mark"))
    assert len(list(tmp_path.rglob("*.pst"))) == 1
    found = index.search(DOCUMENTS, "body", parse_query('"weir mill race"'), None)
    assert sorted(found.ids.tolist()) == list(range(0, 300, 30))
