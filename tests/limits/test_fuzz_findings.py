"""Inputs on which fuzzing once made a reader fail."""

import pytest

from citeapi.formats.pdf.hocr import lines_of, turn_of
from citeapi.formats.pdf.reading import extract_pdf
from citeapi.model.errors import InvalidArgument
from citeapi.model.settings import load_settings
from tools.fuzz.cases import Case
from tools.fuzz.parsers.packing import pdf_of
from tools.fuzz.targets import TARGETS, opened
from tools.fuzz.trials import is_accepted


@pytest.mark.parametrize("title", ["", "bbox 1 2", "bbox a b c d; x_size", "textangle nan; baseline inf 0"])
def test_a_line_of_hocr_with_malformed_measures_keeps_its_text(title):
    line = f'<p><span title="{title}"><span title="x_wconf 95">Kelp</span></span></p>'
    hocr = f'<html><body><div title="{title}">{line}</div></body></html>'.encode()
    assert (turn_of(hocr), [line.text for line in lines_of(hocr, 0, 2)]) == (0, ["Kelp"])


def test_text_that_a_pdf_scales_out_of_all_range_does_not_spoil_the_rest():
    page = b"BT /F1 10 Tf 14 TL 72 760 Td (Mud and Its Lodgers) Tj (Mud is wet.) ' ET 595 0 0 842 0 0 cm\n"
    assert extract_pdf(pdf_of({"page": page * 20})).text.startswith("Mud and Its Lodgers")


@pytest.mark.parametrize(
    ("name", "parser", "number"),
    [("archives", "backup", b": 3"), ("services", "pubmed", b'"9000001"'), ("dumps", "listing", b": 9")],
)
def test_an_infinite_number_in_json_is_refused(name, parser, number):
    seeds = (bytes(seed) for seed in TARGETS[name].seeds() if seed.parser == parser)
    seed, infinite = next(seed for seed in seeds if number in seed), b": 1e999" if b":" in number else b"1e999"
    with opened(name) as target:
        assert not is_accepted(target, Case.of(seed.replace(number, infinite)))


@pytest.mark.parametrize("value", ["9" * 5000, f'"{"9" * 5000}"', "[" * 5000], ids=["number", "text", "nesting"])
def test_an_endless_setting_is_refused(tmp_path, value):
    (tmp_path / "citeapi.toml").write_text(f"port = {value}")
    with pytest.raises(InvalidArgument, match=r"citeapi\.toml"):
        load_settings(tmp_path)
