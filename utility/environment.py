"""Where Rafveita's own files are, and where it keeps a utility's data."""

import json
import os
import secrets
import tomllib
from importlib.metadata import version
from pathlib import Path

import platformdirs
from django.core.exceptions import ImproperlyConfigured

_PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = (_PACKAGE.parent / "manage.py").exists()
# A wheel carries `templates` and `static` inside this package.
ASSETS = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE / "bundled"


def release() -> str:
    if IN_CHECKOUT:
        return str(tomllib.loads((ASSETS / "pyproject.toml").read_text("utf-8"))["project"]["version"])
    return version("rafveita")


def home_folder() -> Path:
    default = _PACKAGE.parent / "var" if IN_CHECKOUT else platformdirs.user_data_path("rafveita")
    home = Path(os.environ.get("RAFVEITA_HOME") or default).expanduser().resolve()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


def document_storage(home: Path) -> dict[str, object]:
    """An entry for Django's `STORAGES`: a folder in the home, unless another class is named."""
    try:
        options = json.loads(os.environ.get("RAFVEITA_STORAGE_OPTIONS") or "{}")
    except ValueError:
        options = None
    if not isinstance(options, dict):
        # The value is not repeated, as it may hold a key.
        raise ImproperlyConfigured("RAFVEITA_STORAGE_OPTIONS must be one JSON object.")
    if backend := os.environ.get("RAFVEITA_STORAGE"):
        return {"BACKEND": backend, "OPTIONS": options}
    return {
        "BACKEND": "django.core.files.storage.FileSystemStorage",
        "OPTIONS": {"location": home / "documents", **options},
    }


def stored_secret_key(home: Path) -> str:
    """The key that signs sessions, made on first use."""
    path = home / "secret-key"
    if not path.exists():
        draft = home / f"secret-key.{os.getpid()}"
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        # Processes that start together all end up with the first one's key.
        try:
            os.link(draft, path)
        except FileExistsError:
            pass
        finally:
            draft.unlink()
    return path.read_text().strip()
