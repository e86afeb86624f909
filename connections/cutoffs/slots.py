from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.agreements.models import Undertaking
from connections.cutoffs.models import Cutoff
from utility.periods import ONE_DAY
from utility.staff.models import User
from utility.web.slots import Link, Panel, Section, Work, actions, add_to_menu, panel, todays_work

_MOST_SHOWN = 30

add_to_menu(Section.READINGS, 60, _("Cut-offs"), "cutoffs:list", "power-off")


@todays_work(47)
def _breaches(user: User, today: date) -> Iterator[Work]:
    if count := Cutoff.objects.filter(state=Cutoff.State.BREACH).count():
        url = reverse("cutoffs:list", query={"state": Cutoff.State.BREACH})
        yield Work(_("Cut-offs that breach their limits"), url, count, icon="power-off")


@actions("cutoff", 10)
def _steps(cutoff: Cutoff, today: date) -> Iterator[Link]:
    if cutoff.state == Cutoff.State.BREACH:
        yield Link(_("Mark as dealt with"), reverse("cutoffs:review", args=[cutoff.pk]), primary=True)
    yield Link(_("Remove"), reverse("cutoffs:remove", args=[cutoff.pk]))
    yield Link(_("History"), reverse("cutoffs:history", args=[cutoff.pk]))


@panel("cutoff", 10)
def _details(cutoff: Cutoff, today: date) -> Panel:
    members = cutoff.group.installations
    breaches = [
        (one["message"], members.filter(pk__in=one["installations"][:_MOST_SHOWN]), len(one["installations"]))
        for one in cutoff.breaches
    ]
    context = {"cutoff": cutoff, "breaches": breaches, "members": members.all()[:_MOST_SHOWN]}
    return Panel(_("Cut-off"), "connections/cutoffs/details.html", context)


@panel("agreement", 40)
@panel("contract", 40)
def _under_it(record: Undertaking, today: date) -> Panel | None:
    own = Cutoff.objects.filter(group__installations=record.installation_id, start__date__gte=record.start)
    latest = list(own.filter(start__date__lt=min(record.stops, today + ONE_DAY))[:10])
    if record.state != record.State.APPROVED or not latest:
        return None
    rows = [
        (
            cutoff,
            [one["message"] for one in cutoff.breaches if record.installation_id in one["installations"]],
        )
        for cutoff in latest
    ]
    more = Link(_("All"), reverse("cutoffs:list", query={"installation": record.installation.number}))
    return Panel(_("Latest cut-offs"), "connections/cutoffs/latest.html", {"rows": rows}, links=[more])
