"""The inner loop of a rounded trellis's statistics: groups of sequences, one stage on."""

import numpy as np

# A cut group with a smaller share of all sequences counts as a whole one. A stage starts at most one for
# each node. So with 2**8 nodes in each of 2**14 stages, under 2**-48 of all sequences are counted amiss.
cdef double NEGLIGIBLE = 2.0**-70


def follow(
    const Py_ssize_t[::1] nodes, const double[::1] parts, const double[::1] shares,
    const Py_ssize_t[:, ::1] children, const double[:, ::1] sizes, double[::1] totals,
):
    """A group is the first `part` of the sequences of its `node`, and has a `share` of all sequences.

    By node and edge, `children` number the next stage's nodes, and `sizes` are their counts over the node's.
    This adds the share that takes each edge to `totals`, and returns the next stage's groups. Those that fill
    their node merge. Each group also leaves at most one that is cut short, which shrinks at each stage until
    it no longer shows.
    """
    cdef Py_ssize_t count = np.max(children) + 1, found = 0, group, node, edge, child
    cdef Py_ssize_t[::1] next_nodes = np.empty(count + nodes.shape[0], np.intp)
    cdef double[:, ::1] values = np.zeros((3, count + nodes.shape[0]))
    cdef double[::1] next_parts = values[0], next_shares = values[1], whole = values[2]
    cdef double left, density, kept
    for group in range(nodes.shape[0]):
        node, left, density = nodes[group], parts[group], shares[group] / parts[group]
        for edge in range(sizes.shape[1]):
            child, kept = children[node, edge], min(left, sizes[node, edge])
            totals[edge] += kept * density
            if kept < sizes[node, edge] and kept * density > NEGLIGIBLE:
                next_nodes[found], next_parts[found] = child, kept / sizes[node, edge]
                next_shares[found] = kept * density
                found += 1
            else:
                whole[child] += kept * density
            left -= kept
            if not left:
                break
    for child in range(count):
        if whole[child]:
            next_nodes[found], next_parts[found], next_shares[found] = child, 1, whole[child]
            found += 1
    return next_nodes.base[:found], values.base[0, :found], values.base[1, :found]
