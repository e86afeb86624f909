"""Reading a PDF back."""

from io import BytesIO

from pypdf import PdfReader


def pages_of(data):
    """Each page's text, with all white space made single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(data)).pages]


def text_of(data):
    return " ".join(pages_of(data))
