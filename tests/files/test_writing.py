import csv
import io
import os
import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from refbelts import InputError
from refbelts._files.atomic import replacing
from refbelts._files.escape import csv_cell, csv_line, latex_text


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")

    def write():
        with replacing(path) as stream:
            stream.write("new" * 10**5)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write()
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(path, "old")]


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_replaced_file_keeps_its_mode_and_its_link(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o640)
    link.symlink_to(target)
    with replacing(link) as stream:
        stream.write("new")
    assert (link.is_symlink(), target.read_text()) == (True, "new")
    assert target.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("name", [".", "absent/out.csv"])
def test_an_impossible_output_is_refused_before_any_work(tmp_path, name):
    with pytest.raises(InputError, match="folder"), replacing(tmp_path / name):
        pytest.fail("the body ran")


@given(st.text('=+-@A1( ,;"\t\n'))
@example("a;=A1")
@example("\t=A1")
def test_no_cell_starts_a_formula_under_any_delimiter(text):
    line = csv_line(["x", text])
    [[_, cell]] = csv.reader(io.StringIO(line))
    assert cell.replace("'", "") == text
    for piece in re.split(r"[;\t\n]", cell):
        assert not re.match(r" *([=@]|[+-].*[A(])", piece)


@pytest.mark.parametrize("text", ["-1.5", "+3", "-1.2E-7", "-05:23:28.1", "-inf", "a=b", "-"])
def test_signed_numbers_are_left_alone(text):
    assert csv_cell(text) == text


def test_control_characters_do_not_reach_a_terminal():
    assert csv_cell("\x1b[2J") == r"\x1b[2J"


@given(st.text("\\{}$&#^_~%[*a \n"))
def test_latex_holds_no_special_character_of_the_text(text):
    ours = r"\\text(backslash|asciitilde|asciicircum)\{\}|\\[{}$&#_%]|\{[\[*]\}"
    rest, escapes = re.subn(ours, "", latex_text(text))
    assert set(rest) <= set("a ")
    assert escapes == len(re.sub(r"[a\s]", "", text))
