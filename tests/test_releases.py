"""What each release stored still opens. `.ci/keep-release` makes the fixtures, which are never changed."""

import json
import tarfile
from pathlib import Path

import pytest

RELEASES = sorted((Path(__file__).parent / "data" / "releases").iterdir())
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@pytest.fixture
def run(manage, tmp_path):
    def run(*arguments, **environment):
        result = manage(*arguments, env={"RAFVEITA_HOME": str(tmp_path), **environment})
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    return run


def check_the_books(release, run, tmp_path, **environment):
    run("verify", **environment)
    for kind in ("invoices", "balances"):
        kept = json.loads((release / f"{kind}.json").read_text())
        shown = json.loads(run("export_data", kind, "--format", "json", **environment))
        # A later release may add columns.
        assert [{column: row[column] for column in kept[0]} for row in shown] == kept
    run("document", 1, "--output", tmp_path / "invoice.pdf", **environment)
    assert (tmp_path / "invoice.pdf").read_bytes() == (release / "invoice-1.pdf").read_bytes()


@pytest.mark.any_database
@every_release
def test_its_database_is_migrated_in_place(release, run, tmp_path):
    with tarfile.open(release / "home.tar.xz") as home:
        home.extractall(tmp_path, filter="data")
    run("setup", DATABASE_URL="")
    check_the_books(release, run, tmp_path, DATABASE_URL="")


@every_release
def test_its_backup_is_restored(release, run, tmp_path):
    run("restore", release / "backup.tar", "--replace")
    check_the_books(release, run, tmp_path)
