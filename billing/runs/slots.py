from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils import dateformat
from django.utils.translation import gettext_lazy as _

from billing.runs.models import Run
from billing.runs.queries import left_over, month_to_bill
from utility import formats
from utility.periods import add_months
from utility.staff.models import User
from utility.web.charts import Bar, bar_chart
from utility.web.slots import Link, Panel, Section, Work, add_to_menu, panel, todays_work

add_to_menu(Section.BILLING, 10, _("Month end"), "runs:list", "calendar-check")
add_to_menu(Section.BILLING, 20, _("Held bills"), "runs:left-over", "circle-pause")


@todays_work(30)
def _month_end(user: User, today: date) -> Iterator[Work]:
    for run in Run.objects.exclude(state=Run.State.FINISHED):
        yield Work(str(run), run.get_absolute_url(), detail=run.get_state_display(), icon="spinner")
    if month := month_to_bill(today):
        label = _("Bill %(month)s") % {"month": formats.month(month)}
        url = reverse("runs:create" if user.can_edit else "runs:list")
        yield Work(label, url, detail=_("Month end has not been run."), icon="calendar-check", urgent=True)
    if count := left_over().count():
        yield Work(
            _("Bills held or not worked out"),
            reverse("runs:left-over"),
            count,
            icon="circle-pause",
            urgent=True,
        )


@panel("home", 10)
def _billed_by_month(record: None, today: date) -> Panel | None:
    runs = Run.objects.filter(is_trial=False, month__gte=add_months(today, -13))
    months = runs.order_by("month").values_list("month", "total")
    if not (bars := [Bar(dateformat.format(month, "b y"), total / 1000) for month, total in months]):
        return None
    title = _("Billed at month end")
    context = {"chart": bar_chart(bars, title, _("thousand kr."))}
    return Panel(
        title, "utility/web/chart_panel.html", context, links=[Link(_("Show all"), reverse("runs:list"))]
    )
