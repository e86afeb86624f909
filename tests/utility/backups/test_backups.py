import gzip
import json
import tarfile
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from io import BytesIO
from uuid import UUID

import pytest
from django.apps import apps
from django.conf import settings as django_settings
from django.contrib.sessions.models import Session
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.db import IntegrityError, connection, connections
from django.utils import timezone

from billing.demo.operations import build_town
from billing.documents import store
from billing.invoices.models import Invoice
from connections.customers.models import Customer
from utility.backups import archive, restoring, tables
from utility.backups.schema import Schema, applied_migrations, is_named
from utility.processes.server import sole_use
from utility.staff.models import User
from utility.verification import verify


@pytest.fixture(autouse=True)
def _documents_of_its_own(settings, tmp_path):
    default = {**settings.STORAGES["default"], "OPTIONS": {"location": tmp_path / "documents"}}
    settings.STORAGES = {**settings.STORAGES, "default": default}


@pytest.fixture
def file(tmp_path):
    return tmp_path / "backup.tar"


def everything():
    return {
        model._meta.label: list(model._base_manager.order_by("pk").values_list())
        for model in apps.get_models(include_auto_created=True)
        if not is_named(model, django_settings.LEFT_OUT_OF_BACKUPS)
    }


def contents(file):
    with tarfile.open(file) as tar:
        return {member.name: tar.extractfile(member).read() for member in tar}


def rewrite(file, members):
    """With digests that match."""
    with file.open("wb") as opened, archive.writing(opened) as writer:
        for name, content in members.items():
            if name != "SHA256SUMS":
                writer.add(name, BytesIO(content))


def test_the_demo_town_goes_to_another_machine_and_back(manage, client, file, tmp_path):
    """The other machine has SQLite and an object store. This one has the database under test, and files."""
    town = build_town(3, timezone.localdate())
    document = store.keep("note", 1, lambda: b"A stored document")
    client.force_login(town.clerk)
    gone = User.objects.create_user("gone").pk
    User.objects.filter(pk=gone).delete()
    before = everything()
    call_command("backup", file)
    assert file.stat().st_mode & 0o777 == 0o600

    elsewhere = {
        "RAFVEITA_HOME": str(tmp_path / "elsewhere"),
        "DATABASE_URL": "",
        "RAFVEITA_STORAGE": "tests.utility.backups.shelf.Shelf",
        "RAFVEITA_STORAGE_OPTIONS": json.dumps({"bucket": str(tmp_path / "bucket")}),
    }
    for command in (["restore", file], ["verify"], ["backup", file]):
        result = manage(*command, env=elsewhere)
        assert result.returncode == 0, result.stderr
    assert not (tmp_path / "elsewhere" / "documents").exists()

    User.objects.create_user("later")
    (tmp_path / "documents" / document.path).write_bytes(b"Spoilt")
    call_command("restore", file, "--replace")

    assert everything() == before
    assert [str(found) for _claim, breaks in verify() for found in breaks] == []
    assert store.read(document) == b"A stored document"
    assert not Session.objects.exists()
    assert User.objects.create_user("new").pk == gone + 1
    with pytest.raises(IntegrityError, match="append-only"):
        Invoice.objects.update(total=0)


def test_a_later_release_restores_an_earlier_ones_backup(transactional_db, settings, file, request):
    def samples():
        return Schema(applied_migrations()).apps.get_model("utility", "Sample").objects

    settings.MIGRATION_MODULES = {"utility": "tests.utility.backups.releases"}
    call_command("migrate", "utility", "0001", verbosity=0)
    request.addfinalizer(lambda: call_command("migrate", "utility", "zero", verbosity=0))
    values = {
        "blob": b"\x00\xff",
        "flag": False,
        "day": date(1991, 1, 1),
        "moment": datetime(1991, 1, 1, 23, 59, 59, 123456, UTC),
        "hour": time(7, 30),
        "span": timedelta(days=-1, microseconds=1),
        "figure": Decimal("999999999999.999"),
        "share": 0.1,
        "data": {"þ": [None, "1.0"]},
        "token": UUID(int=12345),
    }
    text = "Þór\r\n\t\\N %s '\"\u2028"
    samples().create(old_name=text, **values)
    call_command("backup", file)

    call_command("restore", file, "--replace")

    assert list(samples().order_by("pk").values("name", *values)) == [
        {"name": "seed!", **dict.fromkeys(values)},
        {"name": f"{text}!", **values},
    ]


def test_a_backup_is_of_one_moment_and_holds_up_nobody(transactional_db, office, file, monkeypatch):
    def at_another_desk():
        office.customer()
        store.keep("note", 1, lambda: b"Too late")
        connections.close_all()

    def read_parts(model, read=tables.read_parts):
        if model._meta.label == "auth.Permission":
            with ThreadPoolExecutor() as desk:
                desk.submit(at_another_desk).result()
        return read(model)

    monkeypatch.setattr(tables, "read_parts", read_parts)
    office.customer()
    call_command("backup", file)

    saved = contents(file)
    assert Customer.objects.count() == 2
    assert gzip.decompress(saved["tables/customers_customer/000001.jsonl.gz"]).count(b"\n") == 1
    assert not [name for name in saved if name.startswith("documents/")]


def test_a_faulty_backup_changes_nothing(transactional_db, file, tmp_path):
    User.objects.create_user("saved")
    document = store.keep("note", 1, lambda: b"A stored document")
    call_command("backup", file)
    whole, members = file.read_bytes(), contents(file)
    User.objects.create_user("later")
    default_storage.delete(document.path)
    before = everything()

    def refused(reason):
        with pytest.raises(CommandError, match=reason):
            call_command("restore", file, "--replace")
        assert not default_storage.exists(document.path)

    for data, reason in [
        (b"", "cannot be read as a tar"),
        (b"Not a backup" * 100, "cannot be read as a tar"),
        (whole[: whole.index(b"A stored document") + 5], "cannot be read as a tar"),
        (whole[: whole.index(b"SHA256SUMS")], "ends before"),
        (whole.replace(b"A stored document", b"A forged document"), "does not match"),
    ]:
        file.write_bytes(data)
        refused(reason)

    manifest, users = json.loads(members["manifest.json"]), "tables/staff_user/000001.jsonl.gz"
    later = manifest | {"migrations": [*manifest["migrations"], ["staff", "9999_later"]]}
    for changes, reason in [
        ({"documents/../secret-key": b""}, "has no place"),
        ({str(tmp_path / "outside"): b""}, "has no place"),
        ({"tables/django_session/000001.jsonl.gz": b""}, "does not know"),
        ({"manifest.json": b"[]"}, "manifest cannot be read"),
        ({"manifest.json": json.dumps(later).encode()}, "later release"),
        ({"manifest.json": members["manifest.json"].replace(b'"username"', b'"x"')}, "not as its migrations"),
        ({users: gzip.compress(b"")}, "has 0 rows, not 1"),
        ({users: b"Not packed"}, "cannot be unpacked"),
        # Only the database can tell, so this one is rolled back.
        ({users: gzip.compress(b"[1]\n")}, "did not take"),
    ]:
        rewrite(file, members | changes)
        refused(reason)

    with tarfile.open(file, "w") as tar:
        link = tarfile.TarInfo("documents/link")
        link.type, link.linkname = tarfile.SYMTYPE, "../secret-key"
        tar.addfile(link)
    refused("not a plain file")

    assert everything() == before
    assert [claim for claim, breaks in verify() if breaks and "refuses" in str(claim)] == []


def test_only_an_empty_and_idle_database_is_restored_into_unasked(db, file, settings):
    call_command("setup")
    assert restoring._is_empty()
    User.objects.create_user("someone")
    call_command("backup", file)
    call_command("restore", file, "--dry-run")
    with pytest.raises(CommandError, match="--replace"):
        call_command("restore", file)
    with sole_use(settings.HOME), pytest.raises(CommandError, match="Stop it before"):
        call_command("restore", file, "--replace")
    User.objects.all().delete()
    User.history.all().delete()
    connection.cursor().execute("CREATE TABLE not_ours (id integer)")
    assert not restoring._is_empty()


def test_a_lost_document_is_named_and_the_rest_is_saved(db, file, tmp_path, capsys):
    kept, lost, changed = (store.keep("note", number, lambda: b"Text") for number in range(3))
    default_storage.delete(lost.path)
    (tmp_path / "documents" / changed.path).write_bytes(b"Spoilt")
    with pytest.raises(CommandError, match="written, but lacks 2"):
        call_command("backup", file)
    warnings = capsys.readouterr().err
    assert lost.path in warnings and changed.path in warnings
    assert [name for name in contents(file) if name.startswith("documents/")] == [f"documents/{kept.path}"]


def test_a_backup_replaces_only_a_backup_and_only_when_it_is_whole(db, file, tmp_path, monkeypatch):
    def full(model):
        raise OSError(28, "No space left on device")

    file.write_text("Something else")
    with pytest.raises(CommandError, match="is not a backup"):
        call_command("backup", file)
    file.unlink()
    call_command("backup", file)
    earlier = file.read_bytes()
    monkeypatch.setattr(tables, "read_parts", full)
    with pytest.raises(CommandError, match="No space"):
        call_command("backup", file)
    assert (file.read_bytes(), list(tmp_path.iterdir())) == (earlier, [file])
