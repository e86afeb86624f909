"""People write price lists from this page alone, so it must be right and complete."""

import re
from pathlib import Path
from textwrap import indent

import pytest

from tariffs.rating.book import PriceBook
from tariffs.rating.cases import parse_cases, rate_case
from tariffs.rating.inputs import Facts
from tariffs.rating.lines import add_up
from tariffs.rating.loading import bundled_tax_rates, parse_version
from tariffs.rating.schema import Version
from tests.tariffs.helpers import HEADER

PAGE = (Path(__file__).parents[2] / "docs" / "schedule-format.md").read_text("utf-8")
EXAMPLE, *SNIPPETS = re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)


def test_the_worked_example_gives_its_totals():
    book = PriceBook([parse_version(EXAMPLE)], bundled_tax_rates())
    cases = parse_cases(re.search(r"```json\n(.*?)```", PAGE, re.DOTALL)[1])
    totals = [str(add_up(rate_case(book, case).lines).total) for case in cases]
    assert totals == [case["expected_total"] for case in cases] == ["33813", "209560", "930"]


@pytest.mark.parametrize("snippet", SNIPPETS)
def test_each_example_of_a_charge_loads(snippet):
    above = [name for name in ("energy", "demand") if f"type: {name}" not in snippet]
    charges = "".join(f"- {{type: {name}, id: {name}, price: 1}}\n" for name in above) + snippet
    version = parse_version(HEADER + "    charges:\n" + indent(charges, "      "))
    assert len(version.tariffs["X"].charges) > len(above)


def test_every_key_is_described():
    schema = Version.model_json_schema()
    keys = {key for model in (schema, *schema["$defs"].values()) for key in model.get("properties", ())}
    # `missing` is how unpriced and by-contract are held, and is never written.
    keys = (keys | set(Facts.model_fields)) - {"missing"}
    assert {key for key in keys if not re.search(rf"`{key}`|\b{key}:", PAGE)} == set()
