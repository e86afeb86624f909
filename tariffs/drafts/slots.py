from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from tariffs.drafts import queries
from tariffs.drafts.models import APPROVAL_KIND, Draft
from tariffs.price_lists.comparison import compare
from tariffs.price_lists.models import PublishedVersion
from tariffs.price_lists.queries import replacement_of, unpriced_tariffs
from utility.approvals.models import Approval
from utility.approvals.queries import approvals_of
from utility.staff.models import User
from utility.web.slots import Link, Panel, Work, actions, panel, todays_work


def _link(label: object, name: str, draft: Draft, icon: str = "", primary: bool = False) -> Link:
    return Link(str(label), reverse(f"drafts:{name}", args=[draft.pk]), primary, icon)


@todays_work(60)
def _sent_back(user: User, today: date) -> Iterator[Work]:
    for draft in Draft.objects.filter(published=None, edits__made_by=user).distinct():
        if (request := queries.latest_request(draft)) and request.state == Approval.State.RETURNED:
            yield Work(str(draft), draft.get_absolute_url(), detail=request.get_state_display(), icon="tags")


@actions("price-lists", 10)
def _upload(record: None, today: date) -> Iterator[Link]:
    yield Link(_("Upload a price list"), reverse("drafts:upload"), icon="upload")


@panel("price-lists", 10)
def _open_drafts(record: None, today: date) -> Panel | None:
    rows = [(draft, queries.latest_request(draft)) for draft in Draft.objects.filter(published=None)]
    return Panel(_("Drafts"), "tariffs/drafts/open.html", {"rows": rows}) if rows else None


@actions("version", 10)
def _copy(published: PublishedVersion, today: date) -> Iterator[Link]:
    url = reverse("drafts:copy", args=[published.pk])
    lacks_prices = bool(unpriced_tariffs(published.version)) and not replacement_of(published)
    if lacks_prices:
        yield Link(_("Enter the missing prices"), f"{url}?fill=1", primary=True, icon="pen")
    yield Link(_("New version from a copy"), url, primary=not lacks_prices, icon="copy")


@panel("version", 50)
def _how_it_was_made(published: PublishedVersion, today: date) -> Panel | None:
    draft = Draft.objects.filter(published=published).first()
    if draft is None:
        return None
    context = {"edits": draft.edits.select_related("made_by")}
    return Panel(
        _("History"),
        "tariffs/drafts/edits.html",
        context,
        side=True,
        links=[_link(_("Draft"), "detail", draft)],
    )


@actions("draft", 10)
def _edit(draft: Draft, today: date) -> Iterator[Link]:
    if draft.published:
        yield Link(_("The published version"), draft.published.get_absolute_url(), primary=True)
        return
    request = queries.latest_request(draft)
    if request and request.state == Approval.State.WAITING:
        yield Link(_("Open the request"), request.get_absolute_url(), primary=True, icon="stamp")
    else:
        yield _link(_("Send for approval"), "submit", draft, "stamp", primary=True)
    yield _link(_("Edit prices"), "prices", draft, "pen")
    if draft.version.points:
        yield _link(_("New point value"), "points", draft)
    yield _link(_("Raise all prices"), "raise", draft, "percent")
    yield _link(_("Add a tariff"), "add", draft)
    yield _link(_("Retire a tariff"), "retire", draft)
    if draft.version.connection_fees:
        yield _link(_("Add a connection size"), "add-size", draft)
        yield _link(_("Remove a connection size"), "drop-size", draft)
    yield _link(_("Dates and wording"), "details", draft)
    yield _link(_("Upload YAML"), "replace", draft)
    yield _link(_("Download as YAML"), "yaml", draft)
    yield _link(_("Discard the draft"), "discard", draft)


@panel("draft", 10)
def _cautions(draft: Draft, today: date) -> Panel | None:
    if draft.published_id:
        return None
    context = {"overlap": queries.overlap(draft), "cautions": queries.cautions(draft)}
    return Panel(_("Take note"), "tariffs/drafts/cautions.html", context) if any(context.values()) else None


@panel("draft", 50)
def _changes(draft: Draft, today: date) -> Panel:
    displaced = queries.baseline(draft)
    comparison = compare(displaced.version if displaced else None, draft.version)
    links = [_link(_("The draft as a price list"), "preview", draft)]
    return Panel(_("Changes"), "tariffs/price_lists/changes.html", {"comparison": comparison}, links=links)


@panel("draft", 60)
def _details(draft: Draft, today: date) -> Panel:
    context = {
        "version": draft.version,
        "baseline": queries.baseline(draft),
        "approval": queries.latest_request(draft),
    }
    return Panel(_("Version"), "tariffs/drafts/details.html", context, side=True)


@panel("draft", 70)
def _approvals(draft: Draft, today: date) -> Panel:
    context = {"approvals": approvals_of(APPROVAL_KIND, draft)}
    return Panel(_("Approvals"), "utility/approvals/trail.html", context, side=True)


@panel("draft", 80)
def _edits(draft: Draft, today: date) -> Panel:
    context = {"edits": draft.edits.select_related("made_by")}
    return Panel(_("History"), "tariffs/drafts/edits.html", context, side=True)
