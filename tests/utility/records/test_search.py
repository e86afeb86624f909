import pytest
from django.core.management import call_command
from django.db import connection

from connections.customers.models import Customer
from connections.metering.models import Meter
from utility.records.search import matching


def found(typed):
    return [customer.name for customer in Customer.objects.filter(matching(typed))]


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("thordur", ["Þórður Jónsson"]),
        ("jóns", ["Ása Jónsdóttir", "Þórður Jónsson"]),
        ("ONSDOT ás", ["Ása Jónsdóttir"]),
        ("jons nobody", []),
        ('"100%"', ['Búðin "100%" OR a_b*']),
        ('" OR "', ['Búðin "100%" OR a_b*']),
        ("a_b*", ['Búðin "100%" OR a_b*']),
        ("j_ns", []),
        ("jon*", []),
        ("jons NOT asa", []),
    ],
)
def test_every_word_is_found_anywhere_and_is_only_text(office, typed, names):
    for name in ("Þórður Jónsson", "Ása Jónsdóttir", 'Búðin "100%" OR a_b*'):
        office.customer(name)
    assert found(typed) == names


def test_a_house_number_is_a_whole_number(office):
    for address in ("Öldugata 2", "Öldugata 2b", "Öldugata 12", "Öldugata 21", "Öldugata 5"):
        office.customer(address, address=address, phone="5552222")
    assert found("oldugata 2") == ["Öldugata 2", "Öldugata 2b"]
    assert len(found("555 2222")) == 5


def test_the_index_follows_changes(office):
    customer = office.customer("Þórður Jónsson")
    customer.name = "Þórður Pálsson"
    customer.save()
    assert (found("jonsson"), found("palsson")) == ([], ["Þórður Pálsson"])
    customer.delete()
    assert found("palsson") == []


def test_a_meter_is_found_by_part_of_its_number(office):
    office.installation().meters.update(number="AB-90417")
    assert [meter.number for meter in Meter.objects.filter(number__holds=["b-904"])] == ["AB-90417"]
    assert not Meter.objects.filter(number__holds=["b904"]).exists()


def test_a_search_can_use_the_index(office):
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET LOCAL enable_seqscan = off; SET LOCAL enable_indexonlyscan = off")
    assert "text_index_customers_customer" in Customer.objects.filter(matching("jons")).order_by().explain()


@pytest.mark.skipif(connection.vendor != "sqlite", reason="Only SQLite loses triggers in a migration.")
def test_migrate_mends_an_index_that_lost_its_triggers(office):
    with connection.cursor() as cursor:
        cursor.execute("DROP TRIGGER text_index_customers_customer_insert")
    office.customer("Þórður Jónsson")
    call_command("migrate", verbosity=0)
    assert found("thordur") == ["Þórður Jónsson"]
