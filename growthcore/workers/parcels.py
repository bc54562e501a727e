"""Pickles that leave out the records, which both a server and its worker already have."""

import io
import pickle
from typing import Any

from growthcore.records.records import Records


def packed(value: object, records: Records) -> bytes:
    """A value as bytes, with only a mark wherever it refers to these records."""

    class Packer(pickle.Pickler):
        def persistent_id(self, part: object) -> str | None:
            return "records" if part is records else None

    content = io.BytesIO()
    Packer(content, pickle.HIGHEST_PROTOCOL).dump(value)
    return content.getvalue()


def unpacked(content: bytes, records: Records) -> Any:
    """The value again, referring to this process's own copy of the records."""

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, mark: str) -> Records:
            return records

    return Unpacker(io.BytesIO(content)).load()
