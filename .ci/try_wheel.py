"""Installs Rafveita as a utility would, from its git URL, and uses it far from the checkout.

Only committed files go in. The environment has the runtime dependencies and nothing else.
"""

import os
import re
import subprocess
import sys
import time
import venv
from http.cookiejar import CookieJar
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.error import HTTPError
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

CHECKOUT = Path(__file__).resolve().parents[1]
PACKAGES = ("billing", "connections", "tariffs", "utility")
browser = build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))


def install(folder: Path) -> None:
    venv.create(folder, symlinks=True)
    # Where Python ships without ensurepip, .venv has no pip of its own.
    python = sys.executable if find_spec("pip") else os.path.realpath(sys.executable)
    source = f"git+{CHECKOUT.as_uri()}" if (CHECKOUT / ".git").exists() else CHECKOUT
    pip = [python, "-m", "pip", "--python", folder / "bin/python", "--disable-pip-version-check", "-qq"]
    subprocess.run([*pip, "install", "--no-compile", "-c", CHECKOUT / "requirements.txt", source], check=True)


def fetch(url: str, form: dict[str, str] | None = None) -> bytes:
    with browser.open(url, urlencode(form).encode() if form else None, timeout=120) as response:
        return response.read()


def wait_until_healthy(site: str) -> None:
    for _ in range(60):
        try:
            fetch(f"{site}health/")
            return
        except HTTPError:
            time.sleep(2)
    raise SystemExit("The workers did not start.")


def look_around(site: str) -> None:
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', fetch(site).decode())[1]
    login = {"username": "clerk", "password": "demo", "csrfmiddlewaretoken": token}
    home = fetch(f"{site}sign-in/", login).decode()
    assert "Verkefni dagsins" in home, "The home page is not in Icelandic."
    for address in set(re.findall(r'"(/static/[^"]+)"', home)):
        fetch(urljoin(site, address))
    stylesheet = urljoin(site, "static/utility/web/site.css")
    fonts = re.findall(r'url\("?([^")]+\.(?:woff2?|ttf|otf))', fetch(stylesheet).decode())
    assert fonts and all(fetch(urljoin(stylesheet, font)) for font in fonts), "A font is missing."
    assert fetch(f"{site}invoices/1/pdf/").startswith(b"%PDF"), "The invoice is not a PDF."
    wait_until_healthy(site)


def try_out(scratch: Path) -> None:
    install(scratch / "venv")
    (installed,) = scratch.glob("venv/lib/*/site-packages")
    for kind in ("*.mo", "*.yaml"):
        here, there = (
            {path.relative_to(root) for package in PACKAGES for path in (root / package).rglob(kind)}
            for root in (CHECKOUT, installed)
        )
        assert here <= there, f"The wheel lacks {here - there}."

    rafveita = scratch / "venv/bin/rafveita"
    # With no RAFVEITA_HOME, the data goes in the user's own folder.
    place = {"cwd": scratch, "env": {"PATH": os.environ["PATH"], "HOME": str(scratch)}}
    subprocess.run([rafveita, "demo", "--customers", "3"], check=True, **place)
    command = [rafveita, "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **place) as server:
        try:
            site = re.search(r"http://\S+", server.stdout.readline())
            assert site, "The server did not start."
            look_around(site[0])
            subprocess.run([rafveita, "backup", "backup.tar"], check=True, **place)
        finally:
            server.terminate()


if __name__ == "__main__":
    with TemporaryDirectory(prefix="rafveita-wheel-") as folder:
        try_out(Path(folder))
    print("The wheel works.")
