"""One indexing scheme for the lags and leads of all variables."""

from __future__ import annotations

import numpy as np

from base_model.arrays import Floats, Integers

# (equation, variable) pairs: the equation's row holds that variable instead.
Holds = tuple[tuple[int, int], ...]


class Timing:
    """Lays out what one quarter's equations read as y = (state, current values, leads).

    The state holds every lag up to each variable's longest, first lags first; the leads likewise.
    """

    def __init__(self, size: int, variables: Integers, offsets: Integers) -> None:
        self.lags, self.leads = -int(offsets.min(initial=0)), int(offsets.max(initial=0))
        earliest, latest = np.zeros(size, int), np.zeros(size, int)
        np.minimum.at(earliest, variables, offsets)
        np.maximum.at(latest, variables, offsets)
        past = [
            (i, -lag) for lag in range(1, self.lags + 1) for i in np.flatnonzero(earliest <= -lag)
        ]
        future = [(i, lead) for i in range(size) for lead in range(1, latest[i] + 1)]
        layout = [*past, *((i, 0) for i in range(size)), *future]
        self.variables, self.offsets = np.array(layout).T
        self.width = len(layout)
        self.state = slice(0, len(past))
        self.current = slice(len(past), len(past) + size)
        self.future = slice(len(past) + size, self.width)
        self.state_size, self.future_size = len(past), len(future)

        self._column = np.zeros((size, self.lags + self.leads + 1), int)
        self._column[self.variables, self.offsets + self.lags] = np.arange(self.width)
        # Where y holds next quarter's state, and what were last quarter's leads.
        self.next_state = self.columns(self.variables[self.state], self.offsets[self.state] + 1)
        self.last_future = self.columns(self.variables[self.future], self.offsets[self.future] - 1)
        self._size = size
        # Where a row of `spans`, and where y, holds each of the kernel's references.
        self.references = (offsets + self.lags) * size + variables
        self.read = self.columns(variables, offsets)

    def columns(self, variables: Integers, offsets: Integers) -> Integers:
        return self._column[variables, offsets + self.lags]

    def cells(self, part: slice, row: int) -> tuple[Integers, Integers]:
        """Where a padded path holds `part` of y, for the quarter in row `row`."""
        return row + self.offsets[part], self.variables[part]

    def states(self, padded: Floats, row: int) -> Floats:
        """Of several padded paths, the state of the quarter in row `row`."""
        rows, variables = self.cells(self.state, row)
        return padded.reshape(len(padded), -1).take(rows * self._size + variables, axis=1)

    def collapse(self, jacobian: Floats, root: complex) -> Floats:
        """The equations by variable, for paths that change by the factor `root` each quarter."""
        collapsed = np.zeros((self._size, len(jacobian)), complex)
        np.add.at(collapsed, self.variables, (jacobian * complex(root) ** self.offsets).T)
        return collapsed.T

    def spans(self, padded: Floats) -> Floats:
        """A view with a row per quarter, from its longest lag to its longest lead."""
        padded, quarters = np.ascontiguousarray(padded), self.lags + 1 + self.leads
        shape = (len(padded) - quarters + 1, quarters * self._size)
        strides = (self._size * padded.itemsize, padded.itemsize)
        return np.ndarray(shape, padded.dtype, padded.data, strides=strides)
