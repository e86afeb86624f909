import pytest

from tariffs.rating.book import PriceBook
from tariffs.rating.faults import ScheduleError
from tariffs.rating.loading import parse_version, version_from_data
from tests.tariffs.helpers import HEADER

SOUND = HEADER + "    charges:\n      - {type: energy, price: 2}\n"


def faults(text):
    with pytest.raises(ScheduleError) as caught:
        parse_version(text)
    return [str(fault.message) for fault in caught.value.faults]


def with_charges(*charges):
    return HEADER + "    charges:\n" + "".join(f"      - {{{charge}}}\n" for charge in charges)


def with_bands(day, night):
    return (
        SOUND + "    bands:\n"
        f"      day: {{name: Day, times: [{day}]}}\n"
        f"      night: {{name: Night, times: [{night}]}}\n"
    )


def test_every_fault_is_listed_with_its_line_and_place():
    assert faults(with_charges("type: energy, prise: 2", "type: fixed, price: '1,5'") + "name: Again\n") == [
        "Line 10, tariffs/X/charges/1/price: The price is missing. Give one, or write unpriced.",
        "Line 10, tariffs/X/charges/1/prise: This key is unknown.",
        "Line 11, tariffs/X/charges/2/price: Write a number such as 1234.56.",
        "Line 12, name: This key is repeated.",
    ]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("", "Write keys with their values"),
        ("a: [", "not valid YAML"),
        ("a: \x00", "not valid YAML"),
        (SOUND.replace("Own", "!!python/name:os.getcwd Own"), "Line 3, name: YAML tags are not allowed"),
        (SOUND.replace("2025-01-01", "2025-02-30"), "Line 2, valid_from: Write a date"),
        (SOUND.replace("as-paid", "with-tax"), "included_tax: Give included_tax"),
        (SOUND + "valid_until: 2024-01-01\n", "ends before it starts"),
        (
            SOUND + "seasons: {wet: {first: 02-30, last: 03-01}}\n",
            "seasons/wet/first: Write a day of the year",
        ),
        (SOUND + "    moves: [{to: [Y], above_kwh: 1}]\n", "moves/1/to: There is no tariff Y"),
        (SOUND + "    instalments: {of: [demand], clause: 1}\n", "demand is not one"),
        (with_charges("type: energy, price: "), "The price is missing"),
        (with_charges("type: energy, price: -2"), "must not be negative"),
        (with_charges("type: energy, price: .inf"), "Write a number"),
        (with_charges("type: enrgy, price: 2"), "Use one of these: 'energy'"),
        (with_charges("price: 2"), "has no type"),
        (with_charges("type: energy, price: {amount: 1, follows: energy}"), "more than one way"),
        (with_charges("type: energy, price: {points: 2}"), "no point value"),
        (with_charges("type: energy, price: {follows: shared/F1}"), "no price shared/F1 to follow"),
        (with_charges("type: energy, price: {follows: energy}"), "follows itself"),
        (with_charges("type: energy, price: {by: price_step, options: {2: 1}}"), "numbered from 1"),
        (with_charges("type: energy, price: 2, season: wet"), "charges/1/season: There is no season wet"),
        (with_charges("type: energy, price: 2, band: day"), "no time band day"),
        (with_charges("type: energy, price: 2, season: winter"), "Energy has no price on 05-01"),
        (with_charges("type: energy, price: 2, only_if: fishmeal"), "Energy has no price on 01-01"),
        (with_charges("type: energy, price: 2", "type: energy, id: b, price: 2"), "more than one price"),
        (with_charges("type: energy, price: 2, block: {up_to: 5}"), "no gap, overlap or end"),
        (with_charges("type: energy, price: 2, block: {measure: hours-of-use}"), "need a demand charge"),
        (with_charges("type: fixed, price: 2", "type: fixed, price: 2"), "already called fixed"),
        (with_charges("type: fixed, price: 2, per: season"), "needs a season"),
        (with_charges("type: minimum, price: 2, of: [fixed]"), "No charge above this one"),
        (
            with_bands("{hours: [08:00-20:00]}", "{hours: [21:00-08:00]}"),
            "20:00-21:00 on 01-01 (mon) are in no band",
        ),
        (with_bands("{hours: [08:00-21:30]}", "{hours: [21:00-08:00]}"), "in more than one band: day, night"),
        (with_bands("{days: [working]}", "{days: [sat, sun]}"), "(holiday) are in no band"),
        (with_bands("{hours: [8-20]}", "{}"), "Write hours as"),
    ],
)
def test_fault(text, fault):
    assert fault in faults(text)[0]


def test_a_season_that_forgets_the_leap_day():
    text = with_charges(
        "type: energy, id: a, season: a, price: 1", "type: energy, id: b, season: b, price: 1"
    )
    seasons = "seasons: {a: {first: 11-01, last: 02-28}, b: {first: 03-01, last: 10-31}}\n"
    assert "no price on 02-29" in faults(text + seasons)[0]


@pytest.mark.parametrize(
    "text",
    [
        "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [{', '.join([f'*a{n}'] * 9)}]\n" for n in range(9)),
        "a: &a [*a]",
        "a: &a {<<: *a}",
        "[" * 3000,
    ],
    ids=["bomb", "loop", "merge loop", "deep"],
)
def test_yaml_that_unfolds_without_end(text):
    assert "too large" in faults(text)[0]


def test_unpriced_is_not_a_fault():
    assert (
        parse_version(with_charges("type: energy, price: unpriced")).tariffs["X"].charges[0].price.amount
        is None
    )


def test_a_float_is_not_a_price():
    data = parse_version(SOUND).model_dump(mode="json", by_alias=True)
    data["tariffs"]["X"]["charges"][0]["price"] = 6.03
    with pytest.raises(ScheduleError, match="charges/1/price: A floating-point number"):
        version_from_data(data)


@pytest.mark.parametrize(
    ("until", "start"), [("", "2025-01-01"), ("valid_until: 2025-06-01\n", "2025-06-01")]
)
def test_overlapping_versions(until, start):
    with pytest.raises(ScheduleError, match=f"from {start} overlaps the one from 2025-01-01"):
        PriceBook([parse_version(SOUND + until), parse_version(SOUND.replace("2025-01-01", start))], [])
