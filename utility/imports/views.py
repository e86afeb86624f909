from functools import cached_property
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.text import slugify
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.csrf import csrf_exempt, csrf_protect
from django.views.generic import TemplateView
from django_stubs_ext import StrOrPromise

from utility import formats
from utility.icelandic import fold
from utility.imports import uploads
from utility.imports.exporter import all_exporters
from utility.imports.forms import UploadForm, size_error
from utility.imports.importer import Importer, all_importers
from utility.imports.models import Import
from utility.messages import Refusal
from utility.spreadsheets.export import FORMATS, download
from utility.spreadsheets.limits import MEGABYTE
from utility.spreadsheets.template import template_table
from utility.staff.access import Access, allow
from utility.web.columns import BadgeColumn, MomentColumn, NumberColumn
from utility.web.lists import ListPage
from utility.web.pages import FormPage, Page
from utility.web.slots import Link

_PROBLEMS_SHOWN = 200


class _UnderTheList(Page):
    def get_parent(self) -> Link:
        return Link(ImportList.title, reverse("imports:list"))


class ImportTable(tables.Table):
    file_name = tables.Column(linkify=True)
    kind = tables.Column()
    state = BadgeColumn()
    new = NumberColumn()
    skipped = NumberColumn()
    by = tables.Column(default=_("Command line"), order_by="by__name")
    at = MomentColumn()

    def render_kind(self, value: str) -> str:
        return str(all_importers()[value].label)


class ImportList(ListPage):
    title = _("Import and export")
    queryset = Import.objects.select_related("by").defer("report")
    table_class = ImportTable
    empty_hint = _("No file has been imported yet.")

    def get_links(self) -> list[Link]:
        return [
            Link(_("Import a file"), reverse("imports:create"), primary=True, icon="file-import"),
            Link(_("Export a list"), reverse("imports:exports"), icon="download"),
        ]


class Upload(_UnderTheList, FormPage):
    title = _("Import a file")
    intro = _("You will see what the file holds before anything is stored. Rows already stored are skipped.")
    template_name = "utility/imports/upload.html"
    form_class = UploadForm
    submit_label = _("Check the file")
    done_message = ""

    # The middleware's CSRF check would take in the whole body, so the check is made after that of size.
    @method_decorator(csrf_exempt)
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and (error := size_error(int(length) - MEGABYTE)):
            messages.error(request, error)
            return redirect("imports:create")
        return csrf_protect(super().dispatch)(request, *args, **kwargs)

    @cached_property
    def importers(self) -> list[type[Importer]]:
        return [importer for importer in all_importers().values() if importer.access.allows(self.user)]

    def get_initial(self) -> dict[str, Any]:
        return {"kind": self.request.GET.get("kind")}

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "importers": self.importers}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        kinds = [
            {
                "name": importer.name,
                "label": importer.label,
                "description": importer.description,
                "required": [one.header(get_language()) for one in importer.columns if one.required],
            }
            for importer in self.importers
        ]
        return super().get_context_data(kinds=kinds, **kwargs)

    def perform(self, form: UploadForm) -> str:
        given = form.cleaned_data
        return uploads.upload(given["kind"], given["file"], form.options(), by=self.user).get_absolute_url()


class ImportPage(_UnderTheList, TemplateView):
    """The preview of a file, its problems, or the result of its import."""

    template_name = "utility/imports/import.html"

    @cached_property
    def entry(self) -> Import:
        return get_object_or_404(Import, pk=self.kwargs["pk"])

    @cached_property
    def importer(self) -> type[Importer]:
        return all_importers()[self.entry.kind]

    def get_title(self) -> str:
        return str(self.entry)

    def get_intro(self) -> str:
        who = self.entry.by or _("Command line")
        return f"{self.importer.label} · {who} · {formats.moment(self.entry.at)}"

    def get_links(self) -> list[Link]:
        if self.entry.state in Import.OPEN:
            return []
        again = Link(_("Import another file"), f"{reverse('imports:create')}?kind={self.entry.kind}")
        return [*(self.importer.links() if self.entry.state == Import.State.IMPORTED else []), again]

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        entry = self.entry
        if entry.job and not entry.job.is_finished:
            return redirect(entry.job)
        entry.refresh_from_db()
        uploads.close_if_failed(entry)
        context = self.get_context_data(
            entry=entry,
            report=entry.report,
            problems=entry.report.get("problems", [])[:_PROBLEMS_SHOWN],
            may_import=self.importer.access.allows(self.user),
        )
        return self.render_to_response(context)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.importer.access.allows(self.user):
            raise PermissionDenied
        if "discard" in request.POST:
            uploads.discard(self.entry)
        elif "choice" in request.POST:
            uploads.choose(self.entry, request.POST["choice"], by=self.user)
        elif "confirm" in request.POST:
            uploads.confirm(self.entry, by=self.user)
        return redirect(self.entry)


class Exports(_UnderTheList, TemplateView):
    title = _("Export a list")
    intro = _("These hold the whole register. To export a selection, filter its list and export from there.")
    template_name = "utility/imports/exports.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(exporters=all_exporters().values(), **kwargs)


@allow(Access.READ)
def export(request: HttpRequest, kind: str) -> HttpResponseBase:
    if not (exporter := all_exporters().get(kind)):
        raise Http404
    file_format = _format(request)
    name = f"{_file_name(exporter.label)}-{timezone.localdate()}"
    try:
        # JSON is for programs, so its names do not change with the user's language.
        return download(name, file_format, *exporter.table(None if file_format == "json" else get_language()))
    except Refusal as refusal:
        messages.error(request, formats.say(refusal.message))
        return redirect("imports:exports")


@allow(Access.READ)
def template(request: HttpRequest, kind: str) -> HttpResponseBase:
    if not (importer := all_importers().get(kind)):
        raise Http404
    return download(
        _file_name(importer.label), _format(request), *template_table(importer.columns, get_language())
    )


@allow(Access.READ)
def problems(request: HttpRequest, pk: int) -> HttpResponseBase:
    found = get_object_or_404(Import, pk=pk).report.get("problems", [])
    headers = [gettext("Line in the file"), gettext("Column"), gettext("Problem")]
    rows = ([line, column, formats.say(message)] for line, column, message in found)
    return download(_file_name(_("Problems")), _format(request), headers, rows)


def _format(request: HttpRequest) -> str:
    if (file_format := request.GET.get("format", "xlsx")) not in FORMATS:
        raise Http404
    return file_format


def _file_name(label: StrOrPromise) -> str:
    return slugify(fold(str(label)))
