import pytest
from django.template import Context, Engine
from django.utils.translation import trans_real

from utility.translations.extraction import python_phrases, template_phrases
from utility.translations.phrases import Phrase


def test_python_calls_of_every_kind_are_found():
    source = """
_("Plain")
translation.gettext_lazy("Joined " "text")
ngettext_lazy("%(n)s bill", "%(n)s bills", "n")
pgettext("month", "May")
npgettext("meter", "%d digit", "%d digits", count)
Refusal(Message("Outer %(why)s", why=Message("Inner" if near else "Far")))
gettext(variable), _(f"{made} up"), _(""), other("Not this")
"""
    assert set(python_phrases(source)) == {
        Phrase("Plain"),
        Phrase("Joined text"),
        Phrase("%(n)s bill", plural="%(n)s bills"),
        Phrase("May", context="month"),
        Phrase("%d digit", context="meter", plural="%d digits"),
        Phrase("Outer %(why)s", formatted=True),
        Phrase("Inner", formatted=True),
        Phrase("Far", formatted=True),
    }


@pytest.mark.parametrize(
    "source",
    [
        '{% translate "VAT 24%" %}',
        '{% translate "The customer\'s (own) meter" as label %}',
        '{% translate "May" context "month" %}',
        "{% blocktranslate trimmed %}\n    {{ share }}% of\n  the “use”\n{% endblocktranslate %}",
        "{% blocktranslate %}Two\n  lines with 'both' \"quotes\"{% endblocktranslate %}",
        '<p>\n      {{ missing|default:_("None at 5%") }}\n  </p>',
        '{% with title=_("Readings") %}{{ title }}{% endwith %}',
    ],
)
def test_a_template_is_extracted_as_django_looks_it_up(source, monkeypatch):
    asked = []
    monkeypatch.setattr(
        trans_real.DjangoTranslation, "gettext", lambda self, text: asked.append(text) or text
    )
    Engine(builtins=["django.templatetags.i18n"]).from_string(source).render(Context({"share": "5"}))

    [phrase] = template_phrases(source)

    assert set(asked) == {f"{phrase.context}\x04{phrase.text}" if phrase.context else phrase.text}


def test_template_plurals_are_found_and_comments_and_page_text_are_not():
    source = """{# _("No") #}{% comment %}{% translate "No" %}{% endcomment %}<script>gettext("No")</script>
    {% blocktranslate count n=3 context "run" %}One bill{% plural %}{{ n }} bills{% endblocktranslate %}"""
    assert list(template_phrases(source)) == [Phrase("One bill", "run", "%(n)s bills", formatted=True)]


@pytest.mark.parametrize(
    ("phrase", "forms", "is_sound"),
    [
        (Phrase("%(a)s of %(b)s"), ("%(b)s: %(a)s",), True),
        (Phrase("%(a)s of %(b)s"), ("%(a)s",), False),
        (Phrase("%(a)s"), ("%(a)d",), False),
        (Phrase("%s of %d"), ("%d af %s",), False),
        (Phrase("{name} owes"), ("{nafn} skuldar",), False),
        (Phrase("VAT 24%"), ("24% vsk.",), True),
        (Phrase("VAT 24%%", formatted=True), ("24% vsk.",), False),
        (Phrase("VAT 24%", formatted=True), ("24%% vsk.",), False),
        (Phrase("%(n)s%% off"), ("%(n)s%% afsláttur",), True),
        (Phrase("One bill", plural="%(n)s bills"), ("%(n)s reikningur", "%(n)s reikningar"), True),
        (Phrase("One bill", plural="%(n)s bills"), ("Einn reikningur", "%(n)s reikningar"), False),
        (Phrase("bill", plural="bills"), ("reikningur",), False),
    ],
)
def test_a_translation_must_keep_the_placeholders(phrase, forms, is_sound):
    assert (phrase.fault(forms) is None) == is_sound
