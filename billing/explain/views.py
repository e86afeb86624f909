from typing import Any

from django.utils.translation import gettext_lazy as _
from django.views.generic import DetailView

from billing.explain.queries import explain
from billing.invoices.models import Invoice
from utility.web.pages import Page, link_to
from utility.web.slots import Link


class ExplanationPage(Page, DetailView[Invoice]):
    model = Invoice
    slug_field = slug_url_kwarg = "number"
    template_name = "billing/explain/page.html"
    title = _("How the bill was worked out")
    intro = _("All of this was stored when the bill was issued. Later changes do not alter it.")

    def get_parent(self) -> Link:
        return link_to(self.object)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(explanation=explain(self.object), **kwargs)
