"""Read back what a plot shows."""

import numpy as np


def line(ax, label):
    """The x and the y of the line with this label."""
    [found] = (each for each in ax.lines if each.get_label() == label)
    return tuple(np.array(values) for values in found.get_data())


def band(ax, sigmas, x):
    """The lower and the upper edge of an expected band at one of its x."""
    [found] = (each for each in ax.collections if each.get_label() == f"expected ± {sigmas}$σ$")
    points = np.concatenate([path.vertices for path in found.get_paths()])
    edges = points[points[:, 0] == x, 1]
    return edges.min(), edges.max()
