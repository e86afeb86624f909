"""A version as the database holds it, whether it is published or a draft."""

import hashlib
import json
from functools import lru_cache

from tariffs.rating.loading import version_from_data
from tariffs.rating.schema import Version


def text_and_digest(version: Version) -> tuple[str, str]:
    text = json.dumps(version.model_dump(mode="json", by_alias=True), ensure_ascii=False)
    return text, hashlib.sha256(text.encode()).hexdigest()


@lru_cache(maxsize=128)
def parsed(text: str) -> Version:
    return version_from_data(json.loads(text))
