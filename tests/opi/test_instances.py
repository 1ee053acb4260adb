import itertools
import json

import pytest

from revcomp import (
    InputError,
    Instance,
    TooLargeError,
    load_instance,
    random_instance,
    save_instance,
)
from revcomp.opi import instance_json

FIELDS = {"p": 5, "n": 2, "points": [1, 2, 3], "sets": [[0, 2], [4], [1, 2, 3]]}
TEXT = json.dumps(FIELDS, indent=1)


def changed(**fields):
    return json.dumps(FIELDS | fields)


def test_scores_and_densities_of_unequal_sets():
    instance = Instance(**FIELDS)
    assert (instance.m, instance.densities) == (3, (0.4, 0.2, 0.6))
    assert instance.score([0, 2]) == 1
    assert instance.score([2, 0]) == 2 / 3
    scores = [instance.score(terms) for terms in itertools.product(range(5), repeat=2)]
    assert sum(scores) / 25 == pytest.approx(sum(instance.densities) / 3)
    for terms, message in ([1], "n=2 coefficients"), ([1, 5], "got 5"):
        with pytest.raises(InputError, match=message):
            instance.score(terms)


def test_random_instances_are_balanced_and_seeded():
    instance = random_instance(11, 10, 7, seed=1)
    assert {len(members) for members in instance.sets} == {5}
    assert len(set(instance.sets)) > 1
    assert instance == random_instance(11, 10, 7, seed=1) != random_instance(11, 10, 7, seed=2)
    assert random_instance(2, 2, 1, seed=0).points == (0, 1)


def test_a_large_field_survives_a_file(tmp_path):
    p = 2**127 - 1
    instance = Instance(p, 1, [p - 1, 0], [[p - 2], [3, 1]])
    save_instance(instance, tmp_path / "large.json")
    assert load_instance(tmp_path / "large.json") == instance


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.upper().encode(),
        changed(sets=[[2, 0], [4], [3, 1, 2]], m=3).encode(),
        changed(p=" 5", n=2.0, points=["1", "2.0", 3]).encode(),
        json.dumps({key: FIELDS[key] for key in ("sets", "n", "p")}).encode(),
    ],
)
def test_spellings_load_alike(tmp_path, content):
    (tmp_path / "instance.json").write_bytes(content)
    assert load_instance(tmp_path / "instance.json") == Instance(**FIELDS)


REFUSED = [
    (changed(sets=[[0], [], [1]]), '"sets"[1] is empty'),
    (changed(sets=[[0], [1], [0, 1, 2, 3, 4]]), '"sets"[2] is full'),
    (changed(sets=[[0, 5], [1], [1]]), "has 5, which is outside the field 0..4"),
    (changed(sets=[[0, -1], [1], [1]]), "has -1, which is outside"),
    (changed(sets=[[0], [1]]), "each of the 3 points; got 2"),
    (changed(sets=[[0], [1, "1"], [1]]), '"sets"[1] must have distinct values; 1 is repeated'),
    (changed(sets=[[0], "12", [1]]), '"sets"[1] must be a list'),
    (changed(sets=[[0], [True], [1]]), '"sets"[1] must be a whole number; got true'),
    (changed(sets=[[0]] * 6, points=None), 'the number of "sets" must be at most p'),
    (changed(p=6), '"p" must be a prime'),
    (changed(p=7.5), '"p" must be a whole number; got 7.5'),
    (changed(p="5.000"), '"p" is ambiguous'),
    (changed(p=1e20), '"p" may have been rounded'),
    (changed(p="1e999999999"), '"p" may have 100 digits'),
    (TEXT.replace("5", "5.00000000000000000001"), '"p" must be a whole number'),
    (changed(n=3), '"n" must satisfy 1 <= n < m'),
    (changed(points=[1, 1, 2]), '"points" must be distinct'),
    (changed(points=[1, 5, 2]), '"points" must lie in 0..4'),
    (changed(m=4), '"m" must equal the number of "sets", 3; got 4'),
    (changed(P=5), '"p" is given twice'),
    (changed(point=[1]), 'unknown key "point"'),
    ('{"p": 5, "n": 2}', '"sets" is missing'),
    ('{"sets": ' + "[" * 40 + "]" * 40 + "}", "nested at most 32"),
    ("// note\n" + TEXT, "found '// note'"),
    ("", "found the end of the text"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_a_bad_file_is_refused_with_the_cause(tmp_path, text, message):
    path = tmp_path / "bad.json"
    path.write_text(text)
    with pytest.raises(InputError) as caught:
        load_instance(path)
    assert str(caught.value).startswith(f"{path}: ")
    assert message in str(caught.value)


def test_the_limit_on_a_files_size(tmp_path, monkeypatch):
    (tmp_path / "instance.json").write_text(TEXT)
    monkeypatch.setattr(instance_json, "MAX_CHARACTERS", 20)
    with pytest.raises(TooLargeError, match="at most 20 characters"):
        load_instance(tmp_path / "instance.json")


def test_an_instance_file_supplies_the_parameters(cli):
    made = cli("instance --p 5 --m 3 --n 1 --points 4,0,2 --seed 3 -o a.json --json").json
    assert load_instance(made["file"]) == random_instance(5, 3, 1, 3, [4, 0, 2])
    [row] = cli("cost --instance a.json --p 5 --ell 0 --json").json["rows"]
    assert [row[key] for key in ("p", "m", "n", "points", "ell")] == [5, 3, 1, [4, 0, 2], 0]
    for flag in "--p 7", "--m 4", "--n 2", "--points 0,2,4":
        result = cli(f"verify --instance a.json {flag}")
        assert result.status == 2
        assert flag.split()[0] in result.err
        assert "contradicts a.json" in result.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--p 2147483647 --m 100 --n 5", "may list 10,000,000 values"),
        ("--p 5 --m 4 --n 3 --seed -1", "--seed must be at least 0"),
        ("--p 6 --m 4 --n 3", "--p must be a prime"),
        ("--p 5 --m 4 --n 3 --points 1,2", "--points must list m=4"),
    ],
)
def test_the_verb_refuses_without_writing(cli, tmp_path, flags, message):
    result = cli(f"instance {flags} -o a.json")
    assert (result.status, result.out, list(tmp_path.iterdir())) == (2, "", [])
    assert message in result.err
