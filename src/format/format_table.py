"""Writes the rows of the format table from the Vulkan registry.

Usage: format_table.py VK_XML OUTPUT

Bit fields come from a format's name, which the specification defines: the
registry's own component lists are wrong for some packed formats.
"""

import re
import sys
from pathlib import Path
from xml.etree import ElementTree

Field = tuple[int, int]  # shift, bits

UNCOMPRESSED = re.compile(
    r"VK_FORMAT_((?:[RGBAE]\d+)+|X8_D24|D16|D24|D32|S8)_[A-Z]+(_S8_UINT)?"
    r"(_PACK(8|16|32))?"
)
COMPRESSED = re.compile(
    r"VK_FORMAT_(BC|ETC2|EAC|ASTC)\w+_(UNORM|SNORM|SRGB|[US]FLOAT)_BLOCK"
)
# Padded components, 4:2:2 pairs and planes.
VIDEO = re.compile(
    r"VK_FORMAT_((?:[RGBA]\d+(?:X\d)?_?)+)_(?:\dPLANE_)?(4\d\d)?_?UNORM(_\d?PACK16)?"
)
# Supported besides those of Vulkan 1.0, the video formats and ASTC HDR.
EXTENSION_FORMATS = (
    "VK_FORMAT_A4R4G4B4_UNORM_PACK16",
    "VK_FORMAT_A4B4G4R4_UNORM_PACK16",
)


def named_fields(layout: str, is_packed: bool) -> dict[str, Field]:
    """A packed format's name starts at the highest bit, others at byte 0."""
    components = re.findall(r"([A-Z])(\d+)", layout)
    fields = {}
    shift = 0
    for name, bits in reversed(components) if is_packed else components:
        fields["R" if name in "DS" else name] = (shift, int(bits))
        shift += int(bits)
    return fields


def decoded_format(name: str, channels: str, numeric: str) -> str:
    """The smallest format that holds what the blocks decode to."""
    if name.startswith("VK_FORMAT_ASTC") and numeric == "UNORM":
        numeric = "SFLOAT"
    numeric = numeric.replace("UFLOAT", "SFLOAT")
    bits = 16 if numeric == "SFLOAT" or len(channels) < 3 else 8
    layout = "".join(f"{c}{bits}" for c in "RGBA" if c in channels)
    return f"VK_FORMAT_{layout}_{numeric}"


def aspects(channels: str) -> str:
    names = [
        aspect
        for channel, aspect in (("D", "DEPTH"), ("S", "STENCIL"))
        if channel in channels
    ]
    return " | ".join(f"VK_IMAGE_ASPECT_{n}_BIT" for n in names or ["COLOR"])


def is_video(name: str) -> bool:
    match = VIDEO.fullmatch(name)
    return match is not None and (match[2] is not None or "X" in match[1])


def ordinary_format(count: int, size: str) -> str:
    """The UNORM format with that many components, each of a size like 8 or 10X6."""
    packing = f"_{count if count > 1 else ''}PACK16" if "X" in size else ""
    layout = "".join(channel + size for channel in "RGBA"[:count])
    return f"VK_FORMAT_{layout}_UNORM{packing}"


def describe_video(name: str) -> tuple[dict[str, Field], str]:
    """The bit fields, which only an ordinary texel has, and the struct tp_ycbcr_format."""
    match = VIDEO.fullmatch(name)
    assert match
    size = re.split("[RGBA_]", match[1])[1]
    planes = [re.sub("[^RGBA]", "", plane) for plane in match[1].split("_")]
    parts, fields = planes, {}
    if not match[2]:
        bits, padding = map(int, size.split("X"))
        fields = {c: (16 * i + padding, bits) for i, c in enumerate(planes[0])}
        if len(fields) < 4:
            return fields, "NULL"
    elif len(planes) == 1:
        parts = [re.sub("[RB]", "-", planes[0][:2]), planes[0].replace("G", "-")]

    # An alpha that no part has is the first part's, which reads as one.
    sources = {"A": (0, 3)} | {
        c: (i, j) for i, part in enumerate(parts) for j, c in enumerate(part)
    }
    shifts = {"420": "1, 1", "422": "1, 0"}.get(match[2], "0, 0")
    formats = ", ".join(ordinary_format(len(part), size) for part in parts)
    source_list = ", ".join("{%d, %d}" % sources[c] for c in "RGBA")
    return fields, (
        f"&(const struct tp_ycbcr_format){{{len(planes) > 1:d}, {{{shifts}}}, "
        f"{len(parts)}, {{{formats}}}, {{{source_list}}}}}"
    )


def table_row(element: ElementTree.Element) -> str | None:
    name = element.attrib["name"]
    components = element.findall("component")
    channels = "".join(component.attrib["name"] for component in components)
    ycbcr = "NULL"
    if is_video(name):
        compression, numeric, decoded = "NONE", "UNORM", name
        fields, ycbcr = describe_video(name)
    elif match := COMPRESSED.fullmatch(name):
        compression = match[1].replace("EAC", "ETC2")
        numeric = match[2]
        fields = {}
        decoded = decoded_format(name, channels, numeric)
    elif (match := UNCOMPRESSED.fullmatch(name)) and "64" not in name:
        compression = "NONE"
        numeric = name[match.end(1):].split("_")[1]
        fields = named_fields(match[1], match[3] is not None)
        decoded = name
    else:
        return None

    width, height, _ = element.get("blockExtent", "1,1,1").split(",")
    channel_list = ", ".join(
        "{%d, %d}" % fields.get(channel, (0, 0)) for channel in "RGBA"
    )
    return (
        f'[FORMAT_INDEX({name})] = {{{name}, "{name}", '
        f"{element.attrib['blockSize']}, {width}, {height}, "
        f"TP_NUMERIC_{numeric}, {{{channel_list}}}, {aspects(channels)}, "
        f"TP_COMPRESSION_{compression}, {decoded}, {ycbcr}}},\n"
    )


def main() -> None:
    registry = ElementTree.parse(sys.argv[1])
    core = registry.findall("enums[@name='VkFormat']/enum")
    names = {enum.attrib["name"] for enum in core} | set(EXTENSION_FORMATS)
    hdr = registry.findall(".//extension[@name='VK_EXT_texture_compression_astc_hdr']//enum")
    names |= {enum.get("alias", "") for enum in hdr}
    rows = [
        table_row(element)
        for element in registry.findall("formats/format")
        if element.attrib["name"] in names or is_video(element.attrib["name"])
    ]
    Path(sys.argv[2]).write_text(
        "/* Generated by format_table.py. */\n" + "".join(filter(None, rows))
    )


if __name__ == "__main__":
    main()
