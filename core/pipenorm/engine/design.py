"""Checking and sizing, from a problem to an evaluated design."""

import numpy as np
from attrs import frozen

from pipenorm.engine.evaluate import Evaluation
from pipenorm.engine.problem import Problem, uniformly
from pipenorm.engine.sizing.choices import Choices, find_choices
from pipenorm.engine.sizing.least_cost import least_cost
from pipenorm.engine.sizing.manual import by_velocity, stepwise
from pipenorm.errors import Faults
from pipenorm.rules.formula import Array
from pipenorm.text import say

METHODS = ("least-cost", "stepwise", "velocity")


@frozen(eq=False)
class Design:
    evaluation: Evaluation
    method: str
    choices: Choices | None = None
    # How much cheaper the optimum could be, where that is known.
    gap: float | None = None


def check(problem: Problem) -> Design:
    faults = Faults()
    for segment in [s for s in dict.fromkeys(problem.network.segments) if s.size is None][:10]:
        cause = say(
            "check needs every size; give this one, or run pipenorm size",
            "check exige todos os diâmetros; informe este ou use pipenorm size",
        )
        faults.add(problem.project.at(*segment.path, "size"), cause)
    faults.raise_any()
    rows = problem.pipes.first[:-1]
    return Design(Evaluation(_choose_meters(problem, rows), rows), "check")


def size(problem: Problem, method: str) -> Design:
    choices = find_choices(problem)
    metered = _choose_meters(problem, choices.pipes(choices.widest))
    if metered is not problem:
        problem, choices = metered, find_choices(metered)
    gap = None
    if method == "velocity":
        ranks = by_velocity(choices)
    elif method == "stepwise":
        ranks = stepwise(choices)
    elif not np.isnan(problem.flow).any() and (found := least_cost(choices)):
        ranks, gap = found
    else:
        ranks = _best_effort(choices)
    return Design(Evaluation(problem, choices.pipes(ranks)), method, choices, gap)


def _best_effort(choices: Choices) -> Array:
    """No design complies: the widest pipes to what falls short, and the cheapest elsewhere."""
    widest = Evaluation(choices.problem, choices.pipes(choices.widest))
    found = None if np.isnan(widest.outlet).any() else least_cost(choices.relaxed(), budget=0)
    return found[0] if found else stepwise(choices)


def _choose_meters(problem: Problem, rows: Array) -> Problem:
    """Open meters start at the smallest for the flow, and grow while that mends a pressure."""
    network, capacities = problem.network, np.array(problem.norm.meters)
    is_open = np.array([segment.open_meter for segment in network.segments])
    if not is_open.any():
        return problem
    short = Evaluation(problem, rows).short()
    if short.any():
        short &= ~(
            hopeless := Evaluation(
                problem.with_meters(np.where(is_open, capacities[-1], problem.meter)), rows
            ).short()
        )
    while short.any():
        growable = is_open & (problem.meter < capacities[-1])
        # On each failing path, the meter nearest its greatest flow loses the most.
        strain = np.where(growable, problem.flow / np.maximum(problem.meter, 1e-30), -1.0)
        grow = {
            max(network.path(index), key=strain.__getitem__)
            for index in np.flatnonzero(short).tolist()
        }
        rows_to_grow = [index for index in grow if growable[index]]
        if not rows_to_grow:
            break
        meter = problem.meter.copy()
        meter[rows_to_grow] = capacities[capacities.searchsorted(meter[rows_to_grow], "right")]
        problem = problem.with_meters(uniformly(network, meter))
        short = Evaluation(problem, rows).short() & ~hopeless
    return problem
