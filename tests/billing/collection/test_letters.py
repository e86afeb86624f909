from billing.collection.pdfs import letter_pdf
from tests.support.accounts import set_rate
from tests.support.pdfs import pages_of
from utility.profile.models import Profile


def test_the_warning_holds_all_that_the_law_lists_as_it_stood(desk):
    set_rate(18, "1991-01-01")
    desk.set(warning_fee=950)
    customer = desk.debtor("<b>Ása</b> & synir", language="en", kennitala="0103012038", address="Öldugata 7")
    desk.run("1991-02-21")
    customer.name = "Renamed"
    customer.save()
    Profile.objects.update(bank_account="1111-26-111111")
    letter = customer.collection_letters.get()
    [text] = pages_of(letter_pdf(letter))
    for expected in (
        "Debtor <b>Ása</b> & synir, 010301-2038 Öldugata 7, 550 Dæmavík",
        "Creditor, who also collects the claim Rafveita Dæmavíkur, 410160-2938 Hafnargata 1, 550 Dæmavík",
        "1 Work 01.02.1991 10.000 kr. 100 kr. 10.100 kr.",
        "Total 10.000 kr. 100 kr. 950 kr. 11.050 kr.",
        "0000-26-000001",
        "within 10 days of the sending",
        "03.03.1991",
        "legal proceedings or other collection measures under the laws of procedure, and to added costs",
    ):
        assert expected in text
    assert letter_pdf(letter) == letter_pdf(letter)


def test_letters_are_in_icelandic_by_default(desk):
    customer = desk.debtor()
    desk.closed(customer)
    assert "Innheimtuviðvörun" in desk.text(customer, "warning")
    assert "Innheimtugjald 03.03.1991 934 kr." in desk.text(customer, "closing-notice")
    assert "Lokunargjald 19.03.1991 1.868 kr." in desk.text(customer, "closing-letter")
