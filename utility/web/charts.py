"""A bar chart as SVG, for pages and PDFs alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django_stubs_ext import StrOrPromise

from utility import formats

_STRONG, _FAINT, _MARKED, _INK, _RULE = "#2f7f94", "#b9d7df", "#e0952c", "#55626b", "#dde3e7"
_BELOW, _ABOVE = 20, 18


@dataclass(frozen=True)
class Bar:
    label: str
    value: Decimal
    # Faint for an estimate; marked for the bar that the reader should look at.
    faint: bool = False
    marked: bool = False


def bar_chart(
    bars: Sequence[Bar], title: StrOrPromise, unit: StrOrPromise, width: int = 720, height: int = 200
) -> SafeString:
    """`title` is what a screen reader says. Bars may go below zero."""
    values = [Decimal(0), *(bar.value for bar in bars)]
    step = _round_step((max(values) - min(values)) / 4)
    ticks = range(_floor(min(values) / step), max(-_floor(-max(values) / step), 1) + 1)
    scale = (height - _BELOW - _ABOVE) / ((ticks[-1] - ticks[0]) * step)
    left = 12 + 6 * max(len(formats.number(tick * step)) for tick in ticks)
    slot = Decimal(width - left) / max(len(bars), 1)

    def level(value: Decimal) -> int:
        return round(_ABOVE + (ticks[-1] * step - value) * scale)

    grid = format_html_join(
        "",
        '<path d="M{0} {1}H{2}" stroke="{3}"/><text x="{4}" y="{5}" text-anchor="end">{6}</text>',
        (
            (
                left,
                level(tick * step),
                width,
                _RULE,
                left - 6,
                level(tick * step) + 4,
                formats.number(tick * step),
            )
            for tick in ticks
        ),
    )
    # Where labels would collide, only every second or third one is written.
    every = int(6 * max((len(bar.label) for bar in bars), default=0) / slot) + 1
    columns = format_html_join(
        "",
        '<rect x="{0}" y="{1}" width="{2}" height="{3}" rx="2" fill="{4}"><title>{5}</title></rect>'
        '<text x="{6}" y="{7}" text-anchor="middle">{8}</text>',
        (
            (
                round(left + slot * (index + Decimal("0.18"))),
                min(level(bar.value), level(Decimal(0))),
                max(round(slot * Decimal("0.64")), 1),
                abs(level(bar.value) - level(Decimal(0))),
                _MARKED if bar.marked else _FAINT if bar.faint else _STRONG,
                f"{bar.label}: {formats.number(bar.value, 0)} {unit}",
                round(left + slot * (index + Decimal("0.5"))),
                height - 4,
                "" if index % every else bar.label,
            )
            for index, bar in enumerate(bars)
        ),
    )
    return format_html(
        '<svg class="chart" viewBox="0 0 {} {}" role="img" aria-label="{}" font-size="11" fill="{}">'
        '<text x="0" y="9">{}</text>{}{}</svg>',
        width,
        height,
        title,
        _INK,
        unit,
        grid,
        columns,
    )


def _floor(value: Decimal) -> int:
    return int(value.to_integral_value("ROUND_FLOOR"))


def _round_step(least: Decimal) -> Decimal:
    """The first of 1, 2, 5, 10, 20 … that is at least this large."""
    power = Decimal(10) ** max(least.adjusted(), 0) if least else Decimal(1)
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
