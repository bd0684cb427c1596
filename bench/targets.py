"""Compares measurements with their targets."""

missed = []


def check(name, value, at_most=None, at_least=None, stretch=False):
    """Print the verdict. A missed target, unless it is a stretch, fails the whole run."""
    met = value <= at_most if at_least is None else value >= at_least
    bound = f"at most {at_most:,.7g}" if at_least is None else f"at least {at_least:,.7g}"
    verdict = "met" if met else "missed" if stretch else "MISSED"
    shown = f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
    print(f"- {name}: {shown} ({'stretch: ' * stretch}{bound}) {verdict}", flush=True)
    if not (met or stretch):
        missed.append(name)
