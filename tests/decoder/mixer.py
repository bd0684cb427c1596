"""One decision of skipmix: slots, maps, the mixer and the final maps."""

from collections import defaultdict
from itertools import accumulate

from skipcts.engines.mixing.skipmix_tuning import TUNINGS
from tests.decoder.arithmetic import (
    LOGIT_UNIT,
    Lanes,
    clamp,
    learning_rate,
    log_odds,
    middle_of,
    rough_logit,
    single,
)
from tests.decoder.coder import CERTAIN

HALF_STEP = 1.0054299011128027
# The odds of a 1 in the middle of each 64th of a bit, up to 22 bits.
ODDS = list(accumulate(range(22 * 64), lambda x, _: x * HALF_STEP * HALF_STEP, initial=HALF_STEP))


def squash(logit):
    """The coder's width for a 0."""
    step = int(clamp(logit, -22, 22) * 64)
    width = int(CERTAIN / (1 + ODDS[abs(step)])) if step else CERTAIN // 2
    return width if step >= 0 else CERTAIN - width


def unpack_slot(word):
    """Its probability, count and last bits."""
    return middle_of(word >> 16 ^ 0x8000, 16), word >> 8 & 0xFF, word & 0xFF


def pack_slot(one, count, history):
    return (min(int(one * 2**16), 0xFFFF) ^ 0x8000) << 16 | count << 8 | history & 0xFF


def state_of(one, count, history):
    """A young slot's whole history, or an old one's last four bits and its logit in half bits."""
    if count <= 6:
        return count << 6 | history & 63
    return 512 | clamp(2 * log_odds(one) // LOGIT_UNIT + 16, 0, 31) << 4 | history & 15


def first_entry(state, start):
    """A map's entry is a probability of 22 bits, and its uses."""
    ones, total, weight = 0.0, 0.0, 1.0
    for age in range(4 if state >= 512 else state >> 6):
        ones, total = ones + weight * (state >> age & 1), total + weight
        weight *= start.recency
    if state < 512:
        return int((ones + start.doubt) / (total + 2 * start.doubt) * 2**22), 0
    band, odds = (state >> 4) % 32 - 16, 1.0
    for _ in range(abs(2 * band + 1)):
        odds *= 1.189
    one = (odds if band >= 0 else 1) / (1 + odds)
    return int((one + start.pull * (ones / total - one)) * 2**22), 0


def towards(bit, estimate, count, delay):
    return single(single(bit - estimate) / single(count + single(delay)))


class Mixer:
    """One kind's. The lanes are the matches, the patterns, the curves, and idle ones up to 8 n."""

    def __init__(self, recipe, kind):
        def lanes_of(kind):
            return len(recipe.matches) + len(kind.patterns) + len(kind.curves)

        self.recipe, (self.tuning, self.start) = recipe, TUNINGS[kind.tuning]
        self.patterns = [(pattern, None) for pattern in kind.patterns]
        self.lanes = -(-max(map(lanes_of, recipe.kinds)) // 8) * 8
        # Features are in order of their group of eight lanes, their input, and their lane.
        self.order = [
            (lane, number)
            for first in range(0, self.lanes, 8)
            for number in range(recipe.inputs)
            for lane in range(first, first + 8)
        ]
        self.weights = defaultdict(lambda: Lanes([0] * len(self.order)))
        spread = lanes_of(kind) + self.start.spread
        self.weights[0, 0] = Lanes(self.start.weights[number] / spread for _, number in self.order)
        self.uses, self.finals = defaultdict(float), defaultdict(float)
        self.maps, self.match_slots = {}, defaultdict(int)
        self.shares = defaultdict(lambda: Lanes([0] * self.lanes))
        self.switched_weights = defaultdict(float)

    def entry(self, key):
        return self.maps.get(key) or first_entry(key[1], self.start)

    def inputs(self, one, count, mapped):
        if not count:
            return 0, 0, 0
        own = rough_logit(one) * single(self.tuning.confidence[min(count, 7)])
        return own, rough_logit(mapped), (mapped - 0.5) * single(self.tuning.margin_scale)

    def selectors(self, decision, slots):
        seen = sum(bool(count) << lane for lane, (_, count, _) in enumerate(slots[:8]))
        (first, first_bit), (second, second_bit), *_ = *decision.hints, (0, 0), (0, 0)
        matches = first | (64 << (first_bit ^ second_bit) if second else 0)
        return 0, seen, decision.at, matches, *decision.selectors

    def predict(self, decision):
        """The coder's width for a 0, and the function that learns the bit."""
        recipe, tuning = self.recipe, self.tuning
        homes = [  # where each lane's slot is kept
            (self.match_slots, (number, strength, decision.at == 0, bit)) if strength else ([0], 0)
            for number, (strength, bit) in enumerate(decision.hints)
        ]
        homes += [(line, decision.slot) for line in decision.lines]
        homes += [([pack_slot(one, 7, 0)], 0) for one in decision.curves]
        homes += [([0], 0)] * (self.lanes - len(homes))
        slots = [unpack_slot(home[place]) for home, place in homes]
        states = [(lane, state_of(*slot)) for lane, slot in enumerate(slots)]
        mapped = Lanes(middle_of(self.entry(state)[0], 22) for state in states)
        inputs = [self.inputs(*slot[:2], one) for slot, one in zip(slots, mapped, strict=True)]
        features = Lanes(inputs[lane][number] for lane, number in self.order)
        selectors = self.selectors(decision, slots)
        vectors, seen = list(enumerate(selectors[: recipe.sets])), selectors[1]
        logit = (sum(self.weights[vector] for vector in vectors) * features).total()
        if recipe.switching:
            switched = self.switch(seen, mapped)
            added = single(switched * self.switched_weights[seen])
            logit = single(logit + added) if recipe.mixing else switched
        band = int(single(clamp(logit, -11, 11) * 2 + 24))
        finals = [(0, decision.at, band), (1, decision.at, selectors[4])][: recipe.finals]
        for final in finals:
            logit = single(logit + self.finals[final])
        width = squash(logit)

        def learn(bit):
            probability = 1 - width / CERTAIN
            error = bit - probability
            if abs(error) < single(tuning.settled_error):
                return
            for (home, place), slot in zip(homes, slots, strict=True):
                home[place] = self.counted(*slot, bit, probability)
            for state in states if recipe.inputs > 1 else ():
                self.update_map(state, bit)
            for final in finals:
                move = single(single(tuning.final_rate[final[0]]) * error)
                self.finals[final] = single(self.finals[final] + move)
            if recipe.switching:
                self.update_shares(seen, mapped if bit else 1 - mapped, error, switched)
            if abs(error) >= single(tuning.negligible_error):
                self.update_weights(vectors, features, error)

        return width, learn

    def counted(self, one, count, history, bit, probability):
        if not count:
            one = single(0.5 + single((probability - 0.5) * single(self.tuning.inheritance)))
        one = single(one + towards(bit, one, count, self.tuning.slot_delay))
        return pack_slot(one, min(count + 1, self.tuning.slot_limit), history << 1 | bit)

    def update_map(self, state, bit):
        level, uses = self.entry(state)
        move = towards(bit, middle_of(level, 22), uses, self.tuning.map_delay)
        self.maps[state] = level + int(move * 2**22), min(uses + 1, self.tuning.map_limit)

    def update_weights(self, vectors, features, error):
        tuning = self.tuning
        if self.recipe.inputs > 1:
            features -= single(single(tuning.common_share) / len(features)) * features.total()
        for vector in vectors:
            number, uses = vector[0], self.uses[vector]
            rate = learning_rate(
                tuning.rate[number], tuning.boost[number], uses, tuning.patience[number]
            )
            self.weights[vector] += features * (error * rate)
            self.uses[vector] = single(uses + 1)

    def switch(self, seen, mapped):
        shares = self.shares[seen] + self.tuning.switching_rate
        one = single((shares * mapped).total() / shares.total())
        return rough_logit(clamp(one, 2**-22, 1 - 2**-22))

    def update_shares(self, seen, likelihoods, error, switched):
        shares = (self.shares[seen] + self.tuning.switching_rate) * likelihoods
        self.shares[seen] = shares * (1 / shares.total())
        move = single(single(single(0.002) * error) * switched)
        self.switched_weights[seen] = single(self.switched_weights[seen] + move)
