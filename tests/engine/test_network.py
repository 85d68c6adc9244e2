import pytest

from helpers import by_id, doc, refusal, run_of, seg, size

LOAD = {"node": "B", "power": "9000 kcal/h"}
FLAT = {"segment": [seg("in-X")]}


def gas(*segments, **more):
    return doc("comgas", segments, [LOAD], **more)


def nested(depth, count=1):
    blocks = {
        f"b{n}": {"place": [{"block": f"b{n + 1}", "at": "in", "count": count}]}
        for n in range(depth)
    }
    return gas(seg("AB"), block=blocks | {f"b{depth}": FLAT}, place=[{"block": "b0", "at": "B"}])


BAD = [
    (gas(seg("AB"), seg("BC"), seg("AC")), ["segment 3 (AC)", "loop"]),
    (gas(seg("AB"), seg("BA")), ["segment 2", "loop"]),
    (gas(seg("AB"), seg("BB")), ["segment 2", "loop"]),
    (gas(seg("AB"), seg("CD"), seg("DC")), ["loop", "CD, DC"]),
    (gas(seg("AB"), seg("XY")), ["segment 2 (XY), from", "island"]),
    (gas(seg("AB"), seg("B-hall"), seg("hal-Y")), ["island", "did you mean 'hall'"]),
    (gas(seg("AB"), seg("BC") | {"id": "AB"}), ["segment 2", "'AB' is repeated"]),
    (gas(seg("AB", lenght=1)), ["segment 1 (AB)", "'lenght'", "did you mean 'length'"]),
    (gas(seg("AB"), matrial="x"), ["'matrial'", "did you mean 'material'"]),
    (gas(seg("AB")) | {"norm": "comgaz"}, ["norm", "did you mean 'comgas'"]),
    (gas(seg("AB"), material="coper-e"), ["did you mean 'copper-e'"]),
    (gas(seg("AB"), material="pvc-5648"), ["pvc-5648 is not for", "copper-e"]),
    (gas(seg("AB", size="20")), ["segment 1 (AB), size", "no size '20'"]),
    (gas(seg("AB", fittings={"elbow90": 1})), ["fittings.elbow90", "did you mean 'elbow-90'"]),
    (gas(seg("AB", fittings={"globe-valve": 1})), ["materials.copper-e.fittings.globe-valve"]),
    (gas(seg("AB", fittings={"elbow-90": 1.5})), ["whole number"]),
    (gas(seg("AC")), ["outlet 1 (B), node", "unknown node 'B'"]),
    (gas(seg("XB")), ["supply.node", "unknown node 'A'"]),
    (gas(seg("AB", -1)), ["length", "negative"]),
    (gas(seg("AB", "-1 m")), ["length", "negative"]),
    (gas(seg("AB", float("nan"))), ["length", "finite"]),
    (gas(seg("AB", float("inf"))), ["length", "finite"]),
    (gas(seg("AB", 10**400)), ["length", "finite"]),
    (gas(seg("AB", True)), ["length", "must be"]),
    (gas(seg("AB", 1, rise=-2)), ["rise", "greater than the length"]),
    (gas(seg("AB", "3 kPa")), ["length", "'kPa' doesn't fit"]),
    (gas(seg("AB", meter="0 m3/h")), ["meter", "above zero"]),
    (gas(seg("AB", flow="3 kg/h")), ["flow", "doesn't fit comgas"]),
    (gas(seg("AB"), supply={"node": "A", "pressure": 20}), ["supply.pressure", "unit is missing"]),
    (run_of("comgas", {"power": 9000}), ["outlet 1 (B), power", "unit is missing"]),
    (run_of("comgas", {"power": "11.000 kcal/h"}), ["ambiguous"]),
    (run_of("comgas", {"fixture": "drier"}), ["did you mean 'dryer'"]),
    (run_of("comgas", {"fixture": "boiler"}), ['add power = "... kcal/h"']),
    (run_of("comgas", {}), ["give a fixture, a power or a flow"]),
    (
        run_of("nbr5626", {"power": "1 kW"}),
        ["nbr5626 has no figure for this outlet", "give it as a flow"],
    ),
    (run_of("comgas", LOAD, options={"curv": "x"}), ["options.comgas.curv", "'curve'"]),
    (run_of("comgas", LOAD, options={"simultaneity": 40}), ["outside 0 to 1"]),
    (gas(seg("AB"), prices={"copper-e": {"16": 1}}), ["prices.copper-e.16"]),
    (gas(seg("AB"), place=[{"block": "flats", "at": "B"}], block={"flat": FLAT}), ["'flat'?"]),
    (gas(seg("AB"), place=[{"block": "flat", "at": "Q"}], block={"flat": FLAT}), ["node 'Q'"]),
    (nested(1) | {"block": {"b0": {"place": [{"block": "b0", "at": "in"}]}}}, ["contains itself"]),
    (nested(17), ["limit of 16"]),
    (nested(10, 1000), ["limit is 1,000,000"]),
    (gas(), ["no segment"]),
]


@pytest.mark.parametrize(("document", "words"), BAD, ids=[" ".join(words) for _, words in BAD])
def test_bad_input_names_its_place_and_cause(document, words):
    message = refusal(document)
    assert all(word in message for word in words), message


def test_every_fault_is_told_at_once():
    assert len(refusal(gas(seg("AB", -1), seg("BC", 1, rise=2), seg("CD", x=1))).split("\n")) == 3
    assert len(refusal(gas(seg("AB", size="9"), seg("BC", fittings={"x": 1}))).split("\n")) == 2


@pytest.mark.parametrize("method", ["least-cost", "stepwise", "velocity"])
@pytest.mark.parametrize("norm", ["sulgas", "nbr5626", "en806", "ipc", "babcock"])
def test_zero_length_and_a_capped_branch_are_valid(norm, method):
    flow = "20 kg/h" if norm == "babcock" else "0.5 m3/h"
    result = size(doc(norm, [seg("AB", 0), seg("AC", 5)], [{"node": "B", "flow": flow}]), method)
    assert result.passed
    for segment in result.segments:
        assert segment.pressure_out == pytest.approx(segment.pressure_in)
    assert by_id(result)["AC"].flow == 0


def test_blocks_name_their_copies():
    blocks = {"flat": FLAT, "floor": {"place": [{"block": "flat", "at": "in", "count": 2}]}}
    result = size(gas(seg("AB"), block=blocks, place=[{"block": "floor", "at": "B", "name": "f1"}]))
    assert [(s.id, s.start, s.end) for s in result.segments[1:]] == [
        ("f1/flat.1/in-X", "B", "f1/flat.1/X"),
        ("f1/flat.2/in-X", "B", "f1/flat.2/X"),
    ]
