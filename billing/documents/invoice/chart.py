"""The past year's use. One path draws all the bars of a colour, because SVG elements are slow."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.utils import dateformat

from billing.invoices.details import CHART_MONTHS
from utility import formats
from utility.pdf.rows import Column, Ruler
from utility.periods import add_months

# In millimetres, as in invoice.css and the template's viewBox.
_WIDTH, _HEIGHT = 96, 23
_STEP = _WIDTH / CHART_MONTHS
_BAR = _STEP * 0.7
_LABELS = Ruler([Column(_STEP * (place + 0.5), "centre") for place in range(CHART_MONTHS)], points=6.5)
_MOST_KWH_THAT_FIT = 99_999


@dataclass(frozen=True)
class Chart:
    measured: str
    estimated: str
    labels: str
    unit: str


def use_chart(use: Sequence[tuple[str, str, bool]]) -> Chart | None:
    months = [(date.fromisoformat(month), int(kwh), is_estimated) for month, kwh, is_estimated in use]
    if (most := max((kwh for _month, kwh, _is_estimated in months), default=0)) <= 0:
        return None
    # A new customer's chart is as wide as any other, and empty before they came.
    earlier = [add_months(months[0][0], back) for back in range(len(months) - CHART_MONTHS, 0)]
    paths = {False: "", True: ""}
    for place, (_month, kwh, is_estimated) in enumerate(months, len(earlier)):
        left, height = _STEP * place + (_STEP - _BAR) / 2, _HEIGHT * kwh / most
        paths[is_estimated] += f"M{left:.2f} {_HEIGHT}v{-height:.2f}h{_BAR:.2f}V{_HEIGHT}z"
    unit, size = ("MWh", 1000) if most > _MOST_KWH_THAT_FIT else ("kWh", 1)
    names = [dateformat.format(month, "b") for month in (*earlier, *(one[0] for one in months))]
    figures = [""] * len(earlier) + [formats.number(round(one[1] / size)) for one in months]
    labels = f"{_LABELS.row('', *names)}\n{_LABELS.row('', *figures)}"
    return Chart(paths[False], paths[True], labels, unit)
