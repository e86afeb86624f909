from datetime import date
from decimal import Decimal
from types import SimpleNamespace

import pytest

from billing.bills.budget import set_estimate
from billing.corrections import changes
from connections.metering.spans import Figures


@pytest.fixture
def quarter(office):
    """January to March 1991, each invoiced on the first of the next month, and two afterthoughts in May.

    Issued  The home (A.1), with 24.5% VAT                 The heater (C.1), exempt
    1 Feb   1,000 kWh: 6,030.00 + 261.59, VAT 1,541.44     4,000 kWh: 12,000.00 + 985.21
    1 Mar   280 kWh estimated: 1,688.40 + 236.27,          2,000 kWh: 6,000.00 + 889.86
            VAT 471.54, and 603.79 to make it 3,000
    1 Apr   600 kWh: 3,618.00 + 497.86, less the           1,000 kWh: 3,000.00 + 985.21
            estimate, VAT 536.84
    10 May  A fee of 750.00, VAT 183.75                    That last bill is replaced by one for 900 kWh

    The heater gets 0.63 of subsidy and 0.16 of discount on each kWh, up to 110 a day: 3,410 in January.
    """
    home = office.installation()
    heater = office.installation(
        "C.1",
        customer=office.customer("=1+1 <b>Ása</b>"),
        annual_kwh=30_000,
        heating_share=1,
        subsidised=True,
    )
    office.read(home, "1991-02-01", 2000)
    office.read(heater, "1991-02-01", 5000)
    office.bill("1991-01")
    tenancy = home.tenancies.get()
    set_estimate(tenancy, yearly_kwh=Decimal(3650), monthly_payment=Decimal(3000), today=date(1991, 2, 10))
    office.read(heater, "1991-03-01", 7000)
    office.bill("1991-02")
    office.read(home, "1991-04-01", 2600)
    misread = office.read(heater, "1991-04-01", 8000)
    office.bill("1991-03")
    occasion = changes.Occasion(office.clerk, date(1991, 5, 10))
    figures = Figures(misread.date, Decimal(7900))
    changes.ReadingChange(reading=misread.pk, decision="correct", figures=figures).carry_out(occasion)
    fee = changes.OneOffLine(description="Fee", quantity=1, unit_price=750, tax="standard")
    changes.OneOff(customer=tenancy.customer_id, lines=(fee,)).carry_out(occasion)
    return SimpleNamespace(home=home, heater=heater)
