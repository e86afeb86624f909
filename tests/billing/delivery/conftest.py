import asyncio
import email
import email.policy
import socket
from datetime import date
from io import BytesIO

import pytest
from aiosmtpd.controller import Controller
from pypdf import PdfWriter

from billing.delivery.operations import deliver
from billing.documents import store
from billing.documents.models import Document
from utility.messages import Message


class MailServer:
    """A real SMTP server on loopback. Each mail meets the next step of `script`, if any is left."""

    def __init__(self):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = f"smtp://127.0.0.1:{self.port}"
        self.script, self.received, self._controller = [], [], None

    def start(self):
        self._controller = Controller(self, "127.0.0.1", self.port, server_hostname="test", ready_timeout=30)
        self._controller.start()

    def stop(self):
        if self._controller:
            self._controller.stop()
            self._controller = None

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.script and self.script[0][0].isdigit():
            return self.script.pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        step = self.script.pop(0) if self.script else "accept"
        if step == "hang":
            await asyncio.sleep(30)
        if step == "over quota":
            return "550 5.4.5 Daily quota exceeded"
        if step == "drop":
            server.transport.abort()
            return "451 Gone"
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        message.recipients = envelope.rcpt_tos
        self.received.append(message)
        return "250 OK"


@pytest.fixture
def smtp(settings, monkeypatch):
    """Both this process and those that it starts send to it."""
    server = MailServer()
    server.start()
    settings.EMAIL_BACKEND = "utility.mail.Backend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
    settings.EMAIL_HOST_USER, settings.EMAIL_USE_TLS, settings.EMAIL_USE_SSL = "", False, False
    monkeypatch.setenv("EMAIL_URL", server.url)
    yield server
    server.stop()


@pytest.fixture
def letter(office):
    """Queues a stored letter of one blank page. `width` tells the pages apart."""

    def queue(customer=None, width=595, **details):
        writer, data = PdfWriter(), BytesIO()
        writer.add_blank_page(width, 842)
        writer.write(data)
        number = Document.objects.count() + 1
        store.keep("letter", number, data.getvalue)
        customer = customer or office.customer(**{"email": "thordur@example.com", **details})
        title = Message("Letter %(number)s", number=number)
        return deliver(customer, "letter", number, title, dated=date(1991, 2, 1))

    return queue
