"""What the person is doing now, given the scores so far: a hidden Markov model."""

import numpy as np

from acquisition.arrays import FloatArray
from calibration.scores import ScoreModel

STRENGTHS = np.array([0.4, 0.7, 1.0, 1.3])
"""How large today's response may be, against the calibration's."""
STRENGTH_PRIOR = np.array([0.1, 0.25, 0.45, 0.2])

_COME_BACK = 1 / 1000
"""The chance, at each flash, that a resting person starts to attend."""
_FIRST_FLASH = 0.5
"""The first flash after a pause is a surprise: it evokes this much of a response in any cell."""
_BASELINE_VARIANCE = 0.02
"""Of the mean score from one selection to the next."""
_BASELINE_FLASHES = 120
"""How many flashes the running mean remembers."""
_RESTLESS_VARIANCE = 2.0
"""Of the scores of a person who fidgets or is being attended to, against the usual."""
_UNSETTLING = 0.02
"""The chance, at each flash, that a rest begins anew as calm or as restless."""


class Posterior:
    """The states are rest, and each cell at each strength of response.

    A resting person may start to attend at any flash. So evidence against a cell fades, and ten
    minutes of rest weigh no more than one. Evidence for a cell is undone by its next flashes if
    the person has looked away. With `resting` at 0 the person attends throughout.

    A cell is judged by how its flashes stand out from the running mean of all flashes. That mean
    moves between days, and between attention and rest, and would otherwise favour every cell.
    """

    def __init__(
        self,
        scores: ScoreModel,
        prior: FloatArray,
        strengths: FloatArray,
        resting: float,
        restless: float = 0.0,
    ) -> None:
        """`restless` is the share of rests whose scores are noisier than those before them."""
        self.resting = resting
        self._restless = self._usually_restless = restless
        self._separation = scores.separation
        self._distances = STRENGTHS * scores.separation
        self._start = np.outer(prior, strengths)
        self._attending = self._start * (1 - resting)
        self._flashes = 0.0
        self._mean_deviation = 0.0
        self._mean_sizes = np.zeros(len(prior))

    @property
    def cells(self) -> FloatArray:
        """Each cell's probability; with `resting` they add up to 1."""
        return np.asarray(self._attending.sum(axis=1))

    def strengths(self, cell: int) -> FloatArray:
        """The probability of each of `STRENGTHS`, if the person attends to `cell`."""
        return np.asarray(self._attending[cell] / self._attending[cell].sum())

    def open(self, lit_share: float, sizes: FloatArray, deviation: float, variance: float) -> float:
        """As `update`, for the first flash, which lights this share of the cells."""
        self._mean_sizes += lit_share
        self._mean_deviation = self._separation * lit_share
        # How much of that mean stays at rest depends on how far the responses overlap.
        self._flashes = 1 / (_BASELINE_VARIANCE + (self._mean_deviation / 2) ** 2)
        deviation -= _FIRST_FLASH * self._separation
        return self.update(sizes * (1 - _FIRST_FLASH), deviation, variance)

    def update(self, sizes: FloatArray, deviation: float, variance: float) -> float:
        """Take in a flash whose score lay `deviation` above the non-targets'.

        Both that and today's noise `variance` are in the calibration's standard deviations.
        `sizes` are the responses that it would draw, one for each cell that might be attended to.
        Returns the expected square of what the person's state does not explain.
        """
        # Rest gives up nothing for this, or time alone would compound into near certainty.
        self._attending += self.resting * _COME_BACK * self._start
        self._flashes = min(self._flashes + 1, _BASELINE_FLASHES)
        gain = 1 / self._flashes
        excess, excess_sizes = deviation - self._mean_deviation, sizes - self._mean_sizes
        self._mean_deviation += gain * excess
        self._mean_sizes += gain * excess_sizes
        expected = excess_sizes[:, None] * self._distances
        explained = expected * (2 * excess - expected) * (1 - gain)
        self._attending *= np.exp((explained / (2 * variance)).clip(-30, 30))
        # A state at exactly 0 could never come back.
        np.maximum(self._attending, 1e-200, out=self._attending)
        self.resting *= self._against_calm(excess**2 * (1 - gain) / variance)
        total = float(self._attending.sum()) + self.resting
        self._attending /= total
        self.resting /= total
        return excess**2 * (1 - gain) - float((self._attending * explained).sum())

    def _against_calm(self, squared: float) -> float:
        """How much better rest of either kind explains a score than calm rest does."""
        fit = np.exp(min(squared / 2 * (1 - 1 / _RESTLESS_VARIANCE), 30)) / _RESTLESS_VARIANCE**0.5
        either = 1 + self._restless * (fit - 1)
        self._restless *= fit / either
        self._restless += _UNSETTLING * (self._usually_restless - self._restless)
        return float(either)
