import random

import pytest

from base_model.errors import BaseModelWarning, FileError
from base_model.files.text import MAX_FILE_BYTES, decode_text, read_bytes
from base_model.files.toml import read_toml

TEXT = "Größe;Prix en €\n1;2\n"


def read_text(path, **options):
    return decode_text(read_bytes(path), str(path), **options)


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "input"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_recognised(saved, codec, mark, line_end):
    assert read_text(saved((mark + TEXT.replace("\n", line_end)).encode(codec))) == TEXT


def test_letters_common_to_the_european_code_pages_are_read(saved):
    assert read_text(saved(TEXT.encode("cp1252"))) == TEXT


def test_letters_that_differ_between_code_pages_warn(saved):
    with pytest.warns(BaseModelWarning, match="'ñ' on line 2"):
        assert read_text(saved("a\nEspaña".encode("cp1252"))) == "a\nEspaña"


@pytest.mark.parametrize(
    ("word", "codec"),
    [("инфляция", "cp1251"), ("Größe", "mac_roman"), ("Größe", "cp850"), ("物価", "shift_jis")],
)
def test_other_code_pages_must_be_named(saved, word, codec):
    path = saved(f"a\n{word}".encode(codec))
    with pytest.raises(FileError, match=r"(?s)line 2.*encoding="):
        read_text(path)
    assert read_text(path, encoding=codec) == f"a\n{word}"


@pytest.mark.parametrize("encoding", ["utf-9", "hex", "ascii", 8])
def test_a_wrong_encoding_is_refused(saved, encoding):
    with pytest.raises(FileError, match=str(encoding)):
        read_text(saved(TEXT), encoding=encoding)


def test_what_is_not_a_text_file_is_refused(saved, tmp_path):
    for path, reason in [
        (tmp_path / "absent", "No such file"),
        (tmp_path, "is a folder"),
        (saved(b"\x89PNG\r\n\x1a\n\x00\x00"), "not a text file"),
        ("a\0b", "Cannot read"),
        (None, "Expected the path"),
    ]:
        with pytest.raises(FileError, match=reason):
            read_text(path)


def test_a_huge_file_is_refused(saved):
    path = saved("")
    with path.open("wb") as stream:
        stream.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(FileError, match="limit of 100 MB"):
        read_text(path)


def test_toml_is_read_in_any_encoding(saved):
    assert read_toml(saved("[a]\r\nb = 0.5".encode("utf-16"))) == {"a": {"b": 0.5}}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("name = “oil”", "curly quotes"),
        ("size\xa0= 1", "non-breaking"),
        ("size = 0,5", "decimal comma"),
        ("size = −1", "plain minus"),
        ("size = 5%", "percent sign"),
        ("size = .5", "both sides"),
        ("start = 2020Q1", "needs quotes"),
        ("fixed = True", "lower case"),
        ('file = "C:\\data\\x.csv"', "backslash"),
        ("size: 1", "key = value"),
        ("first = 2", "appears twice"),
        ("sizes = [1, 2", "brackets"),
    ],
)
def test_toml_errors_name_the_line_and_the_cause(saved, line, cause):
    with pytest.raises(FileError, match=f"(?s)input, line 2.*{cause}"):
        read_toml(saved(f"first = 1\n{line}\n"))


@pytest.mark.parametrize(
    "text",
    ["a = " + "[" * 60 + "]" * 60, "a = " + "[" * 9000, "a." * 100_000 + "a = 1"],
    ids=["arrays", "unclosed", "dotted"],
)
def test_deep_toml_is_refused(saved, text):
    with pytest.raises(FileError, match="levels deep"):
        read_toml(saved(text))


@pytest.mark.filterwarnings("ignore::base_model.errors.BaseModelWarning")
def test_damaged_toml_is_read_or_refused_by_name(saved):
    generator = random.Random(1)
    for _ in range(500):
        content = bytearray(b'[shock]\nname = "oil"\nsizes = [1.5, -2]\nstart = 2020-01-01\n')
        for _ in range(generator.randint(1, 4)):
            content[generator.randrange(len(content))] = generator.randrange(256)
        path = saved(bytes(content))
        try:
            assert isinstance(read_toml(path), dict)
        except FileError as error:
            assert str(path) in str(error)
