"""What would mend a design that fails."""

import math
from collections.abc import Iterator

import numpy as np

from pipenorm.engine.evaluate import Evaluation
from pipenorm.engine.network import SUPPLY
from pipenorm.errors import InputError
from pipenorm.rules.units import ATMOSPHERE

# Four digits of the supply pressure, rounded up.
DIGITS = 4


def required_supply(evaluation: Evaluation) -> float | None:
    """The least supply pressure at which these sizes give every pressure and velocity required."""
    problem = evaluation.problem

    def enough(pressure: float) -> bool | None:
        """None where the pressure is outside the norm's field."""
        try:
            trial = Evaluation(problem.with_supply(pressure), evaluation.rows)
        except InputError:
            return None
        of_flow = ("max-velocity", "max-gradient") if not problem.hydraulics.is_linear else ()
        return not trial.short().any() and not any(
            m.failed.any() for m in trial.measures if m.rule.name in of_flow
        )

    low = problem.project.supply_pressure.si(problem.norm.water_weight)
    step = max(0.05 * abs(low), 50.0)
    for _ in range(24):
        high = low + step
        if enough(high) is not False:
            break
        low, step = high, step * 2
    else:
        return None
    while high - low > 1e-5 * (abs(high) + 1e-3 * ATMOSPHERE):
        middle = (low + high) / 2
        low, high = (middle, high) if enough(middle) is False else (low, middle)
    unit = 10.0 ** (math.floor(math.log10(max(abs(high), 1.0))) + 1 - DIGITS)
    rounded = math.ceil(high / unit) * unit
    return rounded if enough(rounded) else None


def reducing_valves(evaluation: Evaluation) -> Iterator[tuple[int, float, bool]]:
    """Segments where a valve would mend the static pressure below: its setting, and whether
    the present sizes still give the pressures required after it."""
    problem = evaluation.problem
    network, zones = problem.network, problem.zones
    count = len(network)
    excess = np.full(count, -np.inf)
    for measure in evaluation.measures:
        if measure.rule.name == "max-static-pressure":
            np.maximum.at(excess, measure.rows, measure.value - measure.bound)
    if not (excess > 0).any():
        return
    spare = np.nan_to_num(evaluation.outlet - problem.limits.outlet_floor, nan=np.inf).tolist()
    worst, regulated = excess.tolist(), (~np.isnan(zones.setting)).tolist()
    for index in reversed(range(count)):
        if (above := network.parent[index]) == SUPPLY:
            continue
        if regulated[index]:
            spare[above] = min(
                spare[above], evaluation.inlet[index] - problem.limits.inlet_floor[index]
            )
        else:
            worst[above], spare[above] = (
                max(worst[above], worst[index]),
                min(spare[above], spare[index]),
            )
    # Each entry carries what the valves above it take off the static and the running pressure.
    tops = (i for i, above in enumerate(network.parent) if above == SUPPLY or regulated[i])
    pending = [(index, 0.0, 0.0) for index in tops if worst[index] > 0][::-1]
    while pending:
        index, still, running = pending.pop()
        failing = [c for c in network.children[index] if worst[c] > still and not regulated[c]]
        # A valve goes as far down as it still serves all that fail.
        if excess[index] > still or len(failing) > 1:
            static = zones.static[index] - zones.gain[index] - zones.boost[index]
            inlet = np.fmin(evaluation.inlet[index], zones.reset[index])
            highest = np.floor(np.fmin(static - worst[index], inlet - running) / 1e3) * 1e3
            lowest = np.ceil(max(inlet - spare[index], 1.0) / 1e3) * 1e3
            nearest = excess[index] if excess[index] > still else min(worst[c] for c in failing)
            setting = highest if highest >= lowest else lowest
            suffices = bool(setting <= min(static - nearest, inlet - running))
            if not suffices and excess[index] > still:
                setting = max(np.floor((static - nearest) / 1e3) * 1e3, 0.0)
            if suffices or excess[index] > still:
                yield index, float(setting), suffices
                still, running = static - setting, inlet - setting
        pending += [(child, still, running) for child in failing[::-1] if worst[child] > still]
