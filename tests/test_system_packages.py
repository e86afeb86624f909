"""The script behind `make run` and `make test`, on a made-up machine whose installers are stand-ins."""

import shutil
import subprocess
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[1] / ".ci" / "system-packages"


@pytest.fixture
def machine(tmp_path):
    for name in ("dirname", "env", "cp", "true"):
        (tmp_path / name).symlink_to(shutil.which(name))

    def run(need, **programs):
        for name, body in programs.items():
            program = tmp_path / name.replace("_", "-")
            program.write_text(f"#!/bin/sh\n{body}\n")
            program.chmod(0o755)
        return subprocess.run(
            ["/bin/sh", SCRIPT, need], env={"PATH": str(tmp_path)}, capture_output=True, text=True
        )

    return run


INSTALLS_REDIS = 'case "$*" in *install*redis-server) cp "$0" "$PATH/redis-server" ;; esac'


@pytest.mark.parametrize("rights", [{"id": "echo 0"}, {"id": "echo 1000", "sudo": 'shift; "$@"'}])
def test_what_is_missing_is_installed_where_that_needs_no_password(machine, tmp_path, rights):
    assert machine("redis", apt_get=INSTALLS_REDIS, **rights).returncode == 0
    assert (tmp_path / "redis-server").exists()


@pytest.mark.parametrize(
    ("installer", "advice"),
    [
        ({"apt_get": INSTALLS_REDIS}, "sudo apt-get install redis-server"),
        ({"dnf": "true"}, "sudo dnf install redis"),
        ({}, "brew install redis"),
    ],
)
def test_otherwise_the_command_that_installs_it_is_named(machine, installer, advice):
    result = machine("redis", id="echo 1000", sudo="exit 1", **installer)

    assert result.returncode == 1
    assert advice in result.stderr


@pytest.mark.skipif(Path("/Applications").exists(), reason="macOS keeps its browsers outside PATH")
def test_a_missing_browser_is_named_but_does_not_stop_the_tests(machine):
    result = machine("chromium", id="echo 1000", apt_get="true")

    assert result.returncode == 0
    assert "browser tests are skipped" in result.stderr
    assert "sudo apt-get install chromium" in result.stderr
