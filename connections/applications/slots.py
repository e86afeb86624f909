from collections.abc import Iterator
from datetime import date

from django.db.models import Count, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.applications import facts, progress, queries
from connections.applications.models import APPROVAL_KIND, Application, Step
from connections.customers.models import Customer
from connections.service.models import ServiceConnection
from tariffs.rating.connection_fees.conditions import when_due
from utility.approvals.queries import approvals_of
from utility.staff.models import User
from utility.web.slots import Link, Panel, Section, Work, actions, add_to_menu, panel, todays_work

add_to_menu(Section.REGISTER, 31, _("Connection applications"), "applications:list", "file-signature")

_TO_DO = {
    Step.SUBMIT: _("Connection quotes to send for approval"),
    Step.INVOICE: _("Connection fees to invoice"),
    Step.WORK: _("Service connections ready for work"),
    Step.CONNECT: _("Service connections to connect"),
    Step.INSTALLATION: _("New service connections with no installation"),
}


@todays_work(50)
def _to_do(user: User, today: date) -> Iterator[Work]:
    by_step = queries.with_step(Application.objects.order_by()).values_list("step")  # type: ignore[misc]
    counts = dict(by_step.annotate(Count("pk")))
    for step, label in _TO_DO.items():
        if count := counts.get(step):
            yield Work(label, reverse("applications:list", query={"step": step}), count, icon="plug")


@actions("application", 10)
def _actions(application: Application, today: date) -> Iterator[Link]:
    def url(name: str) -> str:
        return reverse(f"applications:{name}", args=[application.pk])

    yield Link(_("Quote as PDF"), url("pdf"), icon="file-pdf")
    if application.is_editable:
        yield Link(_("Edit"), url("edit"), icon="pen")
    if application.is_open:
        yield Link(_("Call off"), url("call-off"))
    yield Link(_("History"), url("history"))


@panel("application", 10)
def _progress(application: Application, today: date) -> Panel:
    step = queries.step_of(application)
    now = queries.total_if_quoted_on(application, today) if application.is_editable else None
    context = {
        "application": application,
        "step": step,
        "milestones": progress.milestones(application, step),
        "next": sorted(progress.next_actions(application, step), key=lambda link: not link.primary),
        "approval": approvals_of(APPROVAL_KIND, application).first(),
        "payment_rule": when_due(application.quote.kind.payment),
        "total_today": now if now != application.total else None,
    }
    return Panel(_("Progress"), "connections/applications/progress.html", context)


@panel("application", 20)
def quote_panel(application: Application, today: date) -> Panel:
    return Panel(_("Quote"), "connections/applications/quote.html", {"quote": application.quote})


@panel("application", 10)
def details_panel(application: Application, today: date) -> Panel:
    context = {"application": application, "facts": list(facts.describe(application.quote))}
    return Panel(_("Application"), "connections/applications/details.html", context, side=True)


@panel("application", 30)
def _approvals(application: Application, today: date) -> Panel:
    context = {"approvals": approvals_of(APPROVAL_KIND, application)}
    return Panel(_("Approvals"), "utility/approvals/trail.html", context, side=True)


@actions("customer", 60)
def _apply(customer: Customer, today: date) -> Iterator[Link]:
    url = reverse("applications:create", query={"customer": customer.kennitala})
    yield Link(_("Apply for a service connection"), url)


@actions("connection", 5)
def _change(connection: ServiceConnection, today: date) -> Iterator[Link]:
    if not (connection.is_temporary or connection.removed_on):
        url = reverse("applications:create", query={"connection": connection.number})
        yield Link(_("Apply for a change"), url)


@panel("customer", 15)
def _of_customer(customer: Customer, today: date) -> Panel | None:
    return _listed(customer.connection_applications.all())


@panel("connection", 40)
def _of_connection(connection: ServiceConnection, today: date) -> Panel | None:
    return _listed(connection.applications.all())


def _listed(applications: QuerySet[Application]) -> Panel | None:
    rows = [(one, Step(one.step)) for one in queries.with_step(applications)]  # type: ignore[attr-defined]
    if not rows:
        return None
    return Panel(_("Connection applications"), "connections/applications/listed.html", {"rows": rows})
