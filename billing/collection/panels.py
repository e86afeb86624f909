"""What the pages show of a case."""

from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from billing.collection.cases import Case
from billing.collection.loading import case_of
from billing.collection.models import Closing, Plan
from billing.collection.pauses import invoices_for_plan
from billing.collection.steps import steps_for
from connections.customers.models import Customer
from tariffs.price_lists.queries import price_book
from utility.money import ZERO
from utility.web.pages import link_to
from utility.web.slots import Link, Panel

_LATEST = 6


def customer_panel(customer: Customer, today: date) -> Panel | None:
    case = case_of(customer.pk, today)
    context = {
        "case": case,
        "steps": steps_for(case, price_book()),
        "closings": case.closings[:_LATEST],
        "plans": list(case.plans)[::-1][:1],
        "letters": list(case.letters)[::-1][:_LATEST],
    }
    if not (context["steps"] or case.letters or case.holds or case.plans or case.closings):
        return None
    links = list(ways_to_pause(case))
    if len(case.letters) > _LATEST:
        links.append(Link(_("Show all"), reverse("collection:letters", query={"q": customer.kennitala})))
    return Panel(_("Collection"), "billing/collection/of_customer.html", context, links=links)


def ways_to_pause(case: Case) -> list[Link]:
    links = [Link(_("Hold collection"), reverse("collection:place-hold", args=[case.customer.pk]))]
    if not case.plan and invoices_for_plan(case):
        links.append(
            Link(_("Agree a payment plan"), reverse("collection:agree-plan", args=[case.customer.pk]))
        )
    return links


def closing_panels(closing: Closing, today: date) -> list[Panel]:
    case = case_of(closing.customer_id, today)
    context: dict[str, object] = {"closing": closing}
    if closing.state in Closing.PENDING:
        context["obstacle"] = case.why_cancel(closing)
    elif closing.state == Closing.State.CLOSED:
        context["obstacle"] = case.why_stay_closed(closing)
    panels = [Panel(_("Closing order"), "billing/collection/closing.html", context)]
    demanded = {closing.reopening_fee_id}.union(
        *(
            ids
            for one, ids in case.letters.items()
            if one.pk == closing.notice_id or one.closing_id == closing.pk
        )
    )
    if items := [item for item in case.items if item.invoice_id and item.invoice_id in demanded]:
        unpaid = {"items": items, "total": sum(item.amount for item in items)}
        links = ways_to_pause(case) if closing.notice_id else []
        panels.append(Panel(_("Unpaid now"), "billing/collection/unpaid.html", unpaid, links=links))
    if letters := list(case.letters)[::-1][:_LATEST]:
        panels.append(Panel(_("Letters"), "billing/collection/letters.html", {"letters": letters}))
    if notes := list(closing.customer.notes.all()[:3]):
        links = [link_to(closing.customer)]
        panels.append(Panel(_("Notes"), "billing/collection/notes.html", {"notes": notes}, True, links))
    return panels


def instalments_panel(plan: Plan, today: date) -> Panel:
    rows, paid = [], case_of(plan.customer_id, today).paid_on(plan)
    for instalment in plan.instalments.all():
        share = max(min(paid, instalment.amount), ZERO)
        rows.append((instalment, share, share < instalment.amount and instalment.due < today))
        paid -= share
    return Panel(_("Instalments"), "billing/collection/instalments.html", {"rows": rows, "plan": plan})
