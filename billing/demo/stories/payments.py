"""The town pays its bills: most on time, and a few in each of the other ways."""

from datetime import date, timedelta
from decimal import Decimal

from billing.bank.claims import claim_number
from billing.demo.town import Story
from billing.payments.adjustments import ask_for_adjustment, most_allowed
from billing.payments.models import Adjustment, InterestRate, OpenItem, Payment
from billing.payments.operations import record_payments, reverse_payment
from billing.payments.queries import accrued_interest
from billing.payments.rates import add_rates
from utility import formats
from utility.imports.models import Import
from utility.imports.operations import import_file
from utility.periods import Period, add_months

_BANK_HEADER = "Dags;Tnr/Seðilnr.;Tilvísun;Skýring greiðslu;Kennitala;Texti;Upphæð"


class Payments(Story):
    """Pays the bills for supply. `Town.stop_paying` leaves a customer out."""

    order = 95

    def begin(self) -> None:
        town = self.town
        # The townspeople are in place by now, so these are taken from them.
        people = [
            site.customer for site in reversed(town.sites) if site.customer.pk not in town.stopped_paying
        ]
        cast = list(dict.fromkeys(people))
        self.late, self.overpays, self.in_part, self.bounced, self.paid_for, self.by_slip = (
            cast[place] if place < len(cast) else town.add_site("A.1", 4000).customer for place in range(6)
        )
        invented = "Tilbúnir vextir, aðeins til sýnis"
        rates = [
            InterestRate(
                valid_from=add_months(town.first_month, months), percent=Decimal(percent), note=invented
            )
            for months, percent in ((0, 20), (7, 22), (13, 21))
        ]
        add_rates(rates, by=town.clerk, today=town.today)

    def during(self, month: Period) -> None:
        town = self.town
        stopped = [pk for pk, since in town.stopped_paying.items() if since <= month.start]
        items = OpenItem.objects.filter(invoice__tenancy__isnull=False, due__lte=month.start)
        bills = list(items.exclude(customer__in=stopped).select_related("invoice").defer("invoice__details"))
        late_day = month.start + timedelta(days=24)
        late = {self.late.pk, *(bill.customer_id for bill in bills if town.random.random() < 0.02)}
        if month.start == town.last_month:
            late -= {
                one.pk for one in (self.overpays, self.in_part, self.bounced, self.paid_for, self.by_slip)
            }
        late.update(bill.customer_id for bill in bills if bill.due != month.start)
        interest = accrued_interest(late, late_day)
        payments = []
        for bill in bills:
            assert bill.invoice_id
            day = (
                late_day
                if bill.customer_id in late
                else month.start + timedelta(days=town.random.randint(1, 9))
            )
            amount = bill.amount + interest.get(bill.customer_id, {}).pop(bill.invoice_id, 0)
            method = town.random.choices(Payment.Method.values, (5, 2, 93))[0]
            payments.append(
                Payment(
                    customer_id=bill.customer_id, date=day, amount=amount, invoice=bill.invoice, method=method
                )
            )
        if month.start == town.last_month:
            self._last_month(payments)
        else:
            record_payments(payments, by=town.clerk, today=town.today)

    def end(self) -> None:
        refund = Adjustment(
            kind=Adjustment.Kind.REFUND,
            customer=self.overpays,
            bank_account="0000-26-000002",
            reason="Sló inn aukanúll í heimabanka.",
        )
        refund.amount = most_allowed(refund)
        if refund.amount:
            ask_for_adjustment(refund, by=self.town.clerk)

    def _last_month(self, payments: list[Payment]) -> None:
        town, first = self.town, {payment.customer_id: payment for payment in reversed(payments)}
        if payment := first.get(self.overpays.pk):
            payment.amount *= 10
        if payment := first.get(self.in_part.pk):
            payment.amount = max(payment.amount // 2, Decimal(1))
        from_file = [first.get(self.paid_for.pk), first.get(self.by_slip.pk)]
        typed = [payment for payment in payments if all(payment is not other for other in from_file)]
        record_payments(typed, by=town.clerk, today=town.today)
        if payment := first.get(self.bounced.pk):
            day = payment.date + timedelta(days=3)
            reverse_payment(payment, "Greiðslan gekk til baka í banka.", by=town.clerk, today=day)
        self._import(town.last_month + timedelta(days=7), *from_file)

    def _import(self, day: date, by_a_relative: Payment | None, by_slip: Payment | None) -> None:
        town = self.town
        rows = [
            ";;Millifært;8000000019;Dæmi Dæmason;12.000,00",
            ";;Þjónustugjald;;Banki Dæmavíkur;-1.250,00",
        ]
        if by_a_relative:
            rows.append(
                f";rafmagn;Fyrir mömmu;8000000027;Dæmey Dæmadóttir;{formats.number(by_a_relative.amount, 2)}"
            )
        if by_slip and by_slip.invoice:
            slip, who = claim_number(by_slip.invoice.number), self.by_slip
            rows.append(f"0{slip};;Krafa;{who.kennitala};{who.name};{formats.number(by_slip.amount, 2)}")
        data = "\n".join([_BANK_HEADER, *(f"{formats.day(day)};{row}" for row in rows)]).encode()
        entry = Import(kind="payments", file_name=f"banki-{day}.csv", by=town.clerk)
        import_file("payments", data, by=town.clerk, today=town.today, entry=entry)
