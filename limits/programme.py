"""What a bylaw asks for besides limits: how often things fall due, and how long a permit runs."""

from datetime import date
from typing import Annotated

from pydantic import Field

from lab.common.periods import Period
from lab.common.rule_fields import Words
from lab.common.rule_files import Rule

_Months = Annotated[int, Field(gt=0, le=120)]


class Programme(Rule):
    """Each figure is optional. The months are the longest that may pass between two."""

    section: Words
    report_months: _Months | None = None
    inspection_months: _Months | None = None
    sampling_months: _Months | None = None
    maintenance_months: _Months | None = None
    permit_years: Annotated[int, Field(gt=0, le=100)] | None = None
    repeat_days: Annotated[int, Field(gt=0, le=3650)] | None = None
    """From learning of a violation in a customer's own sample until repeat results are due."""

    @property
    def months(self) -> dict[str, int]:
        """By kind of duty, where the bylaw gives any."""
        given = {
            "report": self.report_months,
            "inspection": self.inspection_months,
            "sampling": self.sampling_months,
            "maintenance": self.maintenance_months,
        }
        return {kind: months for kind, months in given.items() if months}

    def latest_end(self, start: date) -> date | None:
        """The last day to which a permit may run.

        >>> Programme(section="s.1", permit_years=5).latest_end(date(2025, 7, 1))
        datetime.date(2030, 6, 30)
        """
        return Period.months_from(start, 12 * self.permit_years).end if self.permit_years else None
