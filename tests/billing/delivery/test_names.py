"""A name stays plain text wherever it goes."""

import csv
from datetime import date
from io import BytesIO, StringIO
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from django.test import Client
from django.utils import timezone
from django.utils.html import escape
from openpyxl import load_workbook

from billing.delivery import batches
from billing.delivery.models import Delivery
from billing.delivery.operations import resend
from billing.delivery.tasks import send_waiting_mail
from billing.documents import store
from billing.portal.signing_in import demo_link
from tests.support.pdfs import text_of
from utility.profile.models import Profile

TODAY = date(1991, 2, 4)


@pytest.mark.parametrize(
    "name", ['<b id="x">Jón</b> & <script>', "Jón\r\nBcc: other@example.com", '=HYPERLINK("x","Jón")']
)
def test_a_name_stays_plain_text(office, smtp, name):
    Profile.objects.update(name=name)
    customer, on_one_line = office.customer(name, email="jon@example.com"), " ".join(name.split())
    office.read(office.installation(customer=customer), "1991-02-01", 1412)
    office.run("1991-01", make_documents=True)
    delivery, clerk = Delivery.objects.get(), office.client()

    send_waiting_mail()
    (mail,) = smtp.received
    assert (mail.recipients, mail["Bcc"]) == (["jon@example.com"], None)
    assert [(one.display_name, one.addr_spec) for one in mail["From"].addresses] == [
        (on_one_line, "rafveita@example.com")
    ]
    # A long header is folded, which may leave a space before it.
    assert mail["Subject"].lstrip() == f"{on_one_line}: Reikningur 1"
    assert (mail.get_body(["html"]), on_one_line in mail.get_body().get_content().splitlines()[0]) == (
        None,
        True,
    )
    assert on_one_line in text_of(next(mail.iter_attachments()).get_content())

    files = {}
    for channel in ("paper", "e-invoice"):
        resend(delivery, channel, by=office.clerk)
        (batch,) = batches.gather(channel, TODAY)
        batches.make_file(batch.pk)
        batches.mark_sent(batch, TODAY, by=office.clerk, today=TODAY)
        batch.refresh_from_db()
        files[channel] = store.read(batch.file)
    assert on_one_line in text_of(files["paper"])
    xml = ElementTree.fromstring(ZipFile(BytesIO(files["e-invoice"])).read("1.xml"))
    assert xml.findtext(".//{*}AccountingCustomerParty//{*}RegistrationName") == on_one_line

    for url in ("/delivery/", "/customers/", "/invoices/"):
        rows = list(
            csv.reader(StringIO(clerk.get(url, {"export": "csv"}).getvalue().decode()), delimiter=";")
        )
        (cell,) = [cell for cell in rows[1] if "Jón" in cell]
        assert (len(rows), cell[0] == "=", " ".join(cell.lstrip("'").split())) == (2, False, on_one_line)
        sheet = load_workbook(BytesIO(clerk.get(url, {"export": "xlsx"}).getvalue())).active
        assert [cell.data_type for cell in sheet[2] if "Jón" in str(cell.value)] == ["s"]

    Profile.objects.update(is_demo=True)
    visitor = Client()
    visitor.post(demo_link(customer, timezone.now()))
    staff = ["/delivery/", f"/delivery/{delivery.pk}/resend/", "/invoices/1/", customer.get_absolute_url()]
    own = [f"/portal/{customer.pk}/", f"/portal/{customer.pk}/bills/1/"]
    for response in [*map(clerk.get, staff), *map(visitor.get, own)]:
        assert escape(name) in response.text
        assert ("<b " in response.text, "<script>" in response.text) == (False, False)
