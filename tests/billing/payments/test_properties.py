from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from billing.ledger.models import Account
from billing.ledger.queries import account_balance
from billing.payments.events import Billed, Credited, Notified, Paid, Refunded, WrittenOff
from billing.payments.models import Adjustment
from billing.payments.operations import book_interest, reverse_payment
from billing.payments.replay import Replay
from tests.support.accounts import adjust, charge, correct, items, owed, pay, set_rate
from utility.messages import Refusal

START = date(1991, 1, 1)


@pytest.mark.parametrize("seed", range(6))
def test_the_balance_equals_the_ledger_and_the_open_items(office, customer, seed):
    """Things are entered in any order, and not by date."""
    random, invoices, payments, rate_days = Random(seed), [], [], iter(range(200, -1, -5))
    for _ in range(40):
        day, amount = START + timedelta(random.randrange(600)), random.randrange(1, 9_000)
        invoice = random.choice([None, *(one for one in invoices if one.total > 0)])
        what = random.choices(range(10), (5, 1, 1, 1, 5, 1, 1, 1, 1, 1))[0]
        with suppress(Refusal):
            if what in (0, 1):
                invoices.append(charge(customer, amount, day, fee="collection" if what else ""))
            elif what == 2:
                invoices.append(
                    charge(
                        customer, -amount // 4, max(day, invoice.issued) if invoice else day, against=invoice
                    )
                )
            elif what == 3 and invoices:
                old = random.choice(invoices)
                invoices.append(correct(old, max(day, old.issued), random.choice([None, amount, -amount])))
            elif what == 4:
                payments.append(pay(customer, amount + Decimal(random.choice(["0", "0.50"])), day, invoice))
            elif what == 5 and payments:
                reverse_payment(payments.pop(random.randrange(len(payments))), "Bounced", by=None, today=day)
            elif what == 6:
                book_interest([customer.pk], day, by=None)
            elif what == 7:
                set_rate(random.randrange(5, 40), START + timedelta(next(rate_days)))
            else:
                adjust(office, customer, random.choice(["refund", "write-off"]), amount // 5 + 1, day)
        expected = (
            sum(one.total for one in customer.invoices.all())
            - sum(one.amount for one in payments)
            + sum(one.amount for one in Adjustment.objects.filter(kind="refund"))
            - account_balance(Account.INTEREST)
            - account_balance(Account.WRITE_OFFS)
        )
        left = [amount for _number, _kind, amount in items(customer)]
        assert owed(customer) == sum(left) == expected
        assert len(left) <= 1 or min(left) > 0


def test_a_replay_loses_no_money_and_leaves_nothing_negative():
    random = Random(38)
    for _ in range(1500):
        events, sums = [], dict.fromkeys([Billed, Credited, Paid, Refunded, WrittenOff, Notified], 0)
        for pk in range(1, 14):
            day, amount = START + timedelta(random.randrange(900)), Decimal(random.randrange(1, 9_000))
            bills = [event for event in events if isinstance(event, Billed)]
            named = random.choice([None, *(bill.id for bill in bills)])
            event = random.choice(
                [
                    *[
                        Billed(
                            pk,
                            day,
                            amount,
                            pk,
                            day,
                            day + timedelta(10),
                            pk % 5 == 0,
                            named if pk % 2 else None,
                        )
                    ]
                    * 3,
                    Paid(pk, day, amount + Decimal("0.25"), named),
                    Paid(pk, day, amount, named, bank_interest=amount // 20),
                    Credited(pk, day, amount, pk, named),
                    Refunded(pk, day, amount),
                    WrittenOff(pk, day, amount, named),
                    Notified(pk, day),
                ]
            )
            events.append(event)
            sums[type(event)] += getattr(event, "amount", 0)
        replay = Replay(events, [(date(1991, 3, 1), Decimal(21))])
        debts = [left for debt in replay.debts.values() for left in (debt.principal, debt.interest_left)]
        debts += replay.overdrawn.values()
        charged = sums[Billed] + sums[Refunded] + sum(replay.interest.values())
        assert sum(debts) - replay.credit == charged - sums[Paid] - sums[Credited] - sum(
            replay.written_off.values()
        )
        assert min(debts, default=0) >= 0
        assert not (replay.credit and sum(debts))


def test_interest_equals_a_count_day_by_day():
    random, due = Random(5), date(1991, 2, 1)
    for _ in range(200):
        rates = [(START, Decimal(20)), (due + timedelta(random.randrange(1, 300)), Decimal("27.5"))]
        paid = {
            due + timedelta(days): Decimal(random.randrange(500, 9_000))
            for days in random.sample(range(11, 350), 3)
        }
        principal, accrued, collected, day = Decimal(30_000), Decimal(0), 0, due
        while day <= max(paid):
            if day in paid:
                booked = int(accrued / 36_000 + Decimal("0.5"))
                to_interest = min(paid[day], booked - collected)
                collected, principal = collected + to_interest, principal - paid[day] + to_interest
            tomorrow = day + timedelta(1)
            weight = 3 if (day.month, day.day) == (2, 28) else 0 if tomorrow.day == 31 else 1
            accrued += principal * weight * max(percent for since, percent in rates if since <= day)
            day = tomorrow
        events = [Paid(pk, day, amount) for pk, (day, amount) in enumerate(paid.items())]
        debt = Replay([Billed(1, due, Decimal(30_000), 1, due, date(1991, 2, 11)), *events], rates).debts[1]
        assert (debt.booked, debt.principal) == (booked, principal)
