# The two ways in which a step is predicted: by a sum of all the lines, or by a context tree.

from skipcts.engines.pages._state cimport Shape, State, Step
from skipcts.engines.pages._step cimport learn_sum, predict_sum
from skipcts.engines.pages._tree cimport learn_tree, predict_tree


cdef inline void predict(State* state, const Step* step, Shape shape) noexcept nogil:
    if shape.tree:
        predict_tree(state, step, shape)
    else:
        predict_sum(state, step, shape)


cdef inline void learn(State* state, const Step* step, Shape shape) noexcept nogil:
    if step.width >= state.kind.tuning.settled:
        return
    if shape.tree:
        learn_tree(state, step, shape)
    else:
        learn_sum(state, step, shape)
