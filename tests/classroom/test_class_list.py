import pytest

from parlour.class_list import read_class_list
from shared.errors import SetupError

CLASS = ["Zoë", "van Dijk", "007"]


def names_in(tmp_path, data):
    (tmp_path / "class.txt").write_bytes(data)
    return [name for _, name in read_class_list(tmp_path / "class.txt")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Zoë\nvan Dijk\n007",
        "\r\n Zoë \r\n\r\nvan Dijk\t\r\n007\r\n\r\n",
        'NAME\n"Zoë"\n"van Dijk"\n"007"\n',
        "Zoë;;\nvan Dijk;;\n;;\n007;;\n",
        "sep=;\nNr;Player;Group\n1;Zoë;a\n2;van Dijk;b\n3;007;\n",
        'Class 2B,,\nname,login,mark\n"Doe, Zoë",Zoë,8\nx,van Dijk,7\ny,007,6\n',
        "Group\tName\r1\tZoë\r2\tvan Dijk\r3\t007\r",
    ],
)
def test_a_list_reads_alike_however_it_was_saved(tmp_path, text, encoding):
    assert names_in(tmp_path, text.encode(encoding)) == CLASS


def test_quotes_keep_a_comma_in_a_name(tmp_path):
    assert names_in(tmp_path, b'"Doe, J"\nann\n') == ["Doe, J", "ann"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"ann\n\nbob;12\n", "line 3: has several columns"),
        (b"nr;name\n1;ann\n2;\n", "line 3: column 2 has no name"),
        (b"Class 2B\nName\nann\n", "line 2: 'name' may be a heading"),
        (b'nr,name\n1,"Zoe\nDoe"\n', "line 2: a quote is not closed"),
        ("ann\nПума\n".encode("cp1251"), "line 2: is in an unknown code page"),
        (b"player\n", "line 1: there are no names"),
        (b"\n \n", "has no names"),
        (b"PK\x03\x04\x14\x00\x06\x00", "is not text"),
    ],
)
def test_a_list_that_could_be_misread_is_refused_with_its_place(tmp_path, data, words):
    with pytest.raises(SetupError, match=f"class.txt.*{words}"):
        names_in(tmp_path, data)
