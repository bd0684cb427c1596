"""Predicts an array of ranks by least squares. The arithmetic is of 64 bits, in this order."""

from collections import defaultdict
from math import sqrt

from tests.decoder.arithmetic import ALL, clamp, extend, single
from tests.decoder.filters import FLOATING, float_bits, float_value
from tests.decoder.variables import packed

OUTLIER = 1e4


def flushed(value):
    return value if abs(value) > 1e-60 else 0.0


class Fit:
    """One channel's normal equations, as a lower triangle. The last row is the target's."""

    def __init__(self, size):
        self.products = [[0.0] * (row + 1) for row in range(size + 1)]
        self.weights, self.error, self.gain, self.waiting = [0.0] * size, 0.0, 1.0, 0

    def solve(self, ridge):
        size, factor, self.gain = len(self.weights), 1 / self.gain, 1.0
        self.products = [[flushed(each * factor) for each in row] for row in self.products]
        work = [[*row[:-1], row[-1] + (1e-9 * row[-1] + 4 * ridge)] for row in self.products]
        for k in range(size):
            if not work[k][k] > ridge:
                return
            column = {i: work[i][k] for i in range(k + 1, size + 1)}
            for i in column:
                factor = work[i][k] = flushed(column[i] / work[k][k])
                for j in range(k + 1, i + 1):
                    work[i][j] -= factor * column[j]
        for k in reversed(range(size)):
            weight = work[size][k]
            for i in range(k + 1, size):
                weight -= work[i][k] * self.weights[i]
            self.weights[k] = flushed(weight) if abs(weight) < OUTLIER else 0.0


class Curve:
    """Student's t distribution, with 4 degrees of freedom, about a prediction."""

    def __init__(self, channels, taps, fading, interval, locality):
        self.taps, self.fading, self.interval, self.locality = taps, fading, interval, locality
        self.fits = [Fit(len(taps) + 1) for _ in range(channels)]
        self.errors = defaultdict(float)  # by sample

    def aim(self, inputs, channel, number, least):
        self.inputs, self.fit = inputs, self.fits[channel]
        middle = near = total = 0.0
        for weight, value in zip(self.fit.weights, inputs, strict=True):
            middle += weight * value
        for place, tap in enumerate(self.taps[:12], 3):
            near, total = near + 1 / place * self.errors[number - tap], total + 1 / place
        self.middle = flushed(middle)
        self.width = self.locality * near / total + (1 - self.locality) * self.fit.error + least

    def absorb(self, target, number, least, is_learnt):
        fit, error, values = self.fit, abs(target - self.middle), [*self.inputs, target]
        if fit.error > 0:
            error = min(error, OUTLIER * self.width)
        self.errors[number] = single(min(error, 1e30)) if error > 1e-30 else 0.0
        fit.error = flushed(fit.error + (error - fit.error) / 16)
        if not is_learnt:
            return
        fit.gain /= self.fading
        if max(map(abs, values)) < OUTLIER**2 * self.width:
            scale = fit.gain / (self.width + error / 4)
            for row, value in zip(fit.products, values, strict=True):
                row[:] = [old + scale * value * new for old, new in zip(row, values, strict=False)]
        fit.waiting -= 1
        if fit.waiting <= 0:
            fit.solve(least)
            fit.waiting = self.interval

    def tail(self, point):
        distance = min(abs(point - self.middle) / self.width, 1e30)
        root = sqrt(4 + flushed(distance) * distance)
        rest = 4 / (root * (root + distance))
        return rest * rest * (3 - rest) / 4

    def mass(self, low, high):
        if (low > self.middle) != (high > self.middle):
            return max(1 - self.tail(low) - self.tail(high), 0.0)
        return abs(self.tail(low) - self.tail(high))


class Numbers:
    """Values are measured as distances from `base`, the rank at the first curve's first tap."""

    def __init__(self, data, ranks, channels, curves, is_fenced, thinning=0):
        self.thinning, self.frames = thinning, 0
        self.is_fenced, self.fence = is_fenced, 0
        self.data, self.width, self.sign = data, ranks.width, 256**ranks.width // 2
        is_plain = (ranks.decimals, ranks.divisor, ranks.lag) == (0, 1, 0)
        self.floating = ranks.form == FLOATING and is_plain
        self.curves, self.means = [Curve(channels, *curve) for curve in curves], [0.0] * channels
        self.base, self.number, self.channel, self.last_miss = self.sign, 0, 0, 0

    def rank_before(self, position, samples):
        start = position - samples * self.width
        return (
            int.from_bytes(self.data[start : start + self.width])
            if start >= self.fence
            else self.base
        )

    def value_of(self, rank):
        size = float_value((rank if rank & self.sign else ~rank) % self.sign, self.width)
        size = 0.0 if size < 2**-99 else size if size < 2**100 else 2.0**100
        return size if rank & self.sign else -size

    def distance_of(self, rank):
        if self.floating:
            return self.value_of(rank) - self.value_of(self.base)
        return float(rank - self.base)

    def rank_at(self, distance):
        if not self.floating:
            step = int(clamp(distance, -1e18, 1e18) + (0.5 if distance > 0 else -0.5))
            rank, most = self.base + step & ALL, 2 * self.sign - 1
            return rank if rank <= most else most if distance > 0 else 0
        value = clamp(self.value_of(self.base) + distance, -1e30, 1e30)
        bits = float_bits(value, self.width) if abs(value) > 1e-30 else 0
        return ~bits % self.sign if bits & self.sign else bits | self.sign

    def resume(self, position):
        if self.is_fenced and self.number == 0:
            self.fence = position
        self.channel = 0
        self.start_sample(position)

    def start_sample(self, position):
        base = self.rank_before(position, self.curves[0].taps[0])
        shift = self.distance_of(base) if self.number else 0.0
        self.means = [flushed(mean - shift) for mean in self.means]
        self.base, self.least, self.place, self.so_far = base, 0.15, 0, 0
        if self.floating:
            self.least = 1e-30 + abs(self.value_of(base)) * (1e-16 if self.width == 8 else 1e-8)
        for curve in self.curves:
            inputs = [self.distance_of(self.rank_before(position, tap)) for tap in curve.taps]
            curve.aim([*inputs, self.means[self.channel]], self.channel, self.number, self.least)

    def follow(self, position):
        self.so_far, self.place = self.so_far << 8 | self.data[position - 1], self.place + 1
        if self.place == self.width:
            target, first = self.distance_of(self.so_far), self.curves[0]
            self.last_miss = int(clamp(2 * (target - first.middle) / first.width, -7, 7) + 7.5)
            if self.channel == 0:
                self.frames += 1
            is_learnt = self.frames * 0x9E3779B9 % 2**32 >> 32 - self.thinning == 0
            for curve in self.curves:
                curve.absorb(target, self.number, self.least, is_learnt)
            self.means[self.channel] += (target - self.means[self.channel]) / 256
            self.number, self.channel = self.number + 1, (self.channel + 1) % len(self.means)
            self.start_sample(position)

    def variables(self, position):
        """SAMPLE, SO_FAR and LAST_SAMPLE."""
        expected = self.rank_at(self.curves[0].middle) >> 8 * (self.width - 1 - self.place)
        side = 0 if expected >> 8 == self.so_far else 1 if expected >> 8 < self.so_far else 2
        where = self.place | self.channel << 3 | side << 6
        width = float_bits(self.curves[0].width, 8) >> 51 & 63
        return (
            packed(where, 0 if side else expected, width, self.last_miss),
            extend(self.place, self.so_far << 3),
            self.rank_before(position - self.place, len(self.means)),
        )

    def point_below(self, byte):
        rank = (self.so_far << 8) + byte << 8 * (self.width - 1 - self.place)
        if not 0 < rank < 2 * self.sign:
            return 1e60 if rank else -1e60
        return self.distance_of(rank) - (0 if self.floating else 0.5)

    def predict(self, low, threshold, high):
        """Each curve's probability that a byte from `low` up to `high` is `threshold` or more."""
        (start, split, end), ones = map(self.point_below, (low, threshold, high)), []
        for curve in self.curves:
            even = 1e-14 * curve.tail(split)
            zero = curve.mass(start, split) + even * (threshold - low)
            one = curve.mass(split, end) + even * (high - threshold)
            ones.append(single(clamp(one / (zero + one), 1e-6, 1 - 1e-6)))
        return ones
