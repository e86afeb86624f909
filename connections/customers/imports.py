from django.conf import settings
from django.core.validators import validate_email
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop
from import_export.widgets import Widget
from simple_history.utils import bulk_create_with_history
from tablib import Dataset

from connections.customers.models import Channel, Customer
from utility import kennitala
from utility.imports.importer import Importer, Record
from utility.imports.widgets import Converted, OneLine, Validated, one_of
from utility.messages import Message, Refusal
from utility.records.fields import validate_postcode
from utility.spreadsheets.columns import Column, Kind
from utility.web.slots import Link

KENNITALA = Column("kennitala", Kind.KENNITALA, ("Kennitala", "Kt."), required=True)
ADDRESS = Column(
    "address", Kind.TEXT, ("Heimilisfang", "Heimili"), required=True, max_length=100, example="Dæmagata 1"
)
COLUMNS = (
    KENNITALA,
    Column("name", Kind.TEXT, ("Nafn", "Heiti"), required=True, max_length=150, example="Jóna Dæmadóttir"),
    ADDRESS,
    Column("postcode", Kind.IDENTIFIER, ("Póstnúmer", "Póstnr.", "Pnr."), required=True, example="550"),
    Column("town", Kind.TEXT, ("Staður", "Bær", "Póststöð", "Sveitarfélag", "Bæjarfélag"), max_length=60),
    Column("email", Kind.TEXT, ("Netfang", "Tölvupóstur", "Tölvupóstfang"), max_length=254),
    Column("phone", Kind.TEXT, ("Sími", "Símanúmer"), max_length=30),
    Column("language", Kind.TEXT, ("Tungumál",)),
    Column("delivery", Kind.TEXT, ("Sendingarmáti", "Afhending")),
)
FROM_A_FILE = gettext_noop("Imported from a file")
_LANGUAGES = {"icelandic": "is", "enska": "en"} | {
    word: code for code, name in settings.LANGUAGES for word in (code, name)
}
_CHANNELS = {channel.value: channel.value for channel in Channel} | {
    "e-mail": "email",
    "tölvupóstur": "email",
    "pappír": "paper",
    "rafrænn reikningur": "e-invoice",
}


class CustomerImporter(Importer):
    name = "customers"
    label = _("Customers")
    description = _("One row for each customer.")
    order = 10
    columns = COLUMNS
    batches_stand_alone = True

    def widgets(self) -> dict[str, Widget]:
        return {
            **{name: OneLine() for name in ("name", "address", "town", "phone")},
            "postcode": Validated(validate_postcode, Message("a postcode")),
            "email": Validated(validate_email, Message("an e-mail address")),
            "language": Converted(lambda typed, row: _LANGUAGES[one_of(typed, _LANGUAGES)]),
            "delivery": Converted(lambda typed, row: _CHANNELS[one_of(typed, _CHANNELS)]),
        }

    def sort_keys(self) -> list[tuple[str]]:
        # A repeat then meets its first row in the same batch, and can name its line.
        return [(number,) for number in self.table.rows.column("kennitala")]

    def load(self, batch: Dataset) -> None:
        stored = Customer.objects.filter(kennitala__in=batch["kennitala"]).order_by()
        self._known = {customer.kennitala: customer for customer in stored}
        self._lines: dict[str, int] = {}

    def is_stored(self, record: Record) -> bool:
        if not (customer := self._known.get(record.kennitala)):
            return False
        given = {column.name: record[column.name] for column in COLUMNS}
        known = {name: " ".join(getattr(customer, name).split()) for name in given}
        subject = kennitala.display(record.kennitala)
        self.refuse_if_different(subject, given, known, self._lines.get(record.kennitala))
        return True

    def add(self, record: Record) -> None:
        customer = Customer(**{column.name: record[column.name] for column in COLUMNS if record[column.name]})
        if customer.delivery == Channel.EMAIL and not customer.email:
            raise Refusal(Message("Delivery by e-mail needs an e-mail address."), "email")
        customer.index()
        self._known[record.kennitala], self._lines[record.kennitala] = customer, record.line
        if warning := kennitala.warning(record.kennitala):
            self.warn(record, "kennitala", warning)

    def save(self) -> None:
        new = [self._known[number] for number in self._lines]
        bulk_create_with_history(new, Customer, default_user=self.by, default_change_reason=FROM_A_FILE)

    @classmethod
    def links(cls) -> list[Link]:
        return [Link(_("Customers"), reverse("customers:list"))]
