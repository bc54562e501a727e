"""The zip archive around an xlsx, xlsb or ods workbook."""

import io
import posixpath
import zipfile
from typing import NamedTuple

from growthcore.reading.tables.formats.markup import elements
from growthcore.reading.tables.limits import require_small_unpacked


class Link(NamedTuple):
    """A member that another refers to."""

    kind: str
    path: str


class Archive:
    """Only the members that are read count towards the limit on unpacking."""

    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._members = {_key(member.filename): member for member in self._zip.infolist()}
        self._counted: set[str] = set()
        self._unpacked = 0

    def __contains__(self, path: str) -> bool:
        return _key(path) in self._members

    def read(self, path: str) -> bytes:
        """Unpack a member. Raise a DataError if that would unpack too much in all."""
        member = self._members[_key(path)]
        if member.filename not in self._counted:
            require_small_unpacked(self._unpacked + member.file_size)
            self._counted.add(member.filename)
            self._unpacked += member.file_size
        with self._zip.open(member) as file:
            # Asking for no more than the stated size stops a member that understates it.
            return file.read(member.file_size + 1)

    def read_if_present(self, path: str) -> bytes:
        """Unpack a member, or give no bytes if there is none at `path`."""
        return self.read(path) if path in self else b""

    def links(self, path: str) -> dict[str, Link]:
        """Give the members that the one at `path` refers to, by their ids."""
        links = {}
        for tag, attributes in elements(self.read_if_present(links_path(path))):
            if tag == "Relationship":
                target = attributes.get("Target", "")
                beside = posixpath.normpath(posixpath.join(posixpath.dirname(path), target))
                kind = attributes.get("Type", "").rpartition("/")[2]
                link = Link(kind, (beside if beside in self else target).lstrip("/"))
                links[attributes.get("Id", "")] = link
        return links

    def workbook_path(self) -> str:
        """Find the member that lists the sheets."""
        linked = [link.path for link in self.links("").values() if link.kind == "officeDocument"]
        for path in (*linked, "xl/workbook.xml", "xl/workbook.bin"):
            if path in self:
                return path
        raise KeyError("the archive holds no workbook")


def part_path(workbook: str, links: dict[str, Link], kind: str) -> str:
    """Find where the workbook keeps its "styles" or its "sharedStrings"."""
    usual = posixpath.join(posixpath.dirname(workbook), kind + posixpath.splitext(workbook)[1])
    return next((link.path for link in links.values() if link.kind == kind), usual)


def links_path(path: str) -> str:
    """Give the path of the member that lists what the one at `path` refers to."""
    folder, name = posixpath.split(path)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def zip_archive_of(members: dict[str, bytes]) -> io.BytesIO:
    """Pack members into an archive in memory."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, member in members.items():
            archive.writestr(path, member)
    content.seek(0)
    return content


def _key(path: str) -> str:
    """Write a path in one way, since programs differ in their slashes and their case."""
    return path.replace("\\", "/").lstrip("/").lower()
