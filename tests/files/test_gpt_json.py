import json
from fractions import Fraction

import mpmath
import pytest
from measures import agreement, reference, reference_file

import faberkit

CLEAN = {
    "format": "faberkit-gpt",
    "version": 1,
    "order": 2,
    "digits": 20,
    "N1": [[["0.1", "0"], ["0.2", "0.3"]], [["0.2", "0.3"], ["0.4", "0"]]],
    "N2": [[["6.2831853071795864769253", "0"], ["1", "2"]], [["1", "-2"], ["30", "0"]]],
}


def read(tmp_path, content):
    path = tmp_path / "data.json"
    path.write_bytes(content if isinstance(content, bytes) else json.dumps(CLEAN | content).encode())
    return faberkit.read_gpts(path)


@pytest.mark.parametrize("name", ["generic-map", "kite", "starfish", "cap", "perturbed-ellipse", "square", "drop"])
def test_reference_files_keep_every_digit(mp, name):
    document, expected = reference(name)
    with mpmath.workdps(5):
        data = faberkit.read_gpts(reference_file(name))
    assert (data.digits, data.shape, data.lam) == (document["digits"], document["shape"], Fraction(document["lambda"]))
    assert agreement((data.N1, data.N2), expected) > data.digits + 8


def test_round_trip_keeps_the_guard_digits(tmp_path, mp):
    data = faberkit.gpts("w + 50 + 0.3i/w", lam="-500/999", order=3, digits=20)
    faberkit.write_gpts(data, tmp_path / "far.json")
    back = faberkit.read_gpts(tmp_path / "far.json")
    assert (back.digits, back.guard, back.centre, back.lam) == (data.digits, data.guard, data.centre, data.lam)
    assert agreement((back.N1, back.N2), (data.N1, data.N2)) > data.digits + data.guard


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_bare_numbers(tmp_path, mp, encoding):
    text = json.dumps(CLEAN | {"shape": "é"}, ensure_ascii=False).replace('"0.1"', "0.1")
    data = read(tmp_path, text.encode(encoding))
    assert abs(data.N1[0, 0] - mp.mpf("0.1")) < 1e-30
    assert (data.N2[0, 1], data.shape) == (1 + 2j, "é")


def test_declared_digits_cannot_exceed_the_written_ones(tmp_path):
    data = read(tmp_path, {"digits": 100, "guard": 10, "centre": ["0", "0"]})
    assert (data.digits, data.guard, data.centre) == (23, 0, None)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{"N1": [', "line 1"),
        (b"[" * 100_000, "nested"),
        (b'{"N1": 1, "N1": 2}', "twice"),
        ({"format": "faberkit-fpt"}, "not a file of GPTs"),
        ({"version": 2}, "later faberkit"),
        ({"order": 3}, "given as 3"),
        ({"digits": "many"}, "whole number"),
        ({"N2": None}, 'no matrix "N2"'),
        ({"N2": [["1", "2"], ["3"]]}, "row 2 has 1"),
        ({"N2": [["1", "2"], ["3", ["NaN", "0"]]]}, "N2, row 2, column 2"),
        ({"N1": [["1", None], ["3", "4"]]}, "N1, row 1, column 2"),
        ({"N1": [["1", ["1,5", "0"]], ["3", "4"]]}, "decimal comma"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_refused_by_cause(tmp_path, content, message):
    with pytest.raises(faberkit.InputError, match=message):
        read(tmp_path, content)


def test_missing_file_and_unknown_suffix(tmp_path):
    with pytest.raises(faberkit.InputError, match="No such file"):
        faberkit.read_gpts(tmp_path / "none.json")
    with pytest.raises(faberkit.InputError, match="must end in"):
        faberkit.write_gpts(read(tmp_path, {}), tmp_path / "data.doc")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('// GPTs\n{"N1": [[0]], "N2": [[1]]}', "no comments"),
        ('{"N1": [[0]], /* and */ "N2": [[1]]}', "no comments"),
        ('{"N1": [[0]], "N2": [[1]]}  # done', "no comments"),
        ('{"N1": [[0]], "N2": [[1]],\n}', "remove the comma"),
        ('{"N1": [[0, ]], "N2": [[1]]}', "remove the comma"),
        ("{'N1': [[0]], 'N2': [[1]]}", "double quotes"),
        ('{"N1": [[0]], "N2": [[1.]]}', "write a number"),
        ('{"N1": [[0]]}\n{"N2": [[1]]}', "only one"),
        ('{"N1": [[0]], "N2": [[1', "cut short"),
    ],
)
def test_what_is_nearly_json_is_refused_by_its_cause(tmp_path, text, cause):
    with pytest.raises(faberkit.InputError, match=cause):
        read(tmp_path, text.encode())
