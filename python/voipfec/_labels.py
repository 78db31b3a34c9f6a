# SPDX-License-Identifier: GPL-2.0-only
"""Keeps the labels of a network's drawing off each other and off its nodes."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

# Offsets from a node in points, each with its alignment, in the order of preference.
_SIDES = (
    ((0, 6), "center", "bottom"),
    ((0, -6), "center", "top"),
    ((6, 0), "left", "center"),
    ((-6, 0), "right", "center"),
)
_NODE_RADIUS_PT = 3


def _move(name: Annotation, side: int) -> Bbox:
    offset, across, down = _SIDES[side]
    name.set(position=offset, horizontalalignment=across, verticalalignment=down)
    return name.get_window_extent()


def untangle(figure: Figure, names: Sequence[Annotation], values: Sequence[Annotation]) -> None:
    """Puts each node's name on its emptiest side, and removes the links' values that lack room."""
    if not names and not values:  # A large network has none, and is slow to draw.
        return
    for label in (*names, *values):
        label.set_in_layout(False)  # Or moving them would move the drawing.
    figure.draw_without_rendering()
    radius = _NODE_RADIUS_PT * figure.dpi / 72
    nodes = (figure.axes[0].transData.transform(name.xy) for name in names)
    taken = [Bbox([node - radius, node + radius]) for node in nodes]
    for name in names:
        crowds = [_move(name, side).count_overlaps(taken) for side in range(len(_SIDES))]
        taken.append(_move(name, crowds.index(min(crowds))))
    for value in values:
        if (box := value.get_window_extent()).count_overlaps(taken):
            value.remove()
        else:
            taken.append(box)
