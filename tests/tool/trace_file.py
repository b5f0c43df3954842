"""A second reader and writer of traces, which takes its fields from docs/trace-format.md."""

import re
import struct
import zlib
from dataclasses import dataclass
from pathlib import Path

HEADER = b"TILEPIPE" + struct.pack("<I", 1)
DOCUMENT = (Path(__file__).resolve().parents[2] / "docs/trace-format.md").read_text("utf-8")


@dataclass
class Record:
    type: int
    numbers: dict[str, int]
    parts: dict[str, bytes]
    end: int = 0  # its offset in the file

    @property
    def kind(self) -> str:
        return LAYOUTS[self.type][0]

    def pack(self) -> bytes:
        numbers = b"".join(struct.pack("<Q", value) for value in self.numbers.values())
        parts = (numbers, *self.parts.values())
        return frame(self.type, b"".join(struct.pack("<I", len(part)) + part for part in parts))


def fields(section: str, kind: str) -> list[str]:
    cells = re.findall(rf"^\| {kind} \| (.*?) \|", section, re.M)
    return [name for cell in cells for name in re.findall(r"`(\w+)`", cell)]


LAYOUTS = {
    int(number): (name.lower(), fields(section, "number"), fields(section, "part"))
    for number, name, section in re.findall(r"^### (\d): (\w+)\n([^#]*)", DOCUMENT, re.M)
}


def frame(type: int, payload: bytes) -> bytes:
    header = struct.pack("<III", type, len(payload), zlib.crc32(payload))
    return header + struct.pack("<I", zlib.crc32(header)) + payload


def write(records: list[Record]) -> bytes:
    return HEADER + b"".join(record.pack() for record in records)


def read(data: bytes, is_old: bool = False) -> list[Record]:
    """Insists on all that the document says, and on nothing more being there. An old trace may
    lack the last parts."""
    assert data.startswith(HEADER)
    records, at = [], len(HEADER)
    while at < len(data):
        type, size = struct.unpack_from("<II", data, at)
        payload = data[at + 16:at + 16 + size]
        assert data[at:at + 16 + size] == frame(type, payload)
        at += 16 + size

        parts = []
        while payload:
            (size,) = struct.unpack_from("<I", payload)
            parts.append(payload[4:4 + size])
            payload = payload[4 + size:]
        _, number_names, part_names = LAYOUTS[type]
        numbers = [value for (value,) in struct.iter_unpack("<Q", parts[0])]
        if is_old:
            part_names = part_names[:len(parts) - 1]
        records.append(Record(type, dict(zip(number_names, numbers, strict=True)),
                              dict(zip(part_names, parts[1:], strict=True)), at))
    return records


def of_kind(records: list[Record], kind: str) -> list[Record]:
    return [record for record in records if record.kind == kind]


def heat_map(record: Record, name: str) -> list[int]:
    return [value for (value,) in struct.iter_unpack("<I", record.parts[name])]
