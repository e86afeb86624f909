import io

import pytest
from django.core.management import CommandError, call_command

from connections.metering.models import Reading
from utility.imports.models import Import


@pytest.fixture
def import_readings(office, tmp_path, capsys):
    office.installation().meters.update(number="A")

    def run(rows, *options):
        (tmp_path / "file.csv").write_text(f"meter;date;reading;note\n{rows}")
        call_command("import_data", "readings", tmp_path / "file.csv", *options)
        return capsys.readouterr()

    return run


def test_the_result_and_the_warnings_go_separate_ways(import_readings):
    trial = import_readings("A;1.2.1991;1380", "--dry-run")
    assert trial.out == "readings: 1 would be imported, 0 skipped as already stored.\n"
    assert trial.err == "Warning: These columns were ignored: note.\n"
    assert not Import.objects.exists()
    assert import_readings("A;1.2.1991;1380").out.startswith("readings: 1 imported")
    assert Import.objects.values_list("file_name", "state", "new").get() == ("file.csv", "imported", 1)


def test_bad_rows_are_listed(import_readings, capsys):
    with pytest.raises(CommandError, match=r"Nothing was imported\. Rows with problems: 2"):
        import_readings("A;1.2.1991;x\nB;1.2.1991;5\nA;1.3.1991;1700")
    assert capsys.readouterr().err.splitlines()[1:] == [
        "Line 2, column reading: “x” is not a number.",
        "Line 3, column meter: There is no meter B.",
    ]


@pytest.mark.parametrize(("form", "value"), [("reading=comma", "1380.000"), ("point", "1.380")])
def test_an_ambiguous_file_names_the_option_that_settles_it(import_readings, form, value):
    with pytest.raises(CommandError, match="--number-form reading=comma"):
        import_readings("A;1.2.1991;1.380")
    import_readings("A;1.2.1991;1.380", "--number-form", form)
    assert str(Reading.objects.last().value) == value


@pytest.mark.parametrize("option", ["--encoding=klingon", "--number-form=dots", "--number-form=x=comma"])
def test_a_bad_option_is_refused(import_readings, option):
    with pytest.raises(CommandError):
        import_readings("A;1.2.1991;1380", option)


def test_a_missing_file_is_refused(db, tmp_path):
    with pytest.raises(CommandError, match="cannot be read"):
        call_command("import_data", "customers", tmp_path / "missing.csv")


def test_csv_is_for_excel_unless_it_is_plain(office):
    def second_line(*options):
        output = io.TextIOWrapper(io.BytesIO())
        call_command("export_data", "readings", *options, stdout=output)
        return output.buffer.getvalue().decode().splitlines()[1]

    office.installation(start_reading="10.5").meters.update(number="A")
    assert second_line().startswith("A;01.01.1991;10,5;")
    assert second_line("--plain").startswith("A,1991-01-01,10.5,")
