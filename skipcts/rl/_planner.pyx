"""rho-UCT: Monte-Carlo tree search over histories, with percepts sampled from a learnt model."""

cimport cython
from libc.math cimport sqrt
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from skipcts.models.symbols._core cimport Core
from skipcts.models.symbols._estimators cimport integer_log
from skipcts.models.symbols._random cimport random_below
from skipcts.native._runtime cimport Arena
from skipcts.native._signals cimport heed_signals


cdef struct Decision:
    # A history that ends with a percept. Number 0 is the present, so 0 also means none.
    uint32_t percept
    uint32_t sibling
    uint32_t visits


cdef struct Chance:
    # A history that ends with an action.
    double total
    uint32_t visits
    uint32_t first_outcome


@cython.final
cdef class Planner:
    """A context variable is one step: `percept * actions + action`, the action being the later."""

    cdef Arena arena
    cdef Core model
    cdef uint32_t actions
    cdef int horizon, simulations
    cdef double discount, curiosity
    cdef Decision* decisions
    cdef Chance* chances     # `actions` for each decision
    cdef uint32_t count
    cdef uint32_t* timeline  # the imagined steps, newest first, and then the real ones
    cdef uint64_t random
    cdef const double* rewards
    cdef const uint8_t* endings
    cdef double bonus

    def __cinit__(self, Core model not None, uint32_t actions, int horizon, int simulations,
                  double discount, double curiosity):
        if actions < 1 or not 0 < horizon <= 1000 or simulations < 1:
            raise ValueError("the planner needs actions, a horizon and simulations")
        self.model, self.actions, self.horizon = model, actions, horizon
        self.simulations, self.discount, self.curiosity = simulations, discount, curiosity
        self.arena = Arena()
        self.decisions = <Decision*>self.arena.allocate(sizeof(Decision) * (simulations + 1L))
        self.chances = <Chance*>self.arena.allocate(sizeof(Chance) * (simulations + 1L) * actions)
        self.timeline = <uint32_t*>self.arena.allocate(sizeof(uint32_t) * (horizon + model.depth))

    def choose(self, const uint32_t[::1] past not None, uint32_t percept,
               const double[::1] rewards not None, const uint8_t[::1] endings not None,
               uint64_t seed):
        """The best action after `percept`. Each percept has a reward, and may end the episode."""
        cdef uint32_t action, best = 0
        cdef size_t done = 0
        if (past.shape[0] != self.model.depth or rewards.shape[0] != self.model.alphabet
                or endings.shape[0] != self.model.alphabet):
            raise ValueError("the arrays do not fit the model")
        self.rewards, self.endings, self.random = &rewards[0], &endings[0], seed
        self.bonus = self.curiosity * (max(rewards) - min(rewards) or 1)
        with nogil:
            memcpy(self.timeline + self.horizon, &past[0], sizeof(uint32_t) * past.shape[0])
            self.count = 0
            self.add_decision(percept, 0)
            for _ in range(self.simulations):
                self.search(0, self.horizon)
                heed_signals(&done, self.horizon * self.model.work() + self.actions)
        for action in range(self.actions):
            if self.chances[action].visits > self.chances[best].visits:
                best = action
        return best

    cdef uint32_t add_decision(self, uint32_t percept, uint32_t sibling) noexcept nogil:
        self.decisions[self.count] = Decision(percept, sibling, 0)
        memset(self.chances + <size_t>self.count * self.actions, 0, self.actions * sizeof(Chance))
        self.count += 1
        return self.count - 1

    cdef inline uint32_t imagine(self, uint32_t percept, uint32_t action, int left) noexcept nogil:
        self.timeline[left - 1] = percept * self.actions + action
        return self.model.draw(self.timeline + left - 1, &self.random)

    cdef uint32_t select(self, const Chance* chances, uint32_t visits) noexcept nogil:
        """UCB, starting from a random action so that ties fall evenly."""
        cdef uint32_t i, action, best = 0, first = random_below(&self.random, self.actions)
        cdef double score, highest = 0
        for i in range(self.actions):
            action = (first + i) % self.actions
            if not chances[action].visits:
                return action
            score = (chances[action].total / chances[action].visits
                     + self.bonus * sqrt(integer_log(visits) / chances[action].visits))
            if i == 0 or score > highest:
                best, highest = action, score
        return best

    cdef double search(self, uint32_t node, int left) noexcept nogil:
        """One simulation from a decision, with `left` steps to go. It adds at most one decision."""
        cdef Chance* chance = self.chances + <size_t>node * self.actions
        cdef uint32_t action = self.select(chance, self.decisions[node].visits)
        cdef uint32_t percept = self.imagine(self.decisions[node].percept, action, left)
        cdef double value = self.rewards[percept]
        chance += action
        cdef uint32_t child = chance.first_outcome
        if left > 1 and not self.endings[percept]:
            while child and self.decisions[child].percept != percept:
                child = self.decisions[child].sibling
            if child:
                value += self.discount * self.search(child, left - 1)
            else:
                chance.first_outcome = self.add_decision(percept, chance.first_outcome)
                value += self.discount * self.roll_out(percept, left - 1)
        chance.total += value
        chance.visits += 1
        self.decisions[node].visits += 1
        return value

    cdef double roll_out(self, uint32_t percept, int left) noexcept nogil:
        cdef double value = 0, weight = 1
        while left and not self.endings[percept]:
            percept = self.imagine(percept, random_below(&self.random, self.actions), left)
            value += weight * self.rewards[percept]
            weight, left = weight * self.discount, left - 1
        return value
