from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Count, QuerySet
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from billing.repricing import operations, queries  # noqa: F401  (it listens for submitted drafts)
from billing.repricing.models import Impact
from billing.repricing.reach import bills_reached
from connections.installations.models import Terms
from tariffs.drafts.models import Draft
from tariffs.drafts.queries import overlap
from tariffs.price_lists.models import PublishedVersion
from tariffs.rating.schema import natural_order
from utility import formats
from utility.jobs.models import Job
from utility.jobs.progress import standing_of
from utility.web.charts import Bar, bar_chart
from utility.web.slots import Link, Panel, actions, panel

_CHANGED_BILLS = _("Bills it would change")


def _reach_panel(count: int, url: str) -> Panel:
    context = {"count": count, "url": url}
    return Panel(
        _("Bills already issued"), "billing/repricing/reach.html", context, links=[Link(_CHANGED_BILLS, url)]
    )


@panel("draft", 20)
def _reach_of_draft(draft: Draft, today: date) -> Panel | None:
    if not draft.published and overlap(draft):
        return None
    count = bills_reached(draft.version, draft.published).count()
    return _reach_panel(count, reverse("repricing:draft-bills", args=[draft.pk]))


@panel("version", 20)
def _reach_of_version(published: PublishedVersion, today: date) -> Panel | None:
    count = bills_reached(published.version, published).count()
    return _reach_panel(count, reverse("repricing:version-bills", args=[published.pk])) if count else None


@actions("version", 30)
def _bills_of_version(published: PublishedVersion, today: date) -> Iterator[Link]:
    yield Link(_CHANGED_BILLS, reverse("repricing:version-bills", args=[published.pk]))


def _by_tariff(draft: Draft, terms: QuerySet[Terms]) -> dict[str, Any]:
    counts = terms.order_by().values_list("tariff").annotate(Count("installation", distinct=True))
    return {"draft": draft, "counts": sorted(counts, key=lambda row: natural_order(row[0]))}


@panel("draft", 15)
def _left_without_tariff(draft: Draft, today: date) -> Panel | None:
    context = _by_tariff(draft, queries.left_without_tariff(draft.version))
    if not context["counts"]:
        return None
    link = Link(_("Show all"), reverse("repricing:installations", args=[draft.pk]))
    title = _("Installations on retired tariffs")
    return Panel(title, "billing/repricing/in_use.html", context | {"retired": True}, links=[link])


@panel("retiring", 10)
def _in_use(draft: Draft, today: date) -> Panel | None:
    context = _by_tariff(draft, queries.terms_in_use(draft.version))
    return Panel(_("Tariffs in use"), "billing/repricing/in_use.html", context) if context["counts"] else None


@panel("draft", 30)
def _effect(draft: Draft, today: date) -> Panel:
    impact, links = queries.impact_of(draft), []
    context: dict[str, Any] = {"draft": draft, "impact": impact}
    if impact:
        links.append(Link(_("Effect on each installation"), reverse("repricing:outcomes", args=[draft.pk])))
        context |= {"is_stale": queries.is_stale(impact), "standing": standing_of(impact.job_id)}
    if impact and not draft.published_id:
        links.append(Link(_("Calculate again"), reverse("repricing:start", args=[draft.pk])))
    if impact and impact.job.state == Job.State.DONE:
        context |= _findings(impact)
    return Panel(_("Effect on a year's use"), "billing/repricing/impact.html", context, links=links)


def _findings(impact: Impact) -> dict[str, Any]:
    tariffs, total = queries.revenue_by_tariff(impact)
    for row in tariffs:
        tariff = impact.draft.version.tariffs.get(row["tariff"])
        row["name"] = tariff.name.pick(get_language()) if tariff else ""
    bars = [
        Bar(f"{'+' if percent > 0 else ''}{formats.number(percent)}%", Decimal(count), faint=not percent)
        for percent, count in queries.spread(impact)
    ]
    unpriced = impact.outcomes.filter(reason__isnull=False).select_related("tenancy__installation")
    return {
        "tariffs": tariffs,
        "total": total,
        "chart": bar_chart(bars, _("How yearly bills change"), _("installations")) if bars else "",
        "customers": queries.hardest_hit(impact),
        "unpriced": unpriced[:5],
        "unpriced_count": unpriced.count(),
    }
