"""Sets a tree up, and gives its estimators their first weights."""

from skipcts.engines._branches cimport set_up_branches
from skipcts.engines._recursion cimport NODES
from skipcts.engines.mixing._state cimport SELECTOR_VALUES
from skipcts.engines.mixing._tree_state cimport (MAX_TREE_SKIPS, OPINIONS, SHARED_SETS, SHARED_SIZE,
                                                 SLOT_STATES, WEIGHTS)


cdef Tree* new_tree(Arena arena, parents, bint switching, tuning) except NULL:
    """`parents` has those of nodes 1 to 7. A node's first child is its split; others are skips."""
    cdef Tree* tree = <Tree*>arena.allocate(sizeof(Tree))
    cdef int node, skip, i, count = OPINIONS * SLOT_STATES * NODES
    if len(parents) != NODES - 1 or len(parents) - len(set(parents)) > MAX_TREE_SKIPS:
        raise ValueError("the tree is invalid")
    tree.switching, tree.tuning = switching, tuning._asdict() | {"steps": tuning.steps()}
    set_up_branches(&tree.branches, parents, tuning)
    for node in range(NODES):
        for i in range(1, MAX_TREE_SKIPS + 1):
            if tree.branches.has_child[i][node]:
                skip = tree.branches.children[i][node]
                tree.skip_nodes[tree.skips], tree.is_skip[tree.skips][skip] = skip, ~0u
                tree.skips += 1

    tree.by_state = <float*>arena.allocate(count * (WEIGHTS + 1) * sizeof(float))
    cdef float inherited = tuning.start[0], own = tuning.start[1]
    for i in range(count):
        tree.by_state[(WEIGHTS + 1) * i] = 1 if i // NODES % SLOT_STATES == 1 else inherited
        tree.by_state[(WEIGHTS + 1) * i + 1] = own
    for i in range(SHARED_SETS):
        tree.shared[i] = <float*>arena.allocate(SELECTOR_VALUES * SHARED_SIZE * sizeof(float))
    return tree
