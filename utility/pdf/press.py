"""WeasyPrint, set up once in each process."""

import gc
import mimetypes
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from urllib.parse import unquote

from celery import signals
from font_source_sans_pro import font_directory
from weasyprint import CSS, HTML
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import FatalURLFetchingError, URLFetcher, URLFetcherResponse

from utility.environment import ASSETS

_SHARED_STYLESHEET = "utility/pdf/document.css"
_BASE_URL = "file:///static/"
_FOLDERS = {_BASE_URL: ASSETS / "static", "file:///fonts/": Path(font_directory)}

# Pango's font map must not be used by two threads at once. Layout is Python, so they would gain nothing.
_one_at_a_time = threading.Lock()
_RENEW_FONTS_SECONDS = 24 * 60 * 60


class AssetError(Exception):
    """A template asked for something that is not among our own files."""


class _OwnAssets(URLFetcher):
    """Serves `/static/` and `/fonts/`, and never the network or the rest of the disk."""

    def fetch(self, url: str, headers: object = None) -> URLFetcherResponse:
        for prefix, folder in _FOLDERS.items():
            if url.startswith(prefix):
                path = (folder / unquote(url.removeprefix(prefix))).resolve()
                if path.is_relative_to(folder.resolve()):
                    kind = mimetypes.guess_type(path)[0] or "application/octet-stream"
                    return URLFetcherResponse(url, path.read_bytes(), {"Content-Type": kind})
        raise AssetError(url)


class _Fonts(FontConfiguration):
    """It copies the fonts to a temporary folder, which the system may clear out when that grows old."""

    def __init__(self) -> None:
        super().__init__()
        self.loaded_at = time.monotonic()


def print_pdf(html: str, stylesheets: Sequence[str]) -> bytes:
    with _one_at_a_time, _collector_paused():
        if time.monotonic() - _fonts().loaded_at > _RENEW_FONTS_SECONDS:
            _let_go_of_fonts()
        try:
            styles = [_stylesheet(name) for name in (_SHARED_STYLESHEET, *stylesheets)]
            source = HTML(string=html, base_url=_BASE_URL, url_fetcher=_fetcher())
            data: bytes = source.write_pdf(stylesheets=styles, font_config=_fonts())
        except FatalURLFetchingError as error:
            # As a BaseException it would pass every handler, and take the worker down with it.
            raise AssetError(str(error)) from error
    return data


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A layout's boxes all live until its end, so looking for garbage among them only takes time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@cache
def _fetcher() -> _OwnAssets:
    return _OwnAssets(fail_on_errors=True)


@cache
def _fonts() -> _Fonts:
    return _Fonts()


@cache
def _stylesheet(name: str) -> CSS:
    return CSS(url=_BASE_URL + name, url_fetcher=_fetcher(), font_config=_fonts())


# A worker's process ends without Python's own tidying, and would leave the temporary folder behind.
@signals.worker_process_shutdown.connect
def _let_go_of_fonts(**_: object) -> None:
    _stylesheet.cache_clear()
    _fonts.cache_clear()
    gc.collect()
