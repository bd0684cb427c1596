"""Lays a tree out in lanes."""

from skipcts.engines._recursion cimport JUMPS, LEAST_REACH_BITS, NODES


cdef int set_up_branches(Branches* branches, parents, tuning) except -1:
    """`parents` has those of the nodes after the root."""
    cdef int node, i
    if len(parents) >= NODES or not all([0 <= each <= node for node, each in enumerate(parents)]):
        raise ValueError("the tree is invalid")
    for node in range(NODES):
        branches.priors[node] = branches.per_choice[node] = 1
    lines = [[0]]  # from each node up to the root
    for node, parent in enumerate(parents, 1):
        lines.append([node, *lines[parent]])
    for node, line in enumerate(lines):
        for i in range(JUMPS):
            if 1 << i < len(line):
                branches.jumps[i][node], branches.can_jump[i][node] = line[1 << i], ~0u
        for i in line:
            branches.lineage[node][i] = 1
        children = [child for child, parent in enumerate(parents, 1) if parent == node]
        set_children(branches, node, children, tuning)
    return 0


cdef int set_children(Branches* branches, int node, list children, tuning) except -1:
    cdef int place, child
    branches.most_children = max(branches.most_children, len(children))
    for place, child in enumerate(children):
        branches.children[place][node], branches.has_child[place][node] = child, ~0u
        branches.places[child], branches.per_choice[child] = place, 1.0 / len(children)
        if place == 0:
            branches.priors[child] = tuning.split_ratio
        else:
            branches.priors[child] = tuning.skip_ratio / (len(children) - 1)
    return 0


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"LEAST_REACH_BITS": LEAST_REACH_BITS}
