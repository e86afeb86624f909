"""Tags for the parts that all pages share."""

from itertools import groupby
from typing import Any

from django import template
from django.forms import BaseForm, BoundField
from django.template import RequestContext
from django.template.loader import render_to_string
from django.urls import reverse

from utility.profile.models import Profile
from utility.profile.queries import current_profile
from utility.web.slots import MENU, Link, Panel, open_links

register = template.Library()


@register.simple_tag
def utility_profile() -> Profile:
    return current_profile()


@register.inclusion_tag("utility/web/menu.html", takes_context=True)
def main_menu(context: RequestContext) -> dict[str, Any]:
    request = context.request
    items = [(item.section, Link(item.label, reverse(item.url_name), icon=item.icon)) for item in MENU]
    items = [(section, link) for section, link in items if link.is_open_to(request.user)]
    above = [link.url for _, link in items if request.path.startswith(link.url) and link.url != "/"]
    return {
        "current": max(above, key=len, default=request.path),
        "sections": [
            (section, [link for _, link in links]) for section, links in groupby(items, lambda item: item[0])
        ],
    }


@register.filter
def open_to(links: list[Link] | str | None, user: object) -> list[Link]:
    # A missing variable comes as "", or as None in a for tag.
    return open_links(links, user) if links and not isinstance(links, str) else []


@register.simple_tag(takes_context=True)
def panel_body(context: RequestContext, panel: Panel) -> str:
    return render_to_string(panel.template, panel.context, context.request)


@register.filter
def in_sections(form: BaseForm) -> list[tuple[str, list[BoundField]]]:
    """A form's visible fields under the headings of its `sections`. Fields in none come first."""
    sections = getattr(form, "sections", [])
    placed = {name for _, names in sections for name in names}
    groups = [("", [field for field in form.visible_fields() if field.name not in placed])]
    groups += [(title, [form[name] for name in names if name in form.fields]) for title, names in sections]
    return [(title, fields) for title, fields in groups if fields]
