"""The control problem's closed form, clip(w + lambda t), by bisection. It uses no OSQP."""

import numpy as np


def best_weights(configured, lower, upper, targets, needed):
    """The nearest weights within bounds whose dot product with `targets` is `needed`."""
    w, low, high, t = (
        np.array(v, dtype=np.longdouble) for v in (configured, lower, upper, targets)
    )
    left, right = np.longdouble(-1e12), np.longdouble(1e12)
    for _ in range(130):
        middle = (left + right) / 2
        if np.clip(w + middle * t, low, high) @ t < needed:
            left = middle
        else:
            right = middle
    return np.clip(w + right * t, low, high).astype(float)


def best_matrix(swarm, alpha, targets):
    """The whole new W, under the swarm-wide bounds."""
    stored, result = swarm.weights.tocsc(), np.zeros(swarm.weights.shape)
    for i, target in enumerate(targets):
        entries = slice(stored.indptr[i], stored.indptr[i + 1])
        givers = stored.indices[entries]
        bounds = (np.full(len(givers), bound) for bound in swarm.control.default_bounds)
        needed = (target - swarm.z[i]) / alpha
        result[givers, i] = best_weights(stored.data[entries], *bounds, targets[givers], needed)
    return result


def matrix_of(control, swarm):
    return np.array([[control.weights[i].get(j, 0) for j in swarm.names] for i in swarm.names])


def huber(points, influence, far):
    """The least of the Huber cost, by nested bisection of its slope. It takes one or two parts."""
    points, influence = np.array(points, dtype=np.longdouble), np.array(influence)

    def slope(x):
        ways = np.array(x) - points
        return influence * far / np.maximum(np.sqrt((ways**2).sum(axis=1)), far) @ ways

    def least(fixed):
        part = len(fixed)
        if part == points.shape[1]:
            return fixed
        low, high = points[:, part].min(), points[:, part].max()
        while True:
            x = least([*fixed, (low + high) / 2])
            if high - low <= 1e-13 * max(abs(low), abs(high), far):
                return x
            low, high = (x[part], high) if slope(x)[part] < 0 else (low, x[part])

    return np.array(least([]), dtype=float)


def agreed(swarm):
    """Each robot's x in a swarm with inputs and a fixed alpha, with no use of the package's own."""
    step = swarm.settings.alpha * swarm.weights.toarray().T
    c = np.linalg.solve(np.identity(len(step)) - step, swarm.z)
    x, first = np.full(swarm.x0.shape, np.nan), 0
    for one in swarm.settings.inputs:
        parts = slice(first, first := first + one.size)
        values = swarm.x0[:, parts]
        valid = ((values >= (one.min or -1e30)) & (values <= (one.max or 1e30))).all(axis=1)
        points = np.column_stack([np.cos(values), np.sin(values)]) if one.angle else values
        for group in set(swarm.group_of):
            if not (rows := (swarm.group_of == group) & valid & (c > 1e-12)).any():
                continue
            answer = c[rows] @ points[rows] / c[rows].sum()
            if one.outlier_distance:
                answer = huber(points[rows], c[rows], one.outlier_distance)
            x[swarm.group_of == group, parts] = np.arctan2(*answer[::-1]) if one.angle else answer
    return x
