"""Settings that many tests share. `make cross` and `make fuzz` use them too."""

import skipcts

SMALL_BLOCKS = skipcts.configure(level=1, block_size=4096)

MODELS = {
    **{name: skipcts.configure(name) for name in ("skipcts", "cts", "skipctw", "ctw", "d2ctw")},
    **{f"{name}-paper": skipcts.configure(name, paper=True) for name in ("cts", "ctw", "d2ctw")},
    "skipcts-paper": skipcts.configure("skipcts", paper=True, depth=24),
    "skipctw-paper": skipcts.configure("skipctw", paper=True, depth=24),
    "skipcts-bits": skipcts.configure("skipcts", paper=True, depth=6, granularity="bit"),
    "skipcts-bit-byte": skipcts.configure("skipcts", paper=True, depth=12, granularity="bit-byte"),
    "skipcts-lattice": skipcts.configure("skipcts", skips=1),
    "cts-lattice": skipcts.configure("cts", depth=48),
    "skipcts-two-skips": skipcts.configure("skipcts", skips=2),
    "d2ctw-bounded": skipcts.configure("d2ctw", paper=True, max_nodes=40),
    "d2ctw-fixed": skipcts.configure("d2ctw", paper=True, fringe_depth=0, depth=3),
    **{f"level-{level}": skipcts.configure(level=level) for level in range(1, 10)},
}
