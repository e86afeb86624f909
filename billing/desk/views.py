from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import dateformat
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from billing.desk.search import find
from utility.web.pages import Page
from utility.web.slots import panels_for, work_for


class Home(Page, TemplateView):
    title = _("Today's work")
    template_name = "billing/desk/home.html"

    def get_intro(self) -> str:
        return str(capfirst(dateformat.format(self.today, "l, j. F Y")))

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        work = sorted(work_for(self.user, self.today), key=lambda one: not one.urgent)
        return super().get_context_data(work=work, panels=panels_for("home", None, self.today), **kwargs)


class Search(Page, TemplateView):
    title = _("Search")
    template_name = "billing/desk/search.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        typed = request.GET.get("q", "").replace("\0", "")[:200]
        groups = find(typed)
        if len(groups) == 1 and len(groups[0].hits) == 1:
            return redirect(groups[0].hits[0].url)
        return self.render_to_response(self.get_context_data(searched=typed, groups=groups))
