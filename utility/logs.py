"""What goes into the log, and what must stay out of it."""

import logging
import re

# What an operator wants to see on an ordinary day: sign-ins, runs, backups. A server always logs these.
events = logging.getLogger("rafveita.events")

_SECRET_PART = re.compile(r"(?<=/)[\w:.%=-]{30,}")


class HideSecretAddresses(logging.Filter):
    """Django logs the address of a failed request, and that may be a link which lets someone in."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name.startswith("django."):
            record.msg, record.args = _SECRET_PART.sub("…", record.getMessage()), ()
        return True
