import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mafsal.common.errors import InputError
from mafsal.common.text import decode, fold, locate, parse_number, read_bytes, read_text

TURKISH = "Şişli İlkokulu, çığ\n12Ø14\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1254"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_way_of_saving_gives_the_same_text(encoding, line_end):
    assert decode(TURKISH.replace("\n", line_end).encode(encoding), "f") == TURKISH


def test_decomposed_letters_and_typographic_signs_become_plain():
    assert decode(unicodedata.normalize("NFD", "Ş\u00a0\u22121").encode(), "f") == "Ş -1"


def test_a_stray_byte_does_not_garble_a_utf8_file():
    with pytest.raises(InputError, match="line 3: the file is in UTF-8, but"):
        decode(TURKISH.encode() + b"\xfd", "f")


def test_binary_data_is_refused():
    with pytest.raises(InputError, match=r"a\.png: this is not text"):
        decode(b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "a.png")


@given(st.binary(max_size=60))
def test_any_bytes_give_clean_text_or_our_error(data):
    try:
        text = decode(data, "f")
    except InputError:
        return
    assert "\r" not in text and "\x00" not in text


def test_the_four_turkish_letters_i_are_one():
    assert {fold(word) for word in (" KİRİŞ ", "kiriş", "KIRIŞ", "kırış", "KİRİŞ".lower())} == {"kiriş"}


@pytest.mark.parametrize(("text", "value"), [("3,5", 3.5), (" -.5 ", -0.5), ("1,2E-3", 0.0012), ("+7.", 7)])
def test_numbers_take_either_decimal_mark(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1_000", "1,234.5", "3 m", "0x10"])
def test_what_is_not_a_finite_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_a_windows_path_in_another_case_is_found(tmp_path):
    (tmp_path / "Donatı Listesi").mkdir()
    (tmp_path / "Donatı Listesi" / "kiriş.csv").write_text("x", encoding="utf-8")
    assert read_text(locate("DONATI LİSTESİ\\KİRİŞ.CSV", tmp_path / "building.toml")) == "x"


@pytest.mark.parametrize(
    ("name", "message"),
    [("beam.csv", 'Did you mean "beams.csv"'), ("a\beams.csv", "backslash"), (" ", "empty")],
)
def test_a_wrong_path_is_explained(tmp_path, name, message):
    (tmp_path / "beams.csv").touch()
    with pytest.raises(InputError, match=message):
        locate(name, tmp_path / "building.toml")


def test_a_folder_an_absent_file_and_a_huge_file_are_refused(tmp_path):
    (tmp_path / "big").write_bytes(b"12345")
    for path, message in (
        (tmp_path, "a folder"),
        (tmp_path / "x", "no such file"),
        (tmp_path / "big", "limit"),
    ):
        with pytest.raises(InputError, match=message):
            read_bytes(path, limit_bytes=4)


@pytest.mark.parametrize(
    ("encoding", "end"), [("cp1254", "\r\n"), ("cp1254", "\r"), ("cp857", "\r\n"), ("mac_turkish", "\r")]
)
@pytest.mark.parametrize("text", ["kat;üst;alt", "uç;üst;5Ø18", "Kiriş;Ağırlık;YÖN"])
def test_every_code_page_of_turkish_excel_is_told_apart(text, encoding, end):
    assert decode(f"{text}{end}".encode(encoding), None) == f"{text}\n"


@pytest.mark.parametrize("text", ["“a”", "§ 5", "café", "€"])
def test_windows_text_with_no_turkish_letter_stays_as_it_is(text):
    assert decode(text.encode("cp1254"), None) == text
