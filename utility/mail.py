"""Outgoing mail: who it is from, and whether it reaches a server or a folder."""

import secrets
from collections.abc import Sequence
from contextlib import suppress
from email.utils import formataddr
from pathlib import Path

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends import smtp
from django.utils import timezone

from utility.profile.queries import current_profile, is_demo


def goes_to_files() -> bool:
    return not settings.EMAIL_HOST or is_demo()


class Backend(smtp.EmailBackend):
    """SMTP, unless mail goes to files. All mail passes here, so a demo can never write to a real person."""

    def open(self) -> bool | None:
        return False if goes_to_files() else super().open()

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        if not goes_to_files():
            return super().send_messages(email_messages)
        folder = Path(settings.EMAIL_FILE_PATH)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for message in email_messages:
            name = f"{timezone.now():%Y%m%d-%H%M%S}-{secrets.token_hex(4)}.eml"
            (folder / name).write_bytes(message.message().as_bytes())
        return len(email_messages)


def compose(to: str, subject: str, body: str) -> EmailMessage:
    """Plain text from the utility."""
    profile = current_profile()
    sender = settings.MAIL_FROM or profile.email or "rafveita@localhost"
    return EmailMessage(
        one_line(f"{profile.name}: {subject}"),
        body,
        formataddr((one_line(profile.name), sender)),
        [to],
        reply_to=[profile.email] if profile.email else [],
        headers={
            "Auto-Submitted": "auto-generated",
            "Message-ID": f"<{secrets.token_hex(16)}@{sender.rpartition('@')[2].encode('idna').decode()}>",
        },
    )


def send(message: EmailMessage) -> None:
    """Returns once the server has accepted it. A failed goodbye after that is no failure."""
    connection = get_connection()
    try:
        connection.open()
        connection.send_messages([message])
    finally:
        with suppress(OSError):
            connection.close()


def one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
