from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from connections.agreements import queries, subsidies
from connections.agreements.cover import needed_by
from connections.agreements.guidance import first_lack
from connections.agreements.kinds import kind_of
from connections.agreements.models import Agreement, Undertaking
from connections.installations.models import Installation
from tariffs.price_lists.queries import known_tariffs, price_book
from utility.approvals.queries import approvals_of
from utility.staff.models import User
from utility.web.slots import Link, Panel, Section, Work, actions, add_to_menu, panel, todays_work

add_to_menu(Section.REGISTER, 50, _("Interruptible supply"), "agreements:list", "temperature-half")


@todays_work(45)
def _unfinished(user: User, today: date) -> Iterator[Work]:
    for model in queries.undertaking_models().values() if user.can_edit else ():
        name, detail = f"{model._meta.app_label}:list", model.PLURAL
        if count := model.objects.filter(state=model.State.DRAFT, authors=user).count():
            url = reverse(name, query={"state": "draft"})
            yield Work(_("Your drafts that are not sent for approval"), url, count, detail, "file-signature")
        if count := model.objects.exclude(rework_from=None).count():
            url = reverse(name, query={"only": "rework"})
            yield Work(_("Bills to work out again"), url, count, detail, "rotate-left")


@panel("installation", 21)
def _of_installation(installation: Installation, today: date) -> Panel:
    book, terms = price_book(), queries.stored_terms(installation, today)
    found = sorted(
        queries.undertakings_of(installation), key=lambda one: (one.start, one.number), reverse=True
    )
    context: dict[str, object] = {"rows": [(one, *one.standing_on(today)) for one in found]}
    if lack := first_lack(installation, today):
        context["remedy"], context["lack"] = lack
    links = [Link(_("New contract"), reverse("contracts:create", args=[installation.pk]))]
    if any(
        Agreement.NEED in needed_by(book, terms.schedule, code)
        for code in known_tariffs(book, terms.schedule)
    ):
        links.insert(
            0, Link(_("Apply for interruptible supply"), reverse("agreements:create", args=[installation.pk]))
        )
    context["links"] = links
    return Panel(
        _("Agreements and contracts"), "connections/agreements/of_installation.html", context, side=True
    )


@panel("installation", 21)
def _subsidy(installation: Installation, today: date) -> Panel | None:
    found = subsidies.subsidies_of(installation)
    days = [today, *installation.terms.filter(start__gt=today).values_list("start", flat=True)]
    if not (
        found or any(subsidies.can_be_subsidised(queries.stored_terms(installation, day)) for day in days)
    ):
        return None
    links = [Link(_("Record"), reverse("agreements:grant-subsidy", args=[installation.pk]))]
    if found and not found[0].end:
        links.append(Link(_("End it"), reverse("agreements:end-subsidy", args=[installation.pk])))
    return Panel(_("Subsidy"), "connections/agreements/subsidy.html", {"subsidies": found}, True, links)


@actions("agreement", 10)
@actions("contract", 10)
def _steps(record: Undertaking, today: date) -> Iterator[Link]:
    if record.state == record.State.DRAFT:
        yield Link(_("Send for approval"), record.url("submit"), primary=True)
    if record.state == record.State.WAITING and (request := approvals_of(record.NEED, record).first()):
        yield Link(_("Open the request"), request.get_absolute_url(), primary=True, icon="stamp")
    if record.is_open:
        yield Link(_("Edit"), record.url("edit"), icon="pen")
    yield Link("PDF", record.url("pdf"), icon="file-pdf")
    if record.state == record.State.APPROVED and not record.end_reason:
        yield Link(_("End it"), record.url("end"))
    if record.is_open:
        yield Link(_("Throw the draft away"), record.url("discard"))
    yield Link(_("History"), record.url("history"))


@panel("agreement", 5)
@panel("contract", 5)
def _summary(record: Undertaking, today: date) -> Panel:
    kind, (label, tone) = kind_of(record), record.standing_on(today)
    context = {
        **kind.particulars(record),
        "standing": label,
        "tone": tone,
        "objections": kind.objections(record, today) if record.is_open else [],
        "latest": approvals_of(record.NEED, record).first(),
    }
    return Panel(record.title, f"connections/{record._meta.app_label}/summary.html", context)


@panel("agreement", 70)
@panel("contract", 70)
def _attachments(record: Undertaking, today: date) -> Panel:
    rows = [
        (one, record.url("download", one.pk), record.is_open and record.url("detach", one.pk))
        for one in queries.attachments_of(record)
    ]
    add = Link(_("Attach a file"), record.url("attach"))
    return Panel(_("Attachments"), "connections/agreements/attachments.html", {"rows": rows}, True, [add])


@panel("agreement", 80)
@panel("contract", 80)
def _approvals(record: Undertaking, today: date) -> Panel | None:
    context = {"approvals": approvals_of(record.NEED, record)}
    return None if record.taken_over else Panel(_("Approvals"), "utility/approvals/trail.html", context, True)
