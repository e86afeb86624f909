from decimal import Decimal

from billing.reports.views import _largest
from utility.web.charts import Bar


def test_small_tariffs_share_a_bar_so_that_every_bar_keeps_its_label():
    bars = _largest([Bar(f"T{size}", Decimal(size)) for size in range(1, 11)])
    assert [bar.value for bar in bars] == [10, 9, 8, 7, 6, 5, 4, 3 + 2 + 1]
    assert (bars[0].label, bars[-1].faint) == ("T10", True)
