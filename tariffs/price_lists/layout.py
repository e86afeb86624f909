"""A version laid out for reading, on a page or on paper. It shows whatever `list_prices` lists."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from tariffs.price_lists import conditions
from tariffs.price_lists.naming import code_and_name, shown_code
from tariffs.rating.book import PriceBook, TaxRates
from tariffs.rating.connection_fees.conditions import rules_of
from tariffs.rating.connection_fees.schema import ConnectionKind
from tariffs.rating.prices import rounded_to
from tariffs.rating.repricing import ListedPrice, list_prices
from tariffs.rating.schema import Version
from utility import formats
from utility.messages import Message, Refusal
from utility.money import EYRIR

# By `ListedPrice.type`, for prices outside the tariffs.
_HEADINGS = {
    "shared": _("Prices that several tariffs share"),
    "rentals": _("Rented equipment"),
    "fees": _("Fees"),
}


@dataclass(frozen=True)
class Row:
    price: ListedPrice
    notes: list[str]
    # One for each of the layout's columns: None where it has no figure there.
    figures: list[Decimal | None]


@dataclass
class Section:
    code: str
    title: str
    clause: str = ""
    notes: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    @property
    def is_unpriced(self) -> bool:
        return any(row.price.amount is None and not row.price.by_contract for row in self.rows)


@dataclass(frozen=True)
class Layout:
    version: Version
    columns: list[str]
    sections: list[Section]
    notes: list[str]


def lay_out(version: Version, book: PriceBook, vat_day: date) -> Layout:
    """`vat_day` picks the VAT rates, which change apart from the price lists."""
    prices = {price.path: price for price in list_prices(version)}
    try:
        rates = book.tax_rates_on(vat_day)
    except Refusal:
        rates = None
    has_heating = any(price.tax == "heating" for price in prices.values())
    columns = _columns(version, rates, has_heating)
    sections: dict[tuple[str, str], Section] = {}
    # A kind of connection that is paid at cost has rules and no prices, and is shown all the same.
    kinds = {key: _connection_section(kind) for key, kind in version.connection_fees.items()}
    for price in prices.values():
        if price.type == "connections":
            section = kinds[price.path.split("/")[1]]
        else:
            key = (price.tariff, "" if price.tariff else heading_of(version, price))
            section = sections[key] = sections.get(key) or _section(version, price)
        figures = _figures(version, rates, price)[: len(columns)]
        section.rows.append(Row(price, _notes(version, price, prices), figures))
    notes = [formats.say(note) for note in _general_notes(version, rates, vat_day, has_heating)]
    return Layout(version, columns, [*sections.values(), *kinds.values()], notes)


def heading_of(version: Version, price: ListedPrice) -> str:
    if price.tariff:
        return code_and_name(price.tariff, version.tariffs[price.tariff].name.pick(get_language()))
    if price.type == "connections":
        return version.connection_fees[price.path.split("/")[1]].name.pick(get_language())
    return str(_HEADINGS.get(price.type, _("Other prices")))


def name_of(version: Version) -> str:
    name = version.name.pick(get_language())
    return formats.say(Message("%(name)s from %(day)s", name=name, day=version.valid_from))


def _section(version: Version, price: ListedPrice) -> Section:
    section = Section(price.tariff, heading_of(version, price))
    if tariff := version.tariffs.get(price.tariff):
        section.clause = tariff.clause
        purpose = [tariff.purpose.pick(get_language())] if tariff.purpose else []
        section.notes = purpose + conditions.of_tariff(version, tariff)
    return section


def _connection_section(kind: ConnectionKind) -> Section:
    language = get_language()
    notes = [kind.purpose.pick(language)] if kind.purpose else []
    notes += [formats.say(rule) for rule in rules_of(kind)]
    notes += [
        f"{condition.text.pick(language)} ({condition.clause})" for condition in kind.conditions.values()
    ]
    return Section("", kind.name.pick(language), kind.clause, notes)


def _columns(version: Version, rates: TaxRates | None, has_heating: bool) -> list[str]:
    if version.prices_are == "as-paid":
        return [str(_("Price"))]
    if version.included_tax:
        with_tax = Message("With %(rate)s%% tax", rate=version.included_tax.normalize())
        return [str(_("Before tax")), formats.say(with_tax)]
    columns = [Message("Before VAT")]
    if rates:
        columns.append(Message("With %(rate)s%% VAT", rate=rates.standard.normalize()))
    if rates and has_heating:
        columns.append(
            Message("House heating, exempt")
            if rates.heating is None
            else Message("House heating, %(rate)s%%", rate=rates.heating.normalize())
        )
    return [formats.say(column) for column in columns]


def _figures(version: Version, rates: TaxRates | None, price: ListedPrice) -> list[Decimal | None]:
    if (amount := price.amount) is None:
        return [None, None, None]
    # A stated price keeps its decimals. A product of others has zeros that mean nothing.
    written = amount.normalize() if price.follows else amount
    step = min(EYRIR, Decimal(1).scaleb(int(written.as_tuple().exponent)))
    # A percentage is the same with tax and without.
    is_taxed = price.tax in ("standard", "heating") and price.type != "surcharge"
    if is_taxed and version.included_tax:
        return [rounded_to(amount * 100 / (100 + version.included_tax), step), amount]
    if not (is_taxed and rates):
        return [amount, amount, None]
    heating = rounded_to(amount * (100 + (rates.heating or 0)) / 100, step)
    standard = rounded_to(amount * (100 + rates.standard) / 100, step)
    return [amount, standard, heating if price.tax == "heating" else None]


def _notes(version: Version, price: ListedPrice, prices: dict[str, ListedPrice]) -> list[str]:
    notes = []
    if tariff := version.tariffs.get(price.tariff):
        charge = next(charge for charge in tariff.charges if charge.id == price.path.split("/")[1])
        notes += conditions.of_charge(version, tariff, charge)
    if price.points is not None:
        notes.append(formats.say(Message("Points: %(points)s.", points=price.points)))
    if price.follows:
        notes.append(following(price, prices))
    if price.tax in ("exempt", "none") and version.prices_are != "as-paid":
        notes.append(str(_("Bears no tax.")))
    return notes


def following(price: ListedPrice, prices: dict[str, ListedPrice]) -> str:
    terms = []
    for path, times in price.follows.items():
        name = f"{shown_code(prices[path].tariff)} {prices[path].label.pick(get_language())}".strip()
        terms.append(name if times == 1 else f"{formats.number(times)} × {name}")
    return formats.say(Message("Follows: %(terms)s.", terms=" + ".join(terms)))


def _general_notes(
    version: Version, rates: TaxRates | None, vat_day: date, has_heating: bool
) -> list[Message]:
    notes = []
    if version.prices_are == "as-paid":
        notes.append(Message("The prices are what is paid. The price list states no tax rate."))
    elif version.included_tax:
        notes.append(Message("The price list states its prices with tax. Those before tax are worked out."))
    elif not rates:
        notes.append(Message("No VAT rate is known for %(day)s.", day=vat_day))
    else:
        notes.append(Message("VAT is at the rates of %(day)s.", day=vat_day))
        if has_heating:
            notes.append(
                Message("The house heating column holds for the share of the use that heats a house.")
            )
    if points := version.points:
        notes.append(
            Message("A point is worth %(value)s kr. (%(clause)s).", value=points.value, clause=points.clause)
        )
    if rent := version.rent_by_value:
        notes.append(
            Message(
                "Other metering devices are rented for %(percent)s%% of their value a year (%(clause)s).",
                percent=rent.percent,
                clause=rent.clause,
            )
        )
    if version.extra_holidays:
        days = ", ".join(map(conditions.day_of_year, version.extra_holidays))
        notes.append(Message("Time bands count these as public holidays: %(days)s.", days=days))
    return notes
