"""Runs a model for each pixel of a frame."""

from libc.math cimport log2
from libc.stdint cimport uint32_t

from skipcts.models.symbols._core cimport Core


def run(list models not None, const uint32_t[:, ::1] frame not None, bint learn, bint recode):
    """The frame's log2 probability, and with `recode` what one update would make it."""
    cdef uint32_t context[4]
    cdef double before = 0, after = 0
    cdef Py_ssize_t y, x, width = frame.shape[1]
    cdef uint32_t pixel
    cdef Core model
    if len(models) != frame.shape[0] * width:
        raise ValueError("the frame does not fit the models")
    for y in range(frame.shape[0]):
        for x in range(width):
            model, pixel = models[y * width + x], frame[y, x]
            if model is None or model.depth != 4 or pixel >= model.alphabet:
                raise ValueError("the frame does not fit the models")
            context[0] = frame[y, x - 1] if x else 0
            context[1] = frame[y - 1, x] if y else 0
            context[2] = frame[y - 1, x - 1] if y and x else 0
            context[3] = frame[y - 1, x + 1] if y and x + 1 < width else 0
            if recode:
                after += log2(model.recoding(context, pixel))
            before += log2(model.learn(context, pixel) if learn
                           else model.probability(context, pixel))
    return before, after


def copy_steps(list models not None):
    """Give every model the first one's count of steps."""
    for model in models:
        (<Core?>model).steps = models[0].steps
