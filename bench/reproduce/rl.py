"""Figure 2 of "Dynamic-Depth Context Tree Weighting", on ten seeds."""

from skipcts.analysis.plots import Plot, learning_curves
from skipcts.rl import experiment

SEEDS = 10
# Besides the paper's depth for CTW, one that suits the domain.
GOOD_DEPTHS = {"t-maze": 5, "cheese-maze": 2, "mountain-car": 2}


def measure(name, model, overrides):
    domain = experiment.DOMAINS[name]
    return experiment.summary([experiment.run(domain, model, s, **overrides) for s in range(SEEDS)])


def run(store, _):
    plot, rows = Plot("figure2.png", 13, 4), []
    for axes, (name, domain) in zip(
        plot.figure.subplots(1, 3), experiment.DOMAINS.items(), strict=True
    ):
        agents = {
            "D2-CTW": ("d2ctw", {}),
            f"CTW, depth {domain.fixed_depth}": ("ctw", {}),
            f"PPM-C, depth {domain.fixed_depth}": ("ppm", {}),
            f"CTW, depth {GOOD_DEPTHS[name]}": ("ctw", {"depth": GOOD_DEPTHS[name]}),
        }
        curves = {}
        for label, (model, overrides) in agents.items():
            key = f"rl-{name}-{model}{overrides.get('depth', '')}"
            if found := store.get(key, measure, name, model, overrides):
                curves[label] = found["curve"]
                quartiles = ", ".join(f"{value:.3f}" for value in found["quartiles"])
                rows.append([name, label, f"{found['mean']:.3f}", quartiles, f"{found['nodes']:,}"])
        if curves:
            learning_curves(axes, name, experiment.STEPS, curves)
    store.publish_plot(plot, "figure2.png")
    store.publish("agents", ["domain", "model", "reward a step", "quartiles", "nodes"], rows)
