from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.advice.queries import advice_for, waiting_moves
from connections.installations.models import Installation
from utility.messages import Refusal
from utility.staff.models import User
from utility.web.slots import Link, Panel, Section, Work, add_to_menu, panel, todays_work

add_to_menu(Section.PRICES, 60, _("Tariff moves"), "advice:moves", "right-left")


@todays_work(60)
def _moves_to_confirm(user: User, today: date) -> Iterator[Work]:
    if count := waiting_moves().count():
        yield Work(_("Tariff moves to confirm"), reverse("advice:moves"), count, icon="right-left")


@panel("installation", 22)
def _advice(installation: Installation, today: date) -> Panel:
    context = {"move": waiting_moves().filter(tenancy__installation=installation).first()}
    template, compare = "billing/advice/panel.html", reverse("advice:installation", args=[installation.pk])
    try:
        advice = advice_for(installation, today)
    except Refusal as refusal:
        return Panel(_("Tariff advice"), template, {**context, "obstacle": refusal.message}, side=True)
    links = [Link(_("Compare"), compare)] if advice.others else []
    return Panel(_("Tariff advice"), template, {**context, "advice": advice}, side=True, links=links)
