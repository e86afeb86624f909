"""The kinds of change. Each is stored as JSON while it waits, and knows how to carry itself out."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Annotated, ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from billing.bills.rework import credit_all_bills, rework_bills
from billing.corrections.undoing import let_go_of
from billing.invoices.models import Invoice
from billing.invoices.operations import credit_note_for, issue, issue_one_off
from billing.payments.settling import lock_accounts
from connections.changeovers.models import Changeover
from connections.changeovers.operations import undo
from connections.customers.models import Customer
from connections.installations import moves
from connections.installations import operations as register
from connections.installations.models import Installation, Terms
from connections.installations.queries import lock
from connections.metering import meters
from connections.metering import operations as metering
from connections.metering.models import Meter, Reading
from connections.metering.spans import Figures
from tariffs.price_lists.naming import code_for_message
from tariffs.price_lists.queries import price_book
from tariffs.rating import inputs
from tariffs.rating.lines import Kind, Line, Tax
from utility.messages import Message, Refusal
from utility.money import ZERO, round_to_aurar
from utility.periods import ONE_DAY
from utility.staff.models import User


@dataclass(frozen=True)
class Occasion:
    """Who makes a change, when, and what its documents should say about why."""

    by: User | None
    today: date
    note: str = ""

    def rework(self, installation_id: int, since: date) -> list[Invoice]:
        return rework_bills(installation_id, since, self.today, by=self.by, note=self.note)


class BaseChange(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)
    needs_a_reason: ClassVar[bool] = False

    def subject(self) -> Installation | Customer:
        raise NotImplementedError

    def summary(self) -> Message:
        raise NotImplementedError

    def carry_out(self, occasion: Occasion) -> list[Invoice]:
        raise NotImplementedError

    def remarks(self) -> list[Message]:
        """What it has done besides issuing, once it is carried out."""
        return []


class ReadingChange(BaseChange):
    """Accept, reject or supersede a reading."""

    kind: Literal["reading"] = "reading"
    reading: int
    decision: Literal["accept", "reject", "correct"]
    figures: Figures | None = None

    def subject(self) -> Installation:
        return self._stored().meter.installation

    def summary(self) -> Message:
        stored = self._stored()
        if self.figures:
            return Message(
                "Correct the reading of %(day)s from %(old)s to %(new)s",
                day=stored.date,
                old=stored.value,
                new=self.figures.value,
            )
        if self.decision == "accept":
            return Message("Accept the reading %(value)s of %(day)s", value=stored.value, day=stored.date)
        return Message("Withdraw the reading %(value)s of %(day)s", value=stored.value, day=stored.date)

    def carry_out(self, occasion: Occasion) -> list[Invoice]:
        stored, by = self._stored(), occasion.by
        if self.figures:
            metering.correct_reading(stored, self.figures, by=by, today=occasion.today, correcting=True)
        elif self.decision == "accept":
            metering.accept_reading(stored, by=by, correcting=True)
        else:
            metering.reject_reading(stored, by=by, correcting=True)
        first = min(stored.date, self.figures.date if self.figures else stored.date)
        return occasion.rework(stored.meter.installation_id, first - ONE_DAY)

    def _stored(self) -> Reading:
        return Reading.objects.get(pk=self.reading)


class MeterChange(BaseChange):
    kind: Literal["meter"] = "meter"
    meter: int
    number: str
    digits: int | None
    multiplier: Decimal

    def subject(self) -> Installation:
        return Meter.with_undone.get(pk=self.meter).installation

    def summary(self) -> Message:
        return Message(
            "Correct meter %(number)s: multiplier %(multiplier)s, digits %(digits)s",
            number=self.number,
            multiplier=self.multiplier,
            digits=self.digits or "—",
        )

    def carry_out(self, occasion: Occasion) -> list[Invoice]:
        meter = Meter.with_undone.get(pk=self.meter)
        meters.change_meter(
            meter, number=self.number, digits=self.digits, multiplier=self.multiplier, correcting=True
        )
        return occasion.rework(meter.installation_id, meter.installed_on)


class _OfInstallation(BaseChange):
    installation: int

    def subject(self) -> Installation:
        return Installation.objects.get(pk=self.installation)


class TermsChange(_OfInstallation):
    kind: Literal["terms"] = "terms"
    terms: inputs.Terms

    def summary(self) -> Message:
        return Message(
            "Tariff %(tariff)s and its facts, from %(day)s",
            tariff=code_for_message(self.terms.tariff),
            day=self.terms.start,
        )

    def carry_out(self, occasion: Occasion) -> list[Invoice]:
        register.set_terms(self.subject(), self.terms, correcting=True)
        return occasion.rework(self.installation, self.terms.start)


class TermsRemoval(_OfInstallation):
    kind: Literal["terms-removal"] = "terms-removal"
    start: date

    def summary(self) -> Message:
        return Message("Undo the change of terms on %(day)s", day=self.start)

    def carry_out(self, occasion: Occasion) -> list[Invoice]:
        if not (terms := Terms.objects.filter(installation=self.installation, start=self.start).first()):
            raise Refusal(Message("Those terms have already been removed."))
        register.remove_terms(terms, correcting=True)
        return occasion.rework(self.installation, self.start)


class Repricing(_OfInstallation):
    """Changes nothing, but applies prices or contracts that have since reached back."""

    kind: Literal["repricing"] = "repricing"
    since: date

    def summary(self) -> Message:
        return Message("Work the bills out again from %(day)s", day=self.since)

    def carry_out(self, occasion: Occasion) -> list[Invoice]:
        return occasion.rework(self.installation, self.since)


class Move(_OfInstallation):
    kind: Literal["move"] = "move"
    move: moves.Move

    def summary(self) -> Message:
        return Message("Move on %(day)s", day=self.move.day)

    def carry_out(self, occasion: Occasion) -> list[Invoice]:
        if self.move.forward_to:
            _lock_for_customers(self.installation, [])
        moves.record_move(self.subject(), self.move, by=occasion.by, today=occasion.today, correcting=True)
        return occasion.rework(self.installation, self.move.day - ONE_DAY)


class Undoing(BaseChange):
    """Undo a move or an exchange. It names the very one, so a request that waits cannot undo another."""

    needs_a_reason = True
    kind: Literal["undoing"] = "undoing"
    changeover: int

    def subject(self) -> Installation:
        return self._stored().installation

    def summary(self) -> Message:
        if (stored := self._stored()).is_move:
            return Message("Undo the move of %(day)s", day=stored.day)
        return Message("Undo the meter exchange of %(day)s", day=stored.day)

    def carry_out(self, occasion: Occasion) -> list[Invoice]:
        stored, invoices = self._stored(), []
        parties = [tenancy.customer_id for tenancy in (stored.left, stored.came) if tenancy]
        _lock_for_customers(stored.installation_id, parties)
        if came := undo(stored, by=occasion.by, today=occasion.today).came:
            let_go_of(came, occasion.today)
            invoices = credit_all_bills(came, occasion.today, by=occasion.by, note=occasion.note)
        return [*invoices, *occasion.rework(stored.installation_id, stored.day - ONE_DAY)]

    def remarks(self) -> list[Message]:
        stored = self._stored()
        remarks = stored.remarks
        if stored.came and stored.came.invoices.exists():
            account = Message(
                "What %(customer)s has paid stays on their account, as do any fees and one-off invoices.",
                customer=stored.came.customer.name,
            )
            remarks.append(account)
        if stored.left or not stored.is_move:
            remarks.append(Message("The next month end bills the days that are left unbilled."))
        return remarks

    def _stored(self) -> Changeover:
        return Changeover.objects.get(pk=self.changeover)


def _lock_for_customers(installation_id: int, customer_ids: list[int]) -> None:
    """Saving an address locks the customer's account, which must come after the invoice counter."""
    lock([installation_id])
    lock_accounts(customer_ids, and_more=True)


class OneOffLine(BaseModel):
    description: str
    quantity: Decimal
    unit_price: Decimal
    tax: Literal["standard", "heating", "none"]


class OneOff(BaseChange):
    """An invoice for something other than supply, or a credit against an earlier invoice."""

    kind: Literal["one-off"] = "one-off"
    customer: int
    lines: tuple[OneOffLine, ...]
    # The number of the invoice that is credited in part. Without one, this is an invoice.
    credit_against: int | None = None

    def subject(self) -> Customer:
        return Customer.objects.get(pk=self.customer)

    def summary(self) -> Message:
        if self.credit_against:
            return Message("Credit against invoice %(number)s", number=self.credit_against)
        return Message("One-off invoice: %(what)s", what=self.lines[0].description)

    def carry_out(self, occasion: Occasion) -> list[Invoice]:
        against = None
        if self.credit_against:
            against = Invoice.objects.filter(number=self.credit_against, customer=self.customer).first()
            if not against:
                raise Refusal(Message("This customer has no invoice of that number."), "credit_against")
        # A credit gives back tax at the rate that was charged.
        day = (against.period.last_day if against.period else against.issued) if against else occasion.today
        lines = [self._line(line, day) for line in self.lines]
        return [
            issue_one_off(
                self.subject(), lines, occasion.today, by=occasion.by, note=occasion.note, against=against
            )
        ]

    def _line(self, line: OneOffLine, day: date) -> Line:
        tax, rate = Tax.NONE, ZERO
        if line.tax != "none":
            found = getattr(price_book().tax_rates_on(day), line.tax)
            tax, rate = (Tax.EXEMPT, ZERO) if found is None else (Tax.ADDED, found)
        quantity, kind = (-line.quantity, Kind.DISCOUNT) if self.credit_against else (line.quantity, Kind.FEE)
        amount = round_to_aurar(quantity * line.unit_price)
        return Line(
            kind,
            line.description,
            line.description,
            None,
            quantity,
            "each",
            line.unit_price,
            amount,
            tax,
            rate,
        )


class Cancellation(BaseChange):
    kind: Literal["cancellation"] = "cancellation"
    number: int

    def subject(self) -> Customer:
        return Invoice.objects.get(number=self.number).customer

    def summary(self) -> Message:
        return Message("Credit invoice %(number)s in full", number=self.number)

    def carry_out(self, occasion: Occasion) -> list[Invoice]:
        draft = credit_note_for(Invoice.objects.get(number=self.number), note=occasion.note)
        return issue([draft], occasion.today, by=occasion.by)


Change = (
    ReadingChange
    | MeterChange
    | TermsChange
    | TermsRemoval
    | Repricing
    | Move
    | Undoing
    | OneOff
    | Cancellation
)
CHANGES: TypeAdapter[Change] = TypeAdapter(Annotated[Change, Field(discriminator="kind")])
