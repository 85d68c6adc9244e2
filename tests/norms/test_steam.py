import json

import pytest
from scipy.integrate import solve_ivp

import pipenorm
from helpers import case, check, cli, doc, read, refusal, rules, run_of, saved, seg, sheet, size
from pipenorm_babcock.steam import steam_temperature, steam_volume

LOAD = {"flow": "900 kg/h"}


@pytest.mark.parametrize(
    ("kpa", "kelvin"), [(100, 372.755919), (1000, 453.035632), (10000, 584.149488)]
)
def test_saturation_temperatures_of_if97_table_36(kpa, kelvin):
    assert steam_temperature(kpa) + 273.15 == pytest.approx(kelvin, abs=1e-5)


@pytest.mark.parametrize(
    ("kpa", "kelvin"), [(3.53658941, 300), (2638.89776, 500), (12344.3146, 600)]
)
def test_saturation_pressures_of_if97_table_35(kpa, kelvin):
    assert steam_temperature(kpa) + 273.15 == pytest.approx(kelvin, abs=1e-5)


@pytest.mark.parametrize(("kpa", "volume"), [(100, 1.69402), (1000, 0.194349), (10000, 0.0180336)])
def test_vapour_volumes_of_the_if97_steam_tables(kpa, volume):
    assert steam_volume(kpa) == pytest.approx(volume, rel=5e-6)


def test_the_volume_follows_the_pressure_as_an_ode_solver_has_it():
    inches, pounds = 52.48 / 25.4, 900 / 0.45359237

    def psi_a_foot(_, psi):
        volume = steam_volume(psi * 6.894757293) * 16.01846337
        return -3.67e-8 * (1 + 3.6 / inches) * pounds**2 * volume / inches**5

    end = solve_ivp(psi_a_foot, (0, 400 / 0.3048), [1000 / 6.894757293], rtol=1e-10).y[0, -1]
    found = sheet(check(run_of("babcock", LOAD, length=400, size="2")))
    assert found["P_abs"] == pytest.approx(end * 6.894757293, rel=1e-6)
    assert found["P_abs"] < 700


@pytest.mark.parametrize("equation", ["babcock", "ibp"])
def test_cutting_a_run_into_ten_changes_nothing(equation):
    nodes, options = "ACDEFGHIJKB", {"babcock": {"equation": equation}}
    cut = [seg(nodes[n : n + 2], 40, size="2") for n in range(10)]
    ends = [
        check(doc("babcock", rows, [{"node": "B", **LOAD}], options=options)).outlets[0].pressure
        for rows in (cut, [seg("AB", 400, size="2")])
    ]
    assert ends[0] == pytest.approx(ends[1], rel=1e-6)


def case_two(label=None):
    document = read(case("steam-line-open"))
    del document["options"]
    for row in document["segment"] if label else ():
        row["size"] = label
    return document


def test_case_two_fails_at_8_inches_and_size_finds_a_design():
    result = check(case_two("8"))
    assert rules(result) == {"max-velocity"}
    assert result.segments[0].velocity == pytest.approx(55, abs=0.5)
    assert size(case_two()).passed
    # At 10 in the steam starts at 34.8 m/s, and passes 35 as it expands.
    assert rules(check(case_two("10"))) == {"max-velocity"}


@pytest.mark.parametrize("density", ["inlet", "integrated"])
def test_a_line_that_cannot_carry_its_flow_says_where(density, tmp_path):
    document = case_two("4") | {"options": {"babcock": {"density": density}}}
    outputs = [
        word
        for suffix in ("html", "pdf", "xlsx", "svg", "dxf", "txt")
        for word in ("-o", tmp_path / f"r.{suffix}")
    ]
    done = cli("check", saved(tmp_path, document), "--format", "json", *outputs)
    result = json.loads(done.stdout, parse_constant=pytest.fail)
    assert done.exit_code == 1
    assert [v["where"] for v in result["violations"] if v["rule"] == "cannot-carry"] in (
        ["BC"],
        ["CD"],
    )
    assert all(
        s["pressure_out_kpa"] is None or s["pressure_out_kpa"] > -101.325
        for s in result["segments"]
    )
    assert "nan" not in (tmp_path / "r.txt").read_text(encoding="utf-8").lower().split()


def test_the_wall_by_b31_1():
    document = run_of("babcock", LOAD, pressure="10 MPa gauge", size="4")
    result = check(document)
    by_hand = 1.143 * (10 * 102.26 / (2 * (103.4 + 10 * 0.4 - 10)) + 1.2)
    assert sheet(result)["least_wall"] == pytest.approx(by_hand)
    assert sheet(result)["schedule_number"] == pytest.approx(1000 * 10 / 103.4)
    assert rules(result) == {"min-wall"}
    assert check(document, material="steel-sch80").passed
    document["options"]["babcock"] = {"weld_efficiency": 0.6}
    assert rules(check(document, material="steel-sch80")) == {"min-wall"}


def test_a_pipe_with_no_known_wall_never_passes():
    document = run_of("babcock", LOAD, size="x", material="own")
    assert "min-wall" in rules(check(document | {"materials": {"own": {"bores": {"x": "80 mm"}}}}))


def test_size_and_schedule_are_chosen_together():
    document = run_of(
        "babcock", {"flow": "30 t/h"}, pressure="10 MPa gauge", options={"max_gradient": "5 kPa/m"}
    )
    result = size(document, material="steel-asme")
    # 35 m/s needs a bore of 73.5 mm, which 3 in has only with too thin a wall.
    assert (result.passed, result.segments[0].size) == (True, "4 sch80")
    assert pipenorm.to_dict(result)["segments"][0]["sizes_that_serve"][:2] == [
        "4 sch80",
        "4 sch120",
    ]


def test_what_the_method_refuses():
    assert "abs or gauge" in refusal(run_of("babcock", LOAD, pressure="10 bar"))
    assert "abs or gauge" in refusal(run_of("babcock", LOAD | {"min_pressure": "5 bar"}))
    assert "20,000" in refusal(run_of("babcock", LOAD, pressure="21 MPa abs"))
    assert "20,000" in refusal(run_of("babcock", LOAD, pressure="90 kPa abs"))
    assert "P/SE" in refusal(run_of("babcock", LOAD, options={"allowable_stress": "2 MPa"}))
    thick = run_of(
        "babcock", size="1/2", material="steel-xxs", options={"corrosion_allowance": "4 mm"}
    )
    assert rules(check(thick)) == {"max-wall-for-formula"}


def test_threaded_bends_and_their_share_of_the_loss():
    found = sheet(
        check(
            run_of(
                "babcock", LOAD, length=7.4, size="2", fittings={"elbow-90": 1}, joints="threaded"
            )
        )
    )
    assert found["fittings_share"] == pytest.approx(26)


def test_a_loss_coefficient_loses_k_times_the_velocity_head():
    segment = check(run_of("babcock", LOAD, length=0, size="3", k=1)).segments[0]
    head = segment.velocity**2 / 2 / 0.194349
    assert segment.pressure_in - segment.pressure_out == pytest.approx(head, rel=0.02)
