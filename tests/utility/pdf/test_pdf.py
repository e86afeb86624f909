import sys
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import pytest
from pypdf import PdfReader
from weasyprint import HTML

import utility.pdf
from tests.support.office import PROFILE
from tests.support.pdfs import pages_of, text_of
from utility.messages import Refusal
from utility.pdf import pdf_response, press, render_pdf
from utility.pdf.rows import Column, Ruler
from utility.profile.models import Profile

BASE = "utility/pdf/base.html"
LETTER = {"title": "Bréf", "seller": PROFILE, "demo": False}
PIXELS_IN_MM = 96 / 25.4


def laid_out(html):
    """Each piece of text on the first page, with its left, top, right and bottom in millimetres."""
    styles = [press._stylesheet(press._SHARED_STYLESHEET)]
    page = HTML(string=html).render(stylesheets=styles, font_config=press._fonts()).pages[0]
    return {
        box.text: [
            edge / PIXELS_IN_MM
            for edge in (
                box.position_x,
                box.position_y,
                box.position_x + box.width,
                box.position_y + box.height,
            )
        ]
        for box in page._page_box.descendants(placeholders=True)
        if hasattr(box, "text")
    }


def test_a_document_is_a4_in_our_font_with_the_utilitys_letterhead(office):
    Profile.objects.update(is_demo=True)
    data = render_pdf(BASE, {"title": "Żółć þjóð", "facts": [("Shown", "1"), ("Hidden", "")]}, language="en")
    (text,), page = pages_of(data), PdfReader(BytesIO(data)).pages[0]
    for phrase in ("Żółć þjóð", "Rafveita Dæmavíkur", "410160-2938", "Shown 1", "invented", "Page 1 / 1"):
        assert phrase in text
    assert "Hidden" not in text
    assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)
    assert all(
        "Document" in font["/BaseFont"]
        for font in page["/Resources"]["/Font"].values()
        for font in [font.get_object()]
    )


@pytest.mark.parametrize("name", ["Jón", "Langt nafn " * 13])
def test_the_address_is_inside_the_envelopes_window(name, monkeypatch):
    monkeypatch.setattr(press, "print_pdf", lambda html, _stylesheets: html)
    recipient = {"name": name, "address": "Langagata 1", "postcode": "101", "town": "Langanes"}
    boxes = laid_out(render_pdf(BASE, {**LETTER, "recipient": recipient}, language="is"))
    lines = [edges for text, edges in boxes.items() if "Lang" in text or "Jón" in text]
    assert len(lines) >= 3
    assert all(left > 20 and top > 45 and right < 110 and bottom < 90 for left, top, right, bottom in lines)


@pytest.mark.parametrize(
    "address", ["/static/missing.png", "/static/%2e%2e/manage.py", "/manage.py", "other:a"]
)
def test_only_our_own_files_are_fetched(address):
    with pytest.raises(press.AssetError):
        press.print_pdf(f'<img src="{address}">', [])
    assert text_of(press.print_pdf('<img src="/static/icon.svg" width="9">still works', [])).count(
        "still works"
    )


def test_threads_get_their_own_documents():
    def letter(number):
        return text_of(
            render_pdf(BASE, {**LETTER, "title": f"Bréf {number}"}, language=["is", "en"][number % 2])
        )

    with ThreadPoolExecutor(4) as threads:
        for number, text in enumerate(threads.map(letter, range(8))):
            assert (f"Bréf {number}" in text, "Page" in text) == (True, number % 2 == 1)


def test_letting_go_of_the_fonts_removes_their_copies():
    render_pdf(BASE, LETTER, language="is")
    copies = press._fonts()._folder
    press._let_go_of_fonts()
    assert not copies.exists()
    assert "Bréf" in text_of(render_pdf(BASE, LETTER, language="is"))


def test_missing_pango_is_a_refusal(monkeypatch):
    class NoPango:
        def find_spec(self, name, *_):
            if name == "utility.pdf.press":
                raise OSError("cannot load library 'libpango-1.0-0'")

    monkeypatch.delitem(sys.modules, "utility.pdf.press")
    monkeypatch.delattr(utility.pdf, "press")
    monkeypatch.setattr(sys, "meta_path", [NoPango(), *sys.meta_path])
    with pytest.raises(Refusal, match="Pango"):
        render_pdf(BASE, LETTER, language="is")


def test_a_file_name_stays_in_its_header():
    header = pdf_response(b"", "Þór\r\n/a.pdf")["Content-Disposition"]
    assert header == "inline; filename*=utf-8''%C3%9E%C3%B3r---a.pdf"


@pytest.mark.parametrize("bold", [False, True])
@pytest.mark.parametrize("first", ["", "AVATAR To. Ty, fi ffl", "Þórður Łukasz " * 12, "x" * 200, "محمد"])
def test_a_row_ends_at_its_last_column(first, bold):
    row = Ruler([Column(80, "left"), Column(120, "centre"), Column(160)]).row(
        first, "a", "b", "1,5", bold=bold
    )
    style = f"white-space: pre; font-size: 9pt; font-weight: {600 if bold else 400}"
    boxes = laid_out(f'<p style="{style}">{row}</p>')
    *wrapped, last = row.split("\n")
    # The page's margin is 20 mm.
    assert boxes[last][2] == pytest.approx(180, abs=0.2)
    assert all(boxes[line][2] < 100 for line in wrapped)
    assert "".join(row.split()) == "".join(first.split()) + "ab1,5"


@pytest.mark.parametrize("layout", ["columns", "signatures"])
@pytest.mark.parametrize(("left", "right"), [("a<br>b<br>last", "c"), ("a", "c<br>d<br>last")])
def test_text_after_two_columns_starts_below_the_longer(layout, left, right):
    found = laid_out(f'<p>before</p><div class="{layout}"><p>{left}</p><p>{right}</p></div><p>after</p>')
    assert found["a"][1] == pytest.approx(found["c"][1])
    assert found["c"][0] > 105
    assert found["after"][1] >= found["last"][3]
    assert found["after"][0] == pytest.approx(found["before"][0])


def test_signatures_never_stand_alone_on_a_page():
    html = '<div style="height: 245mm">terms</div><h3>Duration</h3><p>A year</p>'
    html += '<div class="signatures"><p>Seller</p><p>Buyer</p></div>'
    last = pages_of(press.print_pdf(html, ()))[1]
    assert "Seller Buyer" in last and "Duration A year" in last
