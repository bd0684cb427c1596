"""Lays a tree out in lanes, and gives its estimators their first weights."""

from skipcts.engines.mixing._recursion cimport LEAST_REACH_BITS
from skipcts.engines.mixing._state cimport SELECTOR_VALUES
from skipcts.engines.mixing._tree_state cimport (JUMPS, MAX_TREE_SKIPS, NODES, OPINIONS,
                                                 SHARED_SETS, SHARED_SIZE, SLOT_STATES, WEIGHTS)


cdef Tree* new_tree(Arena arena, parents, bint switching, tuning) except NULL:
    """`parents` has those of nodes 1 to 7. A node's first child is its split; others are skips."""
    cdef Tree* tree = <Tree*>arena.allocate(sizeof(Tree))
    cdef int node, i, count = OPINIONS * SLOT_STATES * NODES
    if (len(parents) != NODES - 1 or len(parents) - len(set(parents)) > MAX_TREE_SKIPS
            or not all([0 <= parent <= node for node, parent in enumerate(parents)])):
        raise ValueError("the tree is invalid")
    tree.switching, tree.tuning = switching, tuning._asdict() | {"steps": tuning.steps()}
    lines = [[0]]  # from each node up to the root
    for node, parent in enumerate(parents, 1):
        lines.append([node, *lines[parent]])
    for node, line in enumerate(lines):
        for i in range(JUMPS):
            if 1 << i < len(line):
                tree.jumps[i][node], tree.can_jump[i][node] = line[1 << i], ~0u
        for i in line:
            tree.lineage[node][i] = 1
        set_children(tree, node, [i + 1 for i in range(NODES - 1) if parents[i] == node], tuning)
    tree.priors[0] = tree.per_choice[0] = 1

    tree.by_state = <float*>arena.allocate(count * (WEIGHTS + 1) * sizeof(float))
    cdef float inherited = tuning.start[0], own = tuning.start[1]
    for i in range(count):
        tree.by_state[(WEIGHTS + 1) * i] = 1 if i // NODES % SLOT_STATES == 1 else inherited
        tree.by_state[(WEIGHTS + 1) * i + 1] = own
    for i in range(SHARED_SETS):
        tree.shared[i] = <float*>arena.allocate(SELECTOR_VALUES * SHARED_SIZE * sizeof(float))
    return tree


cdef int set_children(Tree* tree, int node, list children, tuning) except -1:
    cdef int i, child
    tree.most_children = max(tree.most_children, len(children))
    for i, child in enumerate(children):
        tree.children[i][node], tree.has_child[i][node] = child, ~0u
        tree.per_choice[child] = 1.0 / len(children)
        tree.priors[child] = tuning.skip_ratio / (len(children) - 1) if i else tuning.split_ratio
        if i:
            tree.skip_nodes[tree.skips], tree.is_skip[tree.skips][child] = child, ~0u
            tree.skips += 1
    return 0


# No small file reaches these, so a test holds them to their released values.
GUARDS = {"LEAST_REACH_BITS": LEAST_REACH_BITS}
