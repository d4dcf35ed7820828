"""The simulations of Montijano, Oliva and Gasparri, and an attack that they do not simulate.

Usage: python examples/paper.py [FOLDER]. docs/paper.md says what comes out.
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import matplotlib as mpl
import networkx as nx
import numpy as np
from matplotlib.figure import Figure

from alpha_centrality_ros import api

ROUNDS = 80  # that the figures show
FAULTS = api.Faults()  # none, as in the paper. Try loss or delay
GRAPHS, ROBOTS, VICTIMS, DRAWS = 30, 30, 5, 20  # of the attack
PAPER_WEIGHTS = [  # after control, by giver and then by taker
    [4.1450, 3.1706, 0, 0, 0, 0],
    [3.4307, 1.5, 2.1296, 0, 0, 0],
    [0, 3.2082, 1.5, 2.5397, 0, 3.0859],
    [0, 0, 2.8439, 3.3983, 2.0903, 0],
    [0, 0, 0, 2.5469, 3.5993, 3.0025],
    [0, 0, 1.7083, 0, 3.0983, 3.0025],
]
BLUE, ORANGE = "#0072B2", "#D55E00"


def row(what: str, papers: object, ours: object) -> None:
    print(f"  {what:<44}{papers!s:<22}{ours}")


def curves(axes: Any, title: str, values: Any, names: Any) -> None:
    """One line for each robot."""
    axes.set_prop_cycle(color=mpl.colormaps["tab20"](range(20)))
    for name, line in zip(names, values[: ROUNDS + 1].T, strict=True):
        axes.plot(line, label=name)
    axes.set(title=title, xlabel="round")


def estimation() -> Figure:
    """The centrality of 15 robots with z = 1, and the bound on its error."""
    swarm = api.load_swarm("paper15", z=1)
    result = api.simulate(swarm, FAULTS, history=True)
    assert result.history is not None
    k = result.alphas[0] * np.linalg.norm(swarm.weights.toarray(), 2)
    scale, t = np.linalg.norm(swarm.z) / (1 - k), result.history.rounds
    error = np.linalg.norm(result.history.c - api.solve(swarm).c, axis=1)
    bound, ranked = (2 - k) * k**t * scale, [result.names[i] for i in np.argsort(result.c)]
    row("most central robot", "r5", ranked[-1])
    row("its centrality", "a little under 8", f"{result.c.max():.4f}")
    row("least central robots", "r1 r10 r12", " ".join(sorted(ranked[:3])))
    row("|z| / (1 - k)", "about 19", f"{scale:.2f}")
    row("round in which the bound is below 0.1", "about 24", t[bound < 0.1][0])
    row("  without the bound's factor 2 - k", "", t[bound / (2 - k) < 0.1][0])
    row("round in which the error is below 0.1", "", t[error < 0.1][0])
    print("  The paper's round count leaves out the factor 2 - k of its own bound.")

    figure = Figure((11, 4), layout="constrained")
    left, right = figure.subplots(1, 2)
    curves(left, "Centrality $c$, with $z = 1$", result.history.c, swarm.names)
    left.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)
    right.semilogy(error[: ROUNDS + 1], color=BLUE, label=r"$\|c - \rho\|_2$")
    right.semilogy(bound[: ROUNDS + 1], "k:", label="the paper's bound")
    right.set(title="Error", xlabel="round")
    right.legend()
    return figure


def consensus() -> Figure:
    """The same robots agree on the weighted mean, with z = 0 for r5."""
    swarm = api.load_swarm("paper15")
    result = api.simulate(swarm, FAULTS, history=True)
    history, exact, mean = result.history, result.exact, swarm.x0.mean()
    assert history is not None
    r5, r12 = swarm.names.index("r5"), swarm.names.index("r12")
    row("centrality of r5", "a little under 6", f"{history.c[-1, r5]:.4f}")
    row("y of r5", "positive", f"{history.y[-1, r5, 0]:.4f}")
    row("y of r12", "negative", f"{history.y[-1, r12, 0]:.4f}")
    row("mean centrality", "only drawn", f"{result.c_bar[0]:.4f}")
    row("agreed x", "only drawn", f"{result.x[0, 0]:.4f}")
    row("plain mean of x0", "only drawn", f"{mean:.4f}")
    print("  The paper gives no epsilon. We mix by Metropolis weights, so c_bar, y and x may take")
    print("  other paths than in its figure. Their limits do not depend on that.")

    figure = Figure((11, 7), layout="constrained")
    c, c_bar, y, x = figure.subplots(2, 2).flat
    curves(c, "Centrality $c$, with $z_5 = 0$", history.c, swarm.names)
    curves(c_bar, r"Mean centrality $\bar{c}$", history.c_bar, swarm.names)
    curves(y, "Correction $y$", history.y[:, :, 0], swarm.names)
    curves(x, "Agreed value $x$", history.x[:, :, 0], swarm.names)
    c.legend(loc="center left", bbox_to_anchor=(1, 0.5), fontsize=8)
    c_bar.legend(handles=[c_bar.axhline(exact.c_bar[0], c="k", ls="--", label="exact mean")])
    weighted = x.axhline(exact.x[0, 0], c="k", ls="--", label="weighted mean")
    x.legend(handles=[weighted, x.axhline(mean, c="k", ls=":", label="plain mean")])
    return figure


def weighted_graph(axes: Any, title: str, weights: Any, c: Any) -> None:
    """The six robots as the paper places them. A weight at a bound is coloured."""
    at = np.array([0, 1j, 1 + 1j, 2 + 1j, 2, 1])
    for i, j in zip(*np.nonzero(weights), strict=True):
        color = {1.5: ORANGE, 5.0: BLUE}.get(round(weights[i, j], 4), "black")
        way = at[j] - at[i]
        label = at[i] + way / 2 - 0.17j * way if i != j else at[i] + 0.62j * (at[i].imag - 0.5)
        text = f"{weights[i, j]:.4f}" if i != j else f"self: {weights[i, j]:.4f}"
        turn = 90 * bool(way.imag)
        axes.text(label.real, label.imag, text, c=color, ha="center", va="center", rotation=turn)
        if i != j:
            arrow = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.2", "color": color}
            ends = [(point.real, point.imag) for point in (at[j], at[i])]
            axes.annotate("", *ends, arrowprops={**arrow, "shrinkA": 27, "shrinkB": 27})
    axes.scatter(at.real, at.imag, 2600, "white", edgecolors="black")
    for i, point in enumerate(at):
        axes.text(point.real, point.imag, f"r{i + 1}\nc = {c[i]:.2f}", ha="center", va="center")
    axes.set(title=title, xlim=(-0.35, 2.35), ylim=(-0.45, 1.45), aspect="equal")
    axes.axis("off")


def control() -> Figure:
    """Six robots change their weights until each has centrality 1."""
    swarm = api.load_swarm("control6")
    result, cheapest = api.simulate(swarm, FAULTS), api.simulate(swarm.replace(target="equal"))
    assert result.control is not None
    assert cheapest.control is not None
    given = result.control.weights
    after = np.array([[given.get(i, {}).get(j, 0) for j in swarm.names] for i in swarm.names])
    before = api.solve(swarm.replace(target=None, z=1)).c
    own_z = api.solve(swarm.replace(target=None)).c
    row("centralities before, with z = 1", "8 7 6 5 4 3", " ".join(f"{c:.2f}" for c in before))
    row("  with the z that control uses", "", " ".join(f"{c:.2f}" for c in own_z))
    row("centralities after", "1 1 1 1 1 1", " ".join(f"{c:.2f}" for c in result.c))
    row("cost", "4.6742", f"{result.control.cost:.4f}")
    row("largest difference in the 18 weights", "", f"{abs(after - PAPER_WEIGHTS).max():.5f}")
    row("cheapest common level", "future work", f"{cheapest.control.level:.4f}")
    row("  its cost", "", f"{cheapest.control.cost:.4f}")
    print("  The paper's first centralities hold for z = 1, but its control uses (8, ..., 3) / 33.")
    print("  It prints its weights to four decimals, and ours start from those.")

    figure = Figure((12, 5.3), layout="constrained")
    left, right = figure.subplots(1, 2)
    weighted_graph(left, "Before control, with $z = 1$", swarm.weights.toarray(), before)
    weighted_graph(right, r"After control, with $z = (8, \ldots, 3) / 33$", after, result.c)
    figure.supxlabel("Orange weights are at the lower bound, and blue ones at the upper.", size=10)
    return figure


def still_connected(graph: Any, scores: Any, rng: Any) -> list[float]:
    """The survivors' share in their largest group, as 0, 1, 2... of the highest scores go."""
    # Rounding errors must not give the ranking away, so ties are broken at random.
    order = np.lexsort((rng.random(len(graph)), -np.round(scores, 6))).tolist()
    rests = (graph.subgraph(order[gone:]) for gone in range(2 * VICTIMS + 1))
    return [max(map(len, nx.connected_components(rest))) / len(rest) for rest in rests]


def attack() -> Figure:
    """An attacker removes the robots that rank highest, in scale-free graphs."""
    rng, shares = np.random.default_rng(0), dict[str, list[list[float]]]()
    for seed in range(GRAPHS):
        graph = nx.barabasi_albert_graph(ROBOTS, 2, seed=seed)
        for name, scores in {
            "by centrality": api.solve(graph).c,
            "by centrality, under equal": api.solve(api.make_swarm(graph, target="equal")).c,
            "by number of links": [graph.degree[robot] for robot in graph],
        }.items():
            draws = [still_connected(graph, scores, rng) for _ in range(DRAWS)]
            shares.setdefault(name, []).extend(draws)

    print(f"  Survivors in the largest group, once {VICTIMS} of {ROBOTS} robots are removed:")
    figure = Figure((6.5, 4), layout="constrained")
    axes = figure.subplots()
    for (name, runs), style in zip(shares.items(), ("o-", "s-", "k:"), strict=True):
        percent = 100 * np.mean(runs, axis=0)
        row(name, "not simulated", f"{percent[VICTIMS]:.0f}%")
        axes.plot(percent, style, label=name)
    print("  equal changes weights, not links. It does not stop an attacker who counts links.")
    axes.set(xlabel="robots removed", ylabel="survivors in the largest group (%)", ylim=(0, 103))
    axes.set_title(f"Attack on {ROBOTS} robots: the mean of {GRAPHS} scale-free graphs")
    axes.legend(title="The attacker chooses")
    return figure


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for experiment in (estimation, consensus, control, attack):
        print(f"{experiment.__name__.capitalize():<46}{'paper':<22}ours")
        path = folder / f"paper-{experiment.__name__}.png"
        experiment().savefig(path, dpi=110)
        print(f"  Figure: {path}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "runs"))
