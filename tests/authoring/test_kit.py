from pathlib import Path

import pytest

import pipenorm
from helpers import EXAMPLES, ROOT, cli


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("base", [None, *pipenorm.Registry().norm_ids()])
def test_a_new_norm_passes_at_once(base):
    assert cli("norm", "new", "my-town", *(["--extends", base] if base else [])).exit_code == 0
    done = cli("norm", "test", "./my-town")
    assert done.exit_code == 0, done.output
    assert cli("norm", "new", "my-town").exit_code == 2


def test_a_new_norm_sizes_a_project_by_its_path():
    cli("norm", "new", "my-town")
    result = pipenorm.size(
        pipenorm.load(EXAMPLES / "house.toml", norm="./my-town", pressure="200 mmca")
    )
    assert (result.norm, [s.size for s in result.segments]) == (
        "my-town",
        ["22", "15", "22", "15", "15"],
    )


@pytest.mark.parametrize(
    ("right", "wrong", "words"),
    [
        ("1055)", "1.055)", "a jump at 576720"),
        ("1055)", "1,055)", "is not a formula"),
        ("from = 21000", "from = 22000", "a gap between pieces, from 21000 to 22000"),
        ("Q**1.82", "Q**-1.82", "must rise with the flow"),
        ('/ D**4.8"', '* D**4.8"', "must fall as the bore grows"),
        ('status = "printed"', "", "add status"),
        ("nominal = [15, 20,", "nominal = [20, 15,", "must ascend"),
        ('"copper-i"', '"copper-j"', "unknown material"),
        ("206580", "216580", "pressure_out_kpa is"),
    ],
)
def test_a_slip_in_a_norm_is_caught(right, wrong, words):
    cli("norm", "new", "mine", "--extends", "sulgas")
    text = (ROOT / "norms/pipenorm_sulgas/norm.toml").read_text(encoding="utf-8")
    assert right in text
    Path("mine/norm.toml").write_text(
        text.replace('"sulgas"', '"mine"').replace(right, wrong, 1), encoding="utf-8"
    )
    assert words in " ".join(pipenorm.check_norm("./mine"))
    assert cli("norm", "test", "./mine").exit_code in (1, 2)
