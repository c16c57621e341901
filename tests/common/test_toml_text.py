import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

from mafsal.common.errors import InputError
from mafsal.common.notices import collect_notices
from mafsal.common.toml_text import load_toml


def loaded(folder, text):
    (folder / "file.toml").write_text(text, "utf-8")
    with collect_notices() as noticed:
        return load_toml(folder / "file.toml"), noticed


@pytest.mark.parametrize(
    ("line", "count"),
    [
        ("storey_heights_m = [3,5,3,2]", 1),
        ("storey_heights_m = [3,5]", 1),
        ("storey_heights_m = [3,3,3,3]", 1),
        ("history_m = [3,5, 3.0]", 1),
        ("storey_heights_m = [3, 5]", 0),
        ("storey_heights_m = [3.5,3.25]", 0),
        ("storey_heights_m = [4,3,3]", 0),
        ("tie_legs = [3,4]", 0),
    ],
)
def test_a_list_that_may_hold_decimal_commas_is_noticed(tmp_path, line, count):
    noticed = loaded(tmp_path, f'name = """\n"""\n{line}\n')[1]
    assert [text[:17] for text in noticed] == ["file.toml, line 3"] * count


@pytest.mark.parametrize(
    "text", ["a." * 30_000 + "a = 1", "[" + '"a".' * 999 + "a]", "a = " + "{a = " * 99 + "1" + "}" * 99]
)
def test_a_deep_key_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="more than 50"):
        loaded(tmp_path, text)


@given(st.lists(st.sampled_from(["." * 60, '"', "'", "\\", "\n", "#", "= [3,5, 3,2]", '"""'])), st.booleans())
def test_nothing_inside_a_text_is_taken_for_a_key_or_a_list(tmp_path_factory, parts, multiline):
    data = {"description": "".join(parts), "periods_s": [0.5] * 60}
    text = tomli_w.dumps(data, multiline_strings=multiline)
    assert loaded(tmp_path_factory.getbasetemp(), text) == (data, [])
