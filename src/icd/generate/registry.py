"""Reads what the tables need from vk.xml, in its format of 1.3.239 or any later one."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree.ElementTree import Element, parse

Version = tuple[int, int]


@dataclass
class Struct:
    name: str
    structure_type: str
    members: list[str]


@dataclass
class Extension:
    """An extension, or what one core version adds."""

    name: str
    revision: int = 0
    is_instance: bool = False
    is_promoted: bool = False
    core_version: Version | None = None
    commands: list[str] = field(default_factory=list)
    features: list[Struct] = field(default_factory=list)
    properties: list[Struct] = field(default_factory=list)


def for_vulkan(parent: Element, path: str) -> list[Element]:
    """Leaves out the elements that belong to Vulkan SC alone."""
    return [e for e in parent.findall(path) if "vulkan" in e.get("api", "vulkan").split(",")]


def holds(condition: str, available: set[str]) -> bool:
    """Evaluates a dependency: "+" is and, "," is or, and both bind alike, from the left."""
    tokens = iter(re.findall(r"[\w:]+|[+,()]", condition))

    def evaluate() -> bool:
        value, operator = True, "+"
        for token in tokens:
            if token == ")":
                break
            if token in "+,":
                operator = token
                continue
            operand = evaluate() if token == "(" else token in available
            value = (value and operand) if operator == "+" else (value or operand)
        return value

    return evaluate()


class Registry:
    def __init__(self, path: Path, api_version: Version, extension_names: list[str]) -> None:
        root = parse(path).getroot()
        self._types = {e.get("name", ""): e for e in for_vulkan(root, "types/type")}
        self._commands = {
            e.get("name") or e.findtext("proto/name", ""): e
            for e in for_vulkan(root, "commands/command")
        }
        self._extensions = {e.attrib["name"]: e for e in root.findall("extensions/extension")}
        self._cores = [e for e in for_vulkan(root, "feature") if self._version(e) <= api_version]
        self._available = {e.attrib["name"] for e in self._cores} | set(extension_names)

    def cores(self) -> list[Extension]:
        return [
            self._read(e, Extension(e.attrib["name"], core_version=self._version(e)))
            for e in self._cores
        ]

    def extension(self, name: str) -> Extension:
        element = self._extensions[name]
        revision = next(
            int(e.attrib["value"])
            for e in element.iter("enum")
            if e.attrib["name"].endswith("_SPEC_VERSION") and "value" in e.attrib
        )
        is_instance = element.get("type") == "instance"
        is_promoted = element.get("promotedto") in {e.attrib["name"] for e in self._cores}
        return self._read(element, Extension(name, revision, is_instance, is_promoted))

    def promoted_name(self, command: str) -> str:
        element = self._commands.get(command)
        return command if element is None else element.get("alias", command)

    def first_parameter_type(self, command: str) -> str | None:
        """None for a command that the registry does not know."""
        element = self._commands.get(self.promoted_name(command))
        return None if element is None else element.findtext("param/type")

    @staticmethod
    def _version(feature: Element) -> Version:
        major, minor = feature.attrib["number"].split(".")
        return int(major), int(minor)

    def _read(self, element: Element, extension: Extension) -> Extension:
        for block in for_vulkan(element, "require"):
            conditions = (block.get(key, "") for key in ("depends", "extension", "feature"))
            if not all(holds(condition, self._available) for condition in conditions):
                continue
            extension.commands += [e.attrib["name"] for e in block.findall("command")]
            for required in block.findall("type"):
                self._add_struct(required.attrib["name"], extension)
        return extension

    def _add_struct(self, name: str, extension: Extension) -> None:
        element = self._types.get(name)
        while element is not None and "alias" in element.attrib:
            element = self._types.get(element.attrib["alias"])
        if element is None:
            return
        for base, structs in (
            ("VkPhysicalDeviceFeatures2", extension.features),
            ("VkPhysicalDeviceProperties2", extension.properties),
        ):
            if base in element.get("structextends", "").split(","):
                s_type, _next, *members = for_vulkan(element, "member")
                names = [member.findtext("name", "") for member in members]
                structs.append(Struct(element.attrib["name"], s_type.attrib["values"], names))
