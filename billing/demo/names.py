"""Invented names and places. Any likeness to a real person is chance."""

from collections.abc import Iterator
from itertools import count
from random import Random

from utility.kennitala import check_digit

TOWN, POSTCODE = "Dæmavík", "550"

# Each route, with its streets.
ROUTES = {
    "1 Eyrin": ["Hafnargata", "Ægisstígur", "Öldugata", "Sjávarborg"],
    "2 Brekkan": ["Hólavegur", "Brekkugata", "Ásvegur", "Þórsstígur"],
    "3 Hlíðarnar": ["Víðihlíð", "Birkihlíð", "Reynihlíð", "Álfhólsvegur"],
    "4 Túnin": ["Skógargata", "Lækjartún", "Úthagi", "Iðavellir"],
}
_WOMEN = [
    "Guðrún",
    "Sigríður",
    "Þóra",
    "Elín",
    "Ólöf",
    "Björk",
    "Sæunn",
    "Ásta",
    "Hrafnhildur",
    "Íris",
    "Unnur",
    "Katrín",
    "Helga",
    "Ýr",
    "Auður",
    "Rakel",
]
_MEN = [
    "Þórður",
    "Ægir",
    "Örn",
    "Ásgeir",
    "Hrafn",
    "Úlfar",
    "Sigurður",
    "Einar",
    "Bjarki",
    "Ólafur",
    "Kári",
    "Gunnar",
    "Ýmir",
    "Davíð",
    "Haukur",
    "Snorri",
]
_PARENTS = [
    "Jóns",
    "Þórs",
    "Ólafs",
    "Árna",
    "Björns",
    "Ægis",
    "Gísla",
    "Helga",
    "Kára",
    "Einars",
    "Hauks",
    "Páls",
    "Snorra",
    "Egils",
    "Önnu",
    "Gríms",
]
_TRADES = [
    "Bakarí",
    "Trésmiðja",
    "Bílaverkstæði",
    "Gistihús",
    "Netagerð",
    "Fiskbúð",
    "Gróðrarstöð",
    "Prentsmiðja",
    "Saumastofa",
]


def person(random: Random) -> str:
    if random.random() < 0.5:
        return f"{random.choice(_WOMEN)} {random.choice(_PARENTS)}dóttir"
    return f"{random.choice(_MEN)} {random.choice(_PARENTS)}son"


def company(random: Random) -> str:
    return f"{random.choice(_TRADES)} {random.choice(_PARENTS)} ehf."


def kennitolur(*, of_companies: bool) -> Iterator[str]:
    """Well-formed numbers with birth years in the 1800s, so that none is a living person's."""
    for serial in count():
        day, month = serial % 28 + 1 + (40 if of_companies else 0), (serial // 28 + serial % 28 * 5) % 12 + 1
        first_eight = f"{day:02}{month:02}{serial // 336 % 40:02}{20 + serial // 13440 % 80}"
        if (digit := check_digit(first_eight)) is not None:
            yield f"{first_eight}{digit}8"
