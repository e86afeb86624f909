"""The codes that are English words stay off Icelandic pages, and stay in files."""

import pytest
from django.utils.html import strip_tags

from tariffs.price_lists.queries import published_on


@pytest.mark.parametrize(
    ("code", "icelandic"),
    [("non-firm", "ótryggð orka"), ("standby", "varatenging"), ("wholesale", "heildsala")],
)
def test_a_tariff_with_no_printed_code_is_named_in_icelandic(office, code, icelandic):
    site = office.installation(code, price_step=1)
    office.read(site, "1991-02-01", 2000, kw=100)
    (bill,) = office.bill("1991-01")
    office.clerk.language = "is"
    office.clerk.save()
    clerk = office.client()
    records = (site, bill, bill.customer, published_on("rarik", bill.issued))
    for url in (
        "/installations/",
        f"/invoices/{bill.number}/explained/",
        *(one.get_absolute_url() for one in records),
    ):
        text = strip_tags(clerk.get(url).text).lower()
        assert icelandic in text and code not in text, url
    assert code.encode() in b"".join(clerk.get("/installations/", {"export": "csv"}).streaming_content)
