from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from faberkit import InputError
from faberkit.tabular.cells import read_cell
from faberkit.tabular.table import parse_table
from faberkit.tabular.text import decode, read_bytes

POINTS = [(F(3, 2), F(1, 4)), (F(-1, 8), F(2469, 2)), (F(11, 4), F(-7, 2))]
CLEAN = "1.5,0.25\n-0.125,1234.5\n2.75,-3.5\n"


def values(table):
    return [[complex(cell.real, cell.imag) for cell in row] for row in table.rows]


@pytest.mark.parametrize(
    ("text", "real", "imag", "digits"),
    [
        ("1+2i", 1, 2, 1),
        ("(1+2j)", 1, 2, 1),
        ("1 - 2i", 1, -2, 1),
        ("(1+-2j)", 1, -2, 1),
        ("1.0D-3", F(1, 1000), 0, 2),
        ("0.25`30", F(1, 4), 0, 2),
        ("1.5*^-3", F(3, 2000), 0, 2),
        ("2*I", 0, 2, 1),
        ("(1.50,-2)", F(3, 2), -2, 3),
        ("−0.1", F(-1, 10), 0, 1),
        ("1.5e-3 + 2.25e+2 I", F(3, 2000), 225, 3),
    ],
)
@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", "  "])
def test_every_spelling_is_exact_under_every_separator(text, real, imag, digits, separator):
    assert read_cell(text)[:3] == (real, imag, digits)
    if separator.strip(" ") or not text.endswith(" I"):
        table = parse_table(f"{text}{separator}7.5\n-3{separator}{text}")
        assert table.shape == (2, 2)
        assert table.rows[0][0][:2] == table.rows[1][1][:2] == (real, imag)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\r\n\r\n") + ",,\n",
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", " ").replace(".", ","),
        "sep=;\n1,5;0,25\n-0,125;1.234,5\n2,75;-3,5",
        "1,5;0,25\n-0,125;1\xa0234,5\n2,75;-3,5",
        '"1,5","0,25"\n"-0,125","1234,5"\n"2,75","-3,5"',
        '1.5,0.25\n-0.125,"1,234.5"\n2.75,-3.5',
        "Boundary, run 5\n\nx,y\nmm,mm\n" + CLEAN + "End of data\n",
        "Exported,2024-01-02\nRows,3\n\nx,y\n" + CLEAN,
        "```csv\n" + CLEAN + "```",
        "# y x\n0.25 1.5\n1234.5 -0.125\n-3.5 2.75",
        "Y (m),id,X (m),label\n0.25,7,1.5,a\n1234.5,8,-0.125,b\n-3.5,9,2.75,c",
        ",0,1\n0,1.5,0.25\n1,-0.125,1234.5\n2,2.75,-3.5",
        '"V1" "V2"\n"1" 1.5 0.25\n"2" -0.125 1234.5\n"3" 2.75 -3.5',
        "| x | y |\n|---|---|\n| 1.5 | 0.25 |\n| -0.125 | 1234.5 |\n| 2.75 | -3.5 |",
        "P = [1.5 0.25; -0.125 1234.5; 2.75 -3.5];",
        "{{1.5, 0.25}, {-0.125,\n 1234.5}, {2.75, -3.5}}",
        "1.5 -0.125 2.75\n0.25 1234.5 -3.5",
        "z\n1.5 + 0.25i\n-0.125 + 1234.5i\n2.75 - 3.5i",
    ],
)
def test_a_file_as_people_save_it_reads_as_the_clean_one(text):
    assert parse_table(text).points() == POINTS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
def test_encodings(tmp_path, encoding):
    (tmp_path / "p.csv").write_bytes(("Données\n" + CLEAN).encode(encoding))
    assert parse_table(decode(read_bytes(tmp_path / "p.csv"))).points() == POINTS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",0.25\n1,2\n3,4", "row 1, column 1: the cell is empty"),
        ("x,y\n1,2\n3,\n5,6", r"row 2 \(line 3\), column 2: the cell is empty"),
        ("1,2\n3,4,5\n6,7", "row 2, column 3: this row has 3"),
        ("NaN,NaN\n1,2\n3,4", "row 1, column 1: 'NaN' is not a finite"),
        ("#DIV/0!,2\n1,2\n3,4", "row 1, column 1: '#DIV/0!'"),
        ("about 1.5,2\n1,2\n3,4", "row 1, column 1: 'about 1.5' is not a number"),
        ("1,2\nsecond curve\n3,4", "row 2, column 1"),
        ("1,2\n(0.5),4", "row 2, column 1: .* negative"),
        ("1,2\n0.5-,4", "row 2, column 1"),
        ("1,234;2\n3;4", "row 1, column 1: .* thousands"),
        ("1,5;2.5\n3;4", "decimal comma, but row 1, column 2"),
        ("1,2\n3,1e9999999", "row 2, column 2: .* out of range"),
        ("x,y\n", "no numbers"),
        ("PK\3\4\0\0", "not text"),
        pytest.param("1," * 3_000_000, "at most", id="wide"),
        pytest.param("1e300000,1\n" * 1000, "too far from 1", id="huge"),
    ],
)
def test_a_damaged_table_is_refused_by_cause(text, message):
    with pytest.raises(InputError, match=message):
        parse_table(text)


@given(
    st.integers(2, 4).flatmap(
        lambda n: st.lists(
            st.lists(st.complex_numbers(allow_nan=False, allow_infinity=False), min_size=n, max_size=n), min_size=1
        )
    ),
    st.sampled_from([",", ";", "\t", " "]),
    st.sampled_from([repr, lambda z: f"{z.real!r}{z.imag:+.17g}i", lambda z: f"({z.real!r},{z.imag!r})"]),
)
def test_floats_come_back(rows, separator, write):
    assert values(parse_table("\n".join(separator.join(map(write, row)) for row in rows))) == rows
