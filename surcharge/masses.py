"""The mass of each analyte that a bill's means and volumes stand for."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from lab.common.periods import Period
from lab.units import Dimension
from surcharge.stretches import Stretch, assess
from surcharge.strongest import with_strongest


def kilograms_discharged(period: Period, stretches: Sequence[Stretch]) -> dict[str, Fraction]:
    """The whole load, below the threshold too. An analyte without a mean has none."""
    kilograms: dict[str, Fraction] = defaultdict(Fraction)
    for stretch in stretches:
        assessment = with_strongest(assess(stretch, period, full=False))
        for discharge in assessment.charged:
            flow = discharge.sewer.flow
            volume = (assessment.volume.cubic_metres or 0) if flow is None else flow
            for mean in discharge.means.values():
                if mean.value is not None and mean.unit == Dimension.CONCENTRATION:
                    kilograms[mean.analyte] += mean.value * volume / 1000
    return dict(kilograms)
