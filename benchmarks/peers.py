"""The same tree in WNTR and pandapipes: `python peers.py SOLVER FILE` prints the seconds from
file to result, with the imports left out."""

import sys
import time


def write_pandapipes(result, path):
    import pandapipes

    net, segments = pandapipes.create_empty_network(fluid="hgas"), result.segments
    index = {segments[0].start: 0} | {s.end: n for n, s in enumerate(segments, 1)}
    pandapipes.create_junctions(net, len(index), pn_bar=0.02, tfluid_k=293.15)
    pandapipes.create_ext_grid(net, 0, p_bar=0.02, t_k=293.15)
    pandapipes.create_pipes_from_parameters(
        net,
        [index[s.start] for s in segments],
        [index[s.end] for s in segments],
        [s.total_length / 1e3 for s in segments],
        inner_diameter_mm=[s.inner_diameter * 1e3 for s in segments],
        k_mm=0.05,
    )
    ends = [index[outlet.node] for outlet in result.outlets]
    pandapipes.create_sinks(net, ends, [segments[end - 1].flow * 0.72 for end in ends])
    pandapipes.to_json(net, str(path))


def solver(name):
    if name == "wntr":
        import wntr

        return lambda path: wntr.sim.EpanetSimulator(wntr.network.WaterNetworkModel(path)).run_sim(
            path + ".run"
        )
    if name == "pandapipes":
        import pandapipes

        return lambda path: pandapipes.pipeflow(pandapipes.from_json(path), max_iter_hyd=100)
    from pipenorm import check

    return check


if __name__ == "__main__":
    solve = solver(sys.argv[1])
    began = time.perf_counter()
    solve(sys.argv[2])
    print(time.perf_counter() - began)
