"""Writes sample.txt: a made-up weather station's log, with the fixed columns that skips exploit."""

import random
from pathlib import Path

INTRODUCTION = """\
This file is the sample that comes with skipcts. Everything in it is made up.

A context tree predicts the next byte from the bytes just before it. That suits prose, where the
end of a word follows from its start. It suits a table less well, because there the byte that
matters is often a few places back, behind a figure that tells nothing. A skip context can step
over that figure and look only at what matters. The table below is of that kind: the letter at
the end of each reading follows from the letter at its start, and the digits between are noise.

"""
WINDS = {"N": "c", "E": "d", "S": "w", "W": "r"}


def main():
    rng, lines = random.Random(1), []
    for hour in range(600):
        winds = [list(WINDS)[int(rng.random() * 4)] for _ in range(8)]
        readings = [f"{wind}{int(rng.random() * 1000):03}{WINDS[wind]}" for wind in winds]
        lines.append(f"day {hour // 24 + 1:02} {hour % 24:02}:00 {' '.join(readings)}\n")
    Path(__file__).with_name("sample.txt").write_bytes((INTRODUCTION + "".join(lines)).encode())


if __name__ == "__main__":
    main()
