"""What every figure of a report must satisfy."""

import numpy as np


def empty_panels(figure):
    """The titles of the panels that show no data, or nothing but zeros along one axis."""
    return [
        axes.get_title() or axes.get_xlabel() or axes.get_ylabel()
        for axes in figure.axes
        if axes.axison and not _shows_data(axes)
    ]


def _shows_data(axes):
    if axes.images or any(len(shapes.get_paths()) for shapes in axes.collections):
        return True
    if any(np.ptp(patch.get_verts(), axis=0).all() for patch in axes.patches):
        return True
    # Limits and other marks span the panel, so they are not drawn in the data's own coordinates.
    lines = [line.get_xydata() for line in axes.lines if line.get_transform() is axes.transData]
    points = np.vstack([np.empty((0, 2)), *lines])
    return points[np.isfinite(points).all(axis=1)].any(axis=0).all()
