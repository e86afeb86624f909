"""PDFs. A document's template extends `utility/pdf/base.html`, which says what it offers."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.http import content_disposition_header

from utility.messages import Message, Refusal
from utility.profile.queries import current_profile, is_demo

__all__ = ["pdf_response", "render_pdf"]


def render_pdf(
    template_name: str, context: Mapping[str, Any], *, language: str | None, stylesheets: Sequence[str] = ()
) -> bytes:
    """`stylesheets` are paths under `static/`. They follow the shared one, and are parsed once."""
    try:
        # WeasyPrint is slow to load and needs Pango, and most commands make no PDF.
        from utility.pdf import press
    except OSError as error:
        raise Refusal(
            Message(
                "PDFs cannot be made, because the Pango library is missing. "
                "On Debian or Ubuntu: sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0"
            )
        ) from error
    language = language or settings.LANGUAGE_CODE
    context = {**context, "language": language}
    if "seller" not in context:
        context["seller"] = current_profile()
    if "demo" not in context:
        context["demo"] = is_demo()
    with translation.override(language):
        html = render_to_string(template_name, context)
    return press.print_pdf(html, stylesheets)


def pdf_response(data: bytes, filename: str, *, download: bool = False) -> HttpResponse:
    """Opens in the browser, or is saved at once with `download`."""
    printable = "".join(
        letter if letter.isprintable() and letter not in "/\\" else "-" for letter in filename
    )
    response = HttpResponse(data, content_type="application/pdf")
    response["Content-Disposition"] = content_disposition_header(download, printable) or ""
    response["Cache-Control"] = "private, no-store"
    return response
