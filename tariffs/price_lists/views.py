from contextlib import suppress
from datetime import date
from itertools import groupby
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from tariffs.price_lists import queries
from tariffs.price_lists.comparison import compare
from tariffs.price_lists.layout import lay_out, name_of
from tariffs.price_lists.models import PublishedVersion
from tariffs.price_lists.operations import load_bundled_schedule
from tariffs.rating.loading import bundled_schedule_ids, bundled_versions, dump_version
from tariffs.rating.schema import Version
from utility import formats
from utility.messages import Refusal
from utility.pdf import pdf_response, render_pdf
from utility.periods import ONE_DAY
from utility.staff.access import Access, allow
from utility.web.fields import DayInput
from utility.web.pages import FormPage, Page, RecordPage
from utility.web.slots import Link, actions_for, panels_for


def overview_link() -> Link:
    return Link(_("Price lists"), reverse("price_lists:list"))


def _state(
    published: PublishedVersion, is_replaced: bool, last_day: date | None, today: date
) -> tuple[Any, str]:
    if is_replaced:
        return _("Replaced"), "secondary"
    if today < published.valid_from:
        return _("Not yet in force"), "info"
    return (_("Expired"), "secondary") if last_day and last_day < today else (_("In force"), "success")


class Overview(Page, TemplateView):
    title = _("Price lists")
    template_name = "tariffs/price_lists/overview.html"

    def get_links(self) -> list[Link]:
        return actions_for("price-lists", None, self.today)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        newest_first = PublishedVersion.objects.order_by("schedule", "-valid_from", "-id")
        schedules = [self._rows(list(rows)) for _id, rows in groupby(newest_first, lambda row: row.schedule)]
        return super().get_context_data(
            schedules=schedules, panels=panels_for("price-lists", None, self.today)
        )

    def _rows(self, versions: list[PublishedVersion]) -> list[dict[str, Any]]:
        rows, following = [], None
        for published in versions:
            is_replaced = published.valid_from == following
            last_day = published.version.valid_until or (following - ONE_DAY if following else None)
            rows.append(
                {
                    "published": published,
                    "last_day": None if is_replaced else last_day,
                    "state": _state(published, is_replaced, last_day, self.today),
                    "unpriced": queries.unpriced_tariffs(published.version),
                }
            )
            following = published.valid_from
        return rows


def _reading(request: HttpRequest, published: PublishedVersion, today: date) -> dict[str, Any]:
    """What the page and the PDF both show. VAT is today's while the version is in force."""
    version, replacement = published.version, queries.replacement_of(published)
    last_day = queries.last_day_of(version)
    vat_day = today if version.valid_from <= today <= (last_day or today) else version.valid_from
    with suppress(ValidationError):
        vat_day = DayInput().clean(request.GET.get("vat"))
    return {
        "published": published,
        "version": version,
        "layout": lay_out(version, queries.price_book(), vat_day),
        "vat_day": vat_day,
        "last_day": last_day,
        "replacement": replacement,
        "state": _state(published, replacement is not None, last_day, today),
    }


class VersionPage(RecordPage[PublishedVersion]):
    model = PublishedVersion
    slot = "version"
    template_name = "tariffs/price_lists/version.html"

    def get_title(self) -> str:
        return name_of(self.object.version)

    def get_parent(self) -> Link:
        return overview_link()

    def get_links(self) -> list[Link]:
        query = {"vat": self.request.GET["vat"]} if "vat" in self.request.GET else {}
        links = super().get_links()
        links.insert(
            1, Link("PDF", reverse("price_lists:pdf", args=[self.object.pk], query=query), icon="file-pdf")
        )
        return links

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**_reading(self.request, self.object, self.today))


@allow(Access.READ)
def version_on(request: HttpRequest, schedule: str, day: str) -> HttpResponse:
    """For links from a bill's lines, which name their version by its schedule and date."""
    with suppress(ValueError):
        if published := queries.published_on(schedule, date.fromisoformat(day)):
            return redirect(published)
    raise Http404


@allow(Access.READ)
def version_pdf(request: HttpRequest, pk: int) -> HttpResponse:
    published = get_object_or_404(PublishedVersion, pk=pk)
    context = _reading(request, published, timezone.localdate())
    try:
        data = render_pdf("tariffs/price_lists/pdf.html", context, language=get_language() or "is")
    except Refusal as refusal:
        messages.error(request, formats.say(refusal.message))
        return redirect(published)
    return pdf_response(data, f"{published.schedule}-{published.valid_from}.pdf")


def yaml_response(version: Version, remark: str = "") -> HttpResponse:
    comment = f"# {' '.join(filter(str.isprintable, remark.split()))}\n" if remark else ""
    disposition = content_disposition_header(True, f"{version.schedule}-{version.valid_from}.yaml")
    return HttpResponse(
        comment + dump_version(version),
        content_type="application/yaml; charset=utf-8",
        headers={"Content-Disposition": disposition},
    )


@allow(Access.READ)
def version_yaml(request: HttpRequest, pk: int) -> HttpResponse:
    published = get_object_or_404(PublishedVersion, pk=pk)
    remark = ""
    if published.origin == PublishedVersion.Origin.STAFF:
        remark = f"Entered by {published.entered_by}, and approved by {published.approved_by}."
    return yaml_response(published.version, remark)


class _VersionChoice(forms.ModelChoiceField[PublishedVersion]):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(PublishedVersion.objects.all(), **kwargs)

    def label_from_instance(self, published: PublishedVersion) -> str:
        return f"{name_of(published.version)} · {published.get_origin_display()}"


class CompareForm(forms.Form):
    old = _VersionChoice(label=_("Earlier version"))
    new = _VersionChoice(label=_("Later version"))


class ComparePage(Page, TemplateView):
    title = _("Compare versions")
    template_name = "tariffs/price_lists/compare.html"

    def get_parent(self) -> Link:
        return overview_link()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        asked = self.request.GET
        form = CompareForm(asked if "old" in asked else None, initial={"new": asked.get("new")})
        if form.is_valid():
            kwargs["comparison"] = compare(form.cleaned_data["old"].version, form.cleaned_data["new"].version)
        return super().get_context_data(form=form, **kwargs)


def _bundled_choices() -> list[tuple[str, str]]:
    choices = []
    for schedule in bundled_schedule_ids():
        versions = bundled_versions(schedule)
        years = ", ".join(str(version.valid_from.year) for version in versions)
        choices.append((schedule, f"{versions[-1].name.pick(get_language())} ({years})"))
    return choices


class LoadForm(forms.Form):
    schedule = forms.ChoiceField(label=_("Price list"), choices=_bundled_choices, widget=forms.RadioSelect)


class LoadPage(FormPage):
    access = Access.MANAGER
    title = _("Load a bundled price list")
    intro = _(
        "These come with Rafveita, as they were published. Versions that you already have are left alone."
    )
    form_class = LoadForm
    submit_label = _("Load")

    def get_parent(self) -> Link:
        return overview_link()

    def perform(self, form: Any) -> str:
        count = load_bundled_schedule(form.cleaned_data["schedule"])
        self.done_message = _("New versions loaded: %(count)s.") % {"count": count}
        return reverse("price_lists:list")
