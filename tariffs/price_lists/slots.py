from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from tariffs.price_lists.models import PublishedVersion
from tariffs.price_lists.queries import published_on
from utility.web.slots import Link, Section, actions, add_to_menu

add_to_menu(Section.PRICES, 10, _("Price lists"), "price_lists:list", "tags")
add_to_menu(Section.PRICES, 40, _("Rates and indexes"), "price_lists:rates", "percent")


@actions("price-lists", 20)
def _of_overview(record: None, today: date) -> Iterator[Link]:
    yield Link(_("Compare versions"), reverse("price_lists:compare"), icon="code-compare")
    yield Link(_("Load a bundled price list"), reverse("price_lists:load"))


@actions("version", 20)
def _of_version(published: PublishedVersion, today: date) -> Iterator[Link]:
    earlier = published_on(published.schedule, published.valid_from, before=published)
    query = {"new": published.pk, **({"old": earlier.pk} if earlier else {})}
    yield Link(_("Compare"), reverse("price_lists:compare", query=query), icon="code-compare")
    yield Link(_("Download as YAML"), reverse("price_lists:yaml", args=[published.pk]))
