"""Sets measurements beside their targets. Only a broken promise fails the run."""

broken = []


def check(name, value, at_most=None, at_least=None):
    """Print the value and its target, and return whether that is met."""
    met = value <= at_most if at_least is None else value >= at_least
    bound = f"at most {at_most:,.7g}" if at_least is None else f"at least {at_least:,.7g}"
    shown = f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
    print(f"- {name}: {shown} ({bound}) {'met' if met else 'missed'}", flush=True)
    return met


def require(name, value, at_most):
    """For what the manual promises of every input."""
    if not check(name, value, at_most):
        broken.append(name)
