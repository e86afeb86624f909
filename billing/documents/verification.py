from collections.abc import Iterator

from billing.documents import store
from billing.documents.models import Document
from utility.messages import Message, Refusal
from utility.verification import verifies


@verifies(Message("Stored documents are unchanged"))
def _documents_are_unchanged() -> Iterator[Message]:
    for document in Document.objects.iterator(2000):
        try:
            store.read(document)
        except Refusal as refusal:
            yield refusal.message
