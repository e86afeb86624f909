"""Where Rafveita's own files are, and where it keeps a utility's data."""

import os
import secrets
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent
IN_CHECKOUT = (_PACKAGE.parent / "manage.py").exists()
# A wheel carries `templates` and `static` inside this package.
ASSETS = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE / "bundled"


def home_folder() -> Path:
    default = _PACKAGE.parent / "var" if IN_CHECKOUT else platformdirs.user_data_path("rafveita")
    home = Path(os.environ.get("RAFVEITA_HOME") or default).expanduser().resolve()
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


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
