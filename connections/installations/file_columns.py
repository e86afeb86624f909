"""The columns of a file of installations."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

from connections.customers.imports import ADDRESS, KENNITALA
from connections.metering.file_columns import BANDS, METER_HEADERS, quantity
from connections.metering.models import MOST_DIGITS
from utility.spreadsheets.columns import Column, Kind

START_BAND_COLUMN = "start_{}"
_POSITIVE = Decimal("0.001")
# Icelandic words that the `premises` column takes besides the stored ones.
PREMISES = {"heimili": "home", "sumarhús": "cottage", "býli": "farm", "annað": "other"}

FACTS = (
    Column("heating_share", Kind.SHARE, ("Hitahlutfall", "Hlutfall hitunar", "Hitunarhlutfall"), places=4),
    Column("subsidised", Kind.BOOLEAN, ("Niðurgreitt", "Niðurgreiðsla", "Niðurgreidd", "Subsidized")),
    quantity("set_kw", "Stillt afl", "Uppsett afl", minimum=_POSITIVE, unit="kW"),
    Column("fishmeal", Kind.BOOLEAN, ("Fiskimjölsverksmiðja",)),
    Column("charge_reactive", Kind.BOOLEAN, ("Launaflsgjald",)),
    Column("maintained", Kind.BOOLEAN, ("Viðhald rafveitu",)),
    Column("fee_waived", Kind.BOOLEAN, ("Fastagjald fellt niður",)),
    quantity("contracted_kw", "Samningsafl", minimum=_POSITIVE, unit="kW"),
    quantity("agreed_kw", "Umsamið afl", minimum=_POSITIVE, unit="kW"),
    quantity("agreed_kwh", "Umsamin ársnotkun", minimum=_POSITIVE, unit="kWh"),
    quantity("voltage_kv", "Spenna", minimum=_POSITIVE, unit="kV"),
    Column("price_step", Kind.INTEGER, ("Verðþrep",), minimum=1, maximum=99),
    Column("cutoff_season", Kind.TEXT, ("Roftímabil",), max_length=40),
    replace(quantity("rooms_m2", "Herbergi (m²)", "Herbergi", minimum=_POSITIVE), kind=Kind.NUMBERS),
    quantity("floor_m2", "Gólfflötur (m²)", "Gólfflötur"),
    quantity("half_rate_m2", "Flötur á hálfu gjaldi (m²)", "Flötur á hálfu gjaldi"),
    quantity("machine_kw", "Afl véla", unit="kW"),
    Column("rentals", Kind.WORDS, ("Leigutæki",)),
    quantity("rented_value", "Verðmæti leigutækja"),
)
COLUMNS = (
    Column(
        "installation",
        Kind.IDENTIFIER,
        ("Veita", "Veitunúmer", "Húsveita", "Neysluveita", "Númer veitu"),
        required=True,
        max_length=30,
        example="V000001",
    ),
    # Empty on a later row, for a change made while the place stood vacant.
    replace(KENNITALA, allow_blank=True),
    ADDRESS,
    Column("schedule", Kind.TEXT, ("Gjaldskrá", "Price list"), required=True, max_length=60, example="…"),
    Column("tariff", Kind.TEXT, ("Taxti", "Gjaldskrárliður"), required=True, max_length=40, example="…"),
    Column("from", Kind.DATE, ("Frá", "Gildir frá", "Upphafsdagur"), required=True, example=date(1991, 1, 1)),
    Column(
        "meter",
        Kind.IDENTIFIER,
        METER_HEADERS,
        required=True,
        allow_blank=True,
        max_length=30,
        example="M000001",
    ),
    quantity(
        "start_reading",
        *("Upphafsálestur", "Upphafsstaða", "Byrjunarstaða"),
        required=True,
        allow_blank=True,
        unit="kWh",
        example=59409,
    ),
    Column("digits", Kind.INTEGER, ("Stafafjöldi", "Tölustafir", "Stafir"), minimum=3, maximum=MOST_DIGITS),
    quantity("multiplier", "Margfaldari", "Margföldunarstuðull", minimum=_POSITIVE),
    quantity("annual_kwh", "Ársnotkun", "Áætluð ársnotkun", unit="kWh", example=4500),
    Column("route", Kind.TEXT, ("Álestrarleið", "Leið"), max_length=60),
    Column("connection", Kind.IDENTIFIER, ("Heimtaug",), max_length=30),
    Column("premises", Kind.TEXT, ("Húsnæði", "Tegund húsnæðis")),
    *FACTS,
    quantity("start_excess", "Upphafsálestur, umfram", unit="kWh"),
    *(
        quantity(START_BAND_COLUMN.format(band), f"Upphafsálestur, {word}", unit="kWh")
        for band, word in BANDS.items()
    ),
    Column("moved_out", Kind.DATE, ("Flutt út",)),
    Column("meter_removed", Kind.DATE, ("Mælir tekinn niður",)),
)
