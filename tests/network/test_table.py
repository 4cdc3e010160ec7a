import gzip
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dlmsat.common.errors import InputError, InputWarning
from dlmsat.network.sources import Columns, further_data, training_data

PLAIN = "width,depth,kind\n1.5,-2,tall\n0.25,30,flat\n4,1e2,tall\n"
FEATURES, LABELS = [[1.5, -2], [0.25, 30], [4, 100]], ["tall", "flat", "tall"]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return save


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.split("\n", 1)[1],
        PLAIN.encode("utf-8-sig"),
        PLAIN.encode("utf-16"),
        gzip.compress(PLAIN.encode(), mtime=0),
        "# Größe\n".encode("cp1252") + PLAIN.encode(),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        PLAIN.replace(",", "\t"),
        PLAIN.replace(",", "   "),
        PLAIN.replace(",", " , "),
        PLAIN.replace(",", ";").replace(".", ","),
        PLAIN.replace("1.5", '"1,5"').replace("0.25", '"0,25"'),
        PLAIN.replace("\n", ",,\n,,,,\n\n"),
        PLAIN.replace("-", "−"),
        "sep=;\n" + PLAIN.replace(",", ";"),
        "# measured on Monday\n" + PLAIN,
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(saved, content):
    with warnings.catch_warnings(action="error"):
        data = training_data(saved(content), Columns())
    assert (data.features.tolist(), data.labels.tolist()) == (FEATURES, LABELS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Ponds of 2024,,\n\n" + PLAIN, "title"),
        (",width,depth,kind\n0,1.5,-2,tall\n1,0.25,30,flat\n2,4,1e2,tall\n", "index"),
        (PLAIN.replace("width,depth", "0,1"), "header"),
    ],
)
def test_a_guess_is_announced(saved, content, message):
    with pytest.warns(InputWarning, match=message):
        data = training_data(saved(content), Columns())
    assert (data.features.tolist(), data.labels.tolist()) == (FEATURES, LABELS)


@pytest.mark.parametrize("rows", ["0,1,2,0\n1,1,1,1\n2,0,1,0", "0,1,2,a\n1,1,1,b\n2,0,1,a"])
def test_a_first_row_that_looks_like_a_count_is_data(saved, rows):
    assert len(training_data(saved(rows), Columns()).features) == 3


def test_the_form_of_an_accent_or_of_a_space_makes_no_other_name_or_class(saved):
    path = saved("the\u0301,x\nth\xe9 vert,1\nthe\u0301\xa0vert,2\nth\xe9  vert,3\n")
    for key in "th\xe9", "the\u0301", "THE\u0301":
        assert training_data(path, Columns(key)).labels.tolist() == ["th\xe9 vert"] * 3


def test_labels_that_look_alike_can_be_declared_classes(saved):
    path, exact = saved("1,AA\n2,Aa\n3,NA\n"), Columns(exact_labels=True)
    assert training_data(path, exact).labels.tolist() == ["AA", "Aa", "NA"]
    assert further_data(path, Columns(), None, 1, ["AA", "Aa"]).labels.size == 3
    with pytest.raises(InputError, match=r"line 1, .*'AA' differs from 'aa'"):
        further_data(path, Columns(), None, 1, ["aa"])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows"),
        ("a,b\n", "no data"),
        (b"PK\x03\x04\x14\x00", "workbook"),
        (PLAIN.replace("width", "größe").encode("cp1252"), "line 1 is not UTF-8"),
        (PLAIN + "1,2\n", "line 5 has 2 cells"),
        (PLAIN.replace("30", ""), "line 3, column depth: the value is missing"),
        (PLAIN.replace("30", "3o"), "line 3, column depth: '3o' is not a number"),
        (PLAIN.replace("30", "1e999"), "not a number"),
        (PLAIN.replace("0.25", "#N/A"), "line 3, column width"),
        ("1,é\n".encode() + b"2,\xe9\n", "line 2 is not UTF-8"),
        (PLAIN.replace("flat", ""), "label is missing"),
        ("a;b\n1,234;x\n5,678;y\n", "--decimal"),
        ("a,b\n1,0.1\n2,0.2\n3,0.3\n", "measurements"),
        (PLAIN.replace("flat", "#N/A"), "line 3, column kind: the label is missing"),
        ("a,b\n1,0\n2,NA\n3,1\n", "line 3, column b: the label is missing"),
        (PLAIN.replace("-2,tall", "-2,Tall") + "5,5,tall", "line 2, .*'Tall' differs from 'tall'"),
        (PLAIN.encode().replace(b"flat", b"\x81"), "save it as UTF-8"),
        # A faulty first row is not taken for a title or a header, nor a column for an index.
        ("1,,,a\n1,2,3,a\n4,5,6,b\n", "line 1, column 2: the value is missing"),
        ("?,?,a\n1,2,a\n4,5,b\n", "line 1, column 1: the value is missing"),
        ("1,x,a\n1,2,a\n4,5,b\n", "line 1, column 2: 'x' is not a number"),
        ("1,3o,0\n1,2,0\n4,5,1\n", "line 1, column 2: '3o' is not a number"),
        ("0,1,2\n0,0,2\n1,1,0\n", "line 1 may be data or the numbers of the columns"),
        (PLAIN.replace("width", ""), "does not number the rows"),
    ],
)
def test_a_fault_is_named(saved, content, message):
    with pytest.raises(InputError, match=message):
        training_data(saved(content), Columns())


@pytest.mark.parametrize(("mark", "number"), [(",", 1.234), (".", 1234)])
def test_the_decimal_mark_can_be_given(saved, mark, number):
    assert training_data(saved("1,234;x\n2;y\n"), Columns(decimal=mark)).features[0, 0] == number


@pytest.mark.parametrize("rows", ['"1,400.5",x\n0.5,y', "1.400,5;x\n0,5;y", "1\xa0400,5;x\n0,5;y"])
def test_thousands_may_be_grouped(saved, rows):
    assert training_data(saved(rows), Columns()).features.tolist() == [[1400.5], [0.5]]


def test_columns_go_by_name_or_number(saved):
    data = training_data(saved("id,Kind,x\nA,1.0,5\nB,2,6\n"), Columns("kind", ["1"]))
    assert (data.features.tolist(), data.labels.tolist(), data.names) == ([[5], [6]], [1, 2], ["x"])


def test_further_data_is_matched_by_name_and_needs_no_labels(saved):
    data = further_data(saved("depth,width\n1,2\n"), Columns(), ["width", "depth"], 2)
    assert (data.features.tolist(), data.labels) == ([[2, 1]], None)


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=300)
@given(st.text('01a.,;" \t\n\r-e#\0', max_size=30))
def test_any_text_gives_patterns_or_an_input_error(tmp_path, text):
    (path := tmp_path / "any.csv").write_bytes(text.encode())
    try:
        data = training_data(str(path), Columns())
    except InputError as error:
        assert str(path) in str(error)
    else:
        assert len(data.features) == len(data.labels) > 0
