import pytest

from helpers import EXAMPLES, doc, read, refusal, seg, size


def test_coordinates_and_masses_of_the_steam_studys_figure_22():
    document = read(EXAMPLES / "steam-line.toml") | {"material": "steel-sch40"}
    for row in document["segment"]:
        row["size"] = "4"
    segments = size(document).segments
    assert [s.end_xyz for s in segments] == [
        (-10, 0, 0), (-10, 12, 0), (-10, 12, -10), (-28, 12, -10),
        (-28, 12, -5), (-28, 30, -5), (-34, 30, -5),
    ]  # fmt: skip
    # The study takes 16.06 kg/m; steel of 7,850 kg/m3 gives 16.075.
    masses = [160.6, 192.72, 160.6, 289.08, 80.3, 289.08, 96.36]
    assert [s.mass for s in segments] == pytest.approx(masses, rel=1e-3)
    assert [s.total_length - s.length for s in segments] == pytest.approx([0] + [1.8] * 6)


def line(*directions, **more):
    return doc(
        "nbr5626",
        [seg(n, 2, direction=d, **more) for n, d in zip(("AB", "BC"), directions, strict=True)],
    )


def test_a_diagonal_is_normalised_and_makes_a_45_degree_bend_in_any_medium():
    second = size(line("X", "XZ-")).segments[1]
    assert second.end_xyz == pytest.approx((2 + 2**0.5, 0, -(2**0.5)))
    assert second.fittings == (("elbow-45", 1),)
    assert second.pressure_out == pytest.approx(200e3 + 1e4 * 2**0.5)


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ("X-Y-", "BC doubles back on AB"),
        ("X-", "AB to BC is 135°"),
        ("XZ", "AB to BC is 60°"),
        ("XX", "unknown"),
    ],
)
def test_an_odd_angle_names_both_runs(second, words):
    assert words in refusal(line("XY", second))


def test_a_rise_must_agree_with_the_direction():
    assert "rise given is 1 m" in refusal(line("X", "X", rise=1))


def test_a_listed_tee_makes_the_turn_at_a_branch():
    document = line("X", "X")
    document["segment"].append(seg("BD", direction="Y", fittings={"tee-branch": 1}))
    assert [s.fittings for s in size(document).segments] == [(), (), (("tee-branch", 1),)]
