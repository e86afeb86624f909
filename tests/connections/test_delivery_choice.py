import pytest
from django.core.management import CommandError, call_command

from connections.customers.forms import CustomerForm
from connections.customers.models import Customer

HEADER = "kennitala;nafn;heimilisfang;póstnúmer;netfang;sendingarmáti\n"


def test_e_mail_needs_an_address(db):
    typed = {"kennitala": "0101302989", "name": "A", "address": "Ás", "postcode": "550", "language": "is"}
    assert CustomerForm(typed).is_valid()
    assert list(CustomerForm({**typed, "delivery": "email"}).errors) == ["delivery"]


def test_the_choice_is_imported(office, tmp_path, capsys):
    file = tmp_path / "customers.csv"
    file.write_text(HEADER + "0101302989;A;Ás;550;;tölvupóstur\n")
    with pytest.raises(CommandError):
        call_command("import_data", "customers", file)
    assert "needs an e-mail address" in "".join(capsys.readouterr())
    file.write_text(HEADER + "0101302989;A;Ás;550;a@example.com;Pappír\n4101602938;B;Ás;550;;e-invoice\n")
    call_command("import_data", "customers", file)
    assert [customer.delivery for customer in Customer.objects.all()] == ["paper", "e-invoice"]
