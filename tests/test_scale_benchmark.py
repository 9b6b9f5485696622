import json
from itertools import islice

import pytest

from benchmarks.registry_records import Material
from benchmarks.scale import Served, medians, worker_megabytes
from benchmarks.scale_calls import TIMED, Draw
from benchmarks.scale_library import Loader
from benchmarks.scale_papers import papers
from citeapi.library.checking import check_all
from citeapi.library.core import LibraryCore
from citeapi.model.settings import load_settings
from citeapi.operations.followers import FOLLOWERS
from tests.support.libraries import record

SIZE = 100
WORKS = [
    record("Neural networks for the ranking of lanterns in coastal archives", "Ada Quill; Boris Imre"),
    record("Compiler optimization of slow queries over relational databases", "Chen Yuwei"),
    record("Information retrieval without any paper maps", "Dara O'Neill; Elif Kaya; Femi Adeyemi; Gus Lund"),
]


def test_a_generated_library_is_sound_and_answers_every_timed_operation(libraries, serve, tmp_path):
    pytest.importorskip("tantivy")
    (real := tmp_path / "records.jsonl").write_text("".join(json.dumps(work) + "\n" for work in WORKS))
    literature, loader = papers(Material(real, tail=1000)), Loader()
    folder = libraries.new_folder(search_engine="tantivy", workers=1)
    with LibraryCore(folder, load_settings(folder)) as library:
        for _ in range(2):
            loader.add(library, list(islice(literature, SIZE // 2)))
        server = serve(folder=folder)
        served = Served(library, server.base, server.key, Draw(library, SIZE, seed=0))
        assert len(medians([served], calls=1)) == len(TIMED)
        assert worker_megabytes(folder) > 0
        assert list(check_all(library, FOLLOWERS)) == []
