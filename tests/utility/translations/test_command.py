import gettext
import json
from io import StringIO
from types import SimpleNamespace

import pytest
from django.core.management import CommandError, call_command

from utility.management.commands import translations as command

APPS = ["utility", "billing", "billing.runs"]


class Checkout:
    def __init__(self, root):
        self.root = root

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def run(self, *args):
        output = StringIO()
        call_command("translations", *args, stdout=output, stderr=StringIO())
        return json.loads(output.getvalue() or "null")

    def fill(self, translations, *apps):
        return self.run("--fill", str(self.write("fill.json", json.dumps(translations))), *apps)

    def po(self, folder):
        return self.root / folder / "locale/is/LC_MESSAGES/django.po"

    def compiled(self, folder):
        return gettext.translation("django", self.root / folder / "locale", ["is"], fallback=True)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    configs = [SimpleNamespace(name=name) for name in [*APPS, "django.contrib.auth"]]
    monkeypatch.setattr(command, "apps", SimpleNamespace(get_app_configs=lambda: configs))
    monkeypatch.setattr(command, "ASSETS", tmp_path)
    return Checkout(tmp_path)


def test_phrases_belong_to_the_nearest_app(checkout):
    checkout.write("billing/helpers/totals.py", '_("Total")')
    checkout.write("billing/runs/views.py", '_("Run")')
    checkout.write("templates/billing/runs/list.html", '{% translate "Runs" %}')
    checkout.write("templates/base.html", '{% translate "Home" %}')

    assert checkout.run("billing") == {"Total": ""}
    assert checkout.run("billing.runs") == {"Run": "", "Runs": ""}
    assert checkout.run("utility") == {"Home": ""}


def test_filled_translations_are_compiled_with_icelandic_plurals(checkout):
    checkout.write("billing/a.py", 'ngettext("%d bill", "%d bills", n); pgettext("month", "May"); _("Left")')
    assert checkout.run() == {"%d bill": ["", ""], "Left": "", "[month] May": ""}

    left = checkout.fill({"%d bill": ["%d reikningur", "%d reikningar"], "[month] May": "maí", "Left": ""})

    assert left == {"Left": ""}
    compiled = checkout.compiled("billing")
    assert compiled.pgettext("month", "May") == "maí"
    assert [compiled.ngettext("%d bill", "%d bills", n) % n for n in (1, 11, 21)] == [
        "1 reikningur",
        "11 reikningar",
        "21 reikningur",
    ]


def test_a_catalogue_is_sorted_undated_and_left_alone_when_nothing_changed(checkout):
    checkout.write("billing/a.py", r'_("Say \"b\"\nnow"); _("A")')
    checkout.fill({'Say "b"\nnow': 'Segðu "b"\nnú', "A": "Á"})
    files = [checkout.po("billing"), checkout.po("billing").with_suffix(".mo")]
    written = [path.stat().st_mtime_ns for path in files]

    assert checkout.run() == {}
    checkout.run("--check")

    assert [path.stat().st_mtime_ns for path in files] == written
    text = files[0].read_text(encoding="utf-8")
    assert text.index('msgid "A"') < text.index("Say")
    assert "Date" not in text
    assert "a.py" not in text


def test_a_translation_serves_every_app_and_stays_until_nothing_uses_it(checkout):
    first = checkout.write("billing/a.py", '_("Save")')
    checkout.fill({"Save": "Vista"})
    second = checkout.write("billing/runs/a.py", '_("Save")')
    first.unlink()

    assert checkout.run() == {}
    assert "Vista" in checkout.po("billing").read_text()
    assert not checkout.po("billing/runs").exists()

    second.unlink()
    checkout.run()
    assert not list(checkout.root.rglob("django.*"))


def test_a_phrase_that_gains_a_plural_is_asked_for_again(checkout):
    checkout.write("billing/a.py", '_("day")')
    checkout.fill({"day": "dagur"})
    checkout.write("billing/b.py", 'ngettext("day", "days", n)')

    assert checkout.run() == {"day": ["", ""]}
    assert checkout.fill({"day": ["dagur", "dagar"]}) == {}
    assert checkout.compiled("billing").gettext("day") == "dagur"


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        ('{"Fine": "Gott", "Hi %(name)s": "Hæ %(nafn)s"}', r"placeholders must be %\(name\)s"),
        ('{"Fine": ["a", "b"]}', "has no plural"),
        ('{"Fine": 1}', "needs a text"),
        ("[]", "one object"),
        ("{", "cannot be read"),
    ],
)
def test_a_bad_file_saves_nothing(checkout, content, complaint):
    checkout.write("billing/a.py", '_("Fine"); Message("Hi %(name)s")')
    with pytest.raises(CommandError, match=complaint):
        checkout.run("--fill", str(checkout.write("fill.json", content)))
    assert not checkout.po("billing").exists()


def test_check_fails_on_a_missing_translation(checkout):
    checkout.write("billing/a.py", '_("Save")')
    with pytest.raises(CommandError, match="billing: 'Save' is not translated"):
        checkout.run("--check")


def test_check_fails_on_an_edited_catalogue_until_it_is_sound_and_compiled(checkout):
    checkout.write("billing/a.py", '_("Hi %(name)s")')
    checkout.fill({"Hi %(name)s": "Hæ %(name)s"})
    po = checkout.po("billing")
    po.write_text(po.read_text().replace("Hæ %(name)s", "Hæ"))

    with pytest.raises(CommandError, match=r"django\.mo does not match"):
        checkout.run("--check")
    checkout.run()
    with pytest.raises(CommandError, match="placeholders must be"):
        checkout.run("--check")


def test_check_fails_on_rival_translations_and_one_fill_settles_them(checkout):
    checkout.write("billing/a.py", '_("Save")')
    checkout.fill({"Save": "Vista"})
    checkout.write("utility/locale/is/LC_MESSAGES/django.po", 'msgid "Save"\nmsgstr "Geyma"\n')

    with pytest.raises(CommandError, match="'Geyma' in utility, 'Vista' in billing"):
        checkout.run("--check")
    checkout.fill({"Save": "Vista"}, "billing")
    checkout.run("--check")


def test_an_unknown_app_and_a_broken_source_file_are_named(checkout):
    with pytest.raises(CommandError, match="No such app: runs"):
        checkout.run("runs")
    checkout.write("billing/a.py", "def (")
    with pytest.raises(CommandError, match=r"a\.py cannot be read"):
        checkout.run()
