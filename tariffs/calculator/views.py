from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.generic import TemplateView

from tariffs.calculator.forms import FiguresForm, QuestionForm
from tariffs.price_lists.queries import price_book
from tariffs.rating.book import PriceBook
from tariffs.rating.cases import rate_case
from tariffs.rating.lines import UNITS, add_up
from utility import formats
from utility.messages import Refusal
from utility.periods import Period
from utility.web.pages import Page


class Calculator(Page, TemplateView):
    """Everything is in the address, so an answer can be linked to, and an auditor may ask."""

    title = _("Calculator")
    intro = _("What a period costs on any tariff, worked out the way bills are. Nothing is saved.")
    template_name = "tariffs/calculator/calculator.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        book, year = price_book(), Period.year_of(self.today)
        usual = {"first_day": formats.day(year.start), "last_day": formats.day(year.last_day)}
        is_asked = "tariff" in self.request.GET
        question = QuestionForm(
            usual | self.request.GET.dict() if is_asked else None, initial=usual, book=book
        )
        context: dict[str, Any] = {"question": question}
        try:
            if question.is_valid():
                context["figures"] = figures = FiguresForm(self.request.GET, book, question.cleaned_data)
                if not (figures.is_valid() and "calculate" in self.request.GET):
                    self._ask(figures)
                else:
                    context |= _answer(book, figures)
        except Refusal as refusal:
            context["refusal"] = refusal.message
        return super().get_context_data(**context)

    def _ask(self, figures: FiguresForm) -> None:
        # Fields that have only just appeared are not at fault for being empty.
        for name in list(figures.errors):
            if "calculate" not in self.request.GET or name not in self.request.GET:
                del figures.errors[name]


def _answer(book: PriceBook, figures: FiguresForm) -> dict[str, Any]:
    case = figures.case()
    rating = rate_case(book, case)
    totals, kwh = add_up(rating.lines), sum(line.kwh for line in rating.lines)
    in_english = get_language() == "en"
    return {
        "lines": [
            (line, line.description_en if in_english else line.description_is, UNITS[line.unit])
            for line in rating.lines
        ],
        "flags": rating.flags,
        "totals": totals,
        "per_kwh": totals.total / kwh if kwh else None,
        "has_own_prices": bool(case["prices"]),
    }
