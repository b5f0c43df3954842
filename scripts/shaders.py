#!/usr/bin/env python3
"""Turn the project's GLSL into SPIR-V.

Most shaders are compiled during the build. Those that mention GL_QCOM_tile_shading need glslang
15.4, which Debian 12 lacks, so their SPIR-V is kept beside them and listed, with a hash of all
that it was made from, in the folder's spirv.sums.

Two kinds of comment in a shader steer the compiler:

    // glslang: --target-env vulkan1.3     arguments for every variant
    // variant wide: -DRADIUS=8            blur.comp gives blur_comp_wide instead of blur_comp
"""

import argparse
import hashlib
import os
import re
import shlex
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STAGES = {".vert", ".tesc", ".tese", ".geom", ".frag", ".comp"}
SUMS = "spirv.sums"
DEFAULT_TARGET = "vulkan1.2"
INCLUDE = re.compile(r'^\s*#\s*include\s+"([^"]+)"', re.MULTILINE)
COMMON_ARGUMENTS = re.compile(r"^// glslang:(.*)$", re.MULTILINE)
VARIANT = re.compile(r"^// variant (\w+):(.*)$", re.MULTILINE)
TILE_SHADING = re.compile(r"^\s*#\s*extension\s+GL_QCOM_tile_shading\b", re.MULTILINE)


class ShaderError(Exception):
    """Something that the user can mend."""


@dataclass(frozen=True)
class Variant:
    source: Path
    name: str
    arguments: tuple[str, ...]
    inputs: tuple[Path, ...]

    @property
    def symbol(self) -> str:
        return re.sub(r"\W", "_", self.spirv_path.stem)

    @property
    def spirv_path(self) -> Path:
        parts = (self.source.name, self.name, "spv")
        return self.source.with_name(".".join(part for part in parts if part))

    @property
    def is_kept(self) -> bool:
        return any(TILE_SHADING.search(path.read_text("utf-8")) for path in self.inputs)

    def compile(self, glslang: str) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, "shader.spv")
            program = str(Path(glslang).absolute()) if "/" in glslang else glslang
            command = [program, "-V", *self.arguments, "-o", str(output), self.source.name]
            # From its own folder, so that debug information holds no path.
            result = subprocess.run(
                command, cwd=self.source.parent, capture_output=True, text=True, check=False
            )
            if result.returncode != 0:
                raise ShaderError(f"{shlex.join(command)}\n{result.stdout}{result.stderr}")
            return output.read_bytes()

    def digest(self) -> str:
        """Covers the kept file too, so that one committed without its sum is noticed."""
        digest = hashlib.sha256(shlex.join(self.arguments).encode())
        for path in (*self.inputs, self.spirv_path):
            digest.update(hashlib.sha256(path.read_bytes()).digest())
        return digest.hexdigest()

    def is_fresh(self) -> bool:
        recorded = read_sums(self.source.parent).get(self.spirv_path.name)
        return self.spirv_path.exists() and recorded == self.digest()


def with_includes(source: Path) -> tuple[Path, ...]:
    found = [source]
    for path in found:
        for name in INCLUDE.findall(path.read_text("utf-8")):
            included = (path.parent / name).resolve()
            if included not in found:
                found.append(included)
    return tuple(found)


def variants_of(source: Path) -> Iterator[Variant]:
    text = source.read_text("utf-8")
    common = " ".join(COMMON_ARGUMENTS.findall(text))
    for name, own in VARIANT.findall(text) or [("", "")]:
        arguments = shlex.split(f"{common} {own}")
        if "--target-env" not in arguments:
            arguments += ["--target-env", DEFAULT_TARGET]
        yield Variant(source, name, tuple(arguments), with_includes(source))


def read_sums(folder: Path) -> dict[str, str]:
    path = folder / SUMS
    lines = path.read_text("utf-8").splitlines() if path.exists() else []
    return {name: digest for digest, name in map(str.split, lines)}


def shader_folders(roots: list[Path]) -> Iterator[tuple[Path, list[Variant]]]:
    """Each source folder with its kept variants. Hidden folders and build folders are skipped."""
    for root in roots:
        if not root.is_dir():
            raise ShaderError(f"{root} is not a folder")
        for name, subfolders, files in os.walk(root.resolve()):
            folder = Path(name)
            subfolders[:] = sorted(
                sub
                for sub in subfolders
                if not sub.startswith(".") and not (folder / sub / "meson-private").exists()
            )
            sources = [folder / file for file in sorted(files) if Path(file).suffix in STAGES]
            yield folder, [v for source in sources for v in variants_of(source) if v.is_kept]


def orphans(folder: Path, variants: list[Variant]) -> list[Path]:
    wanted = {variant.spirv_path.name for variant in variants}
    return [folder / name for name in read_sums(folder) if name not in wanted]


def declaration(symbol: str, spirv: bytes) -> str:
    words = [f"0x{word:08x}," for (word,) in struct.iter_unpack("<I", spirv)]
    rows = "\n".join("    " + " ".join(words[i:i + 8]) for i in range(0, len(words), 8))
    return (
        f"static const uint32_t {symbol}_code[] = {{\n{rows}\n}};\n"
        f"static const struct kit_shader {symbol} = {{{symbol}_code, sizeof({symbol}_code)}};\n"
    )


def preamble(source: Path) -> str:
    return f'/* Generated from {source.name}. */\n#pragma once\n#include "kit_shader.h"\n'


def assemble(spirv_as: str, source: Path, header: Path) -> None:
    command = [spirv_as, "--target-env", DEFAULT_TARGET, "-o", "-", str(source)]
    result = subprocess.run(command, capture_output=True, check=False)
    if result.returncode != 0:
        raise ShaderError(f"{shlex.join(command)}\n{result.stderr.decode()}")
    symbol = re.sub(r"\W", "_", source.name)
    header.write_text(f"{preamble(source)}\n{declaration(symbol, result.stdout)}", "utf-8")


def embed(glslang: str, source: Path, header: Path, depfile: Path) -> None:
    parts = [preamble(source)]
    inputs = {Path(__file__).resolve()}
    for variant in variants_of(source.resolve()):
        inputs.update(variant.inputs)
        if not variant.is_kept:
            spirv = variant.compile(glslang)
        elif variant.spirv_path.exists():
            if not variant.is_fresh():
                print(f"warning: {variant.spirv_path} is stale: run ./dev shaders")
            spirv = variant.spirv_path.read_bytes()
            inputs.add(variant.spirv_path)
        else:
            raise ShaderError(f"{variant.spirv_path} is missing: run ./dev shaders")
        parts.append(declaration(variant.symbol, spirv))
    header.write_text("\n".join(parts), "utf-8")
    target, *needs = (str(path).replace(" ", "\\ ") for path in (header, *sorted(inputs)))
    depfile.write_text(f"{target}: {' '.join(needs)}\n", "utf-8")


def require_tile_shading(glslang: str) -> None:
    banner = subprocess.run([glslang, "--version"], capture_output=True, text=True, check=False)
    match = re.search(r"Glslang Version: \d+:(\d+)\.(\d+)", banner.stdout)
    if not match or (int(match[1]), int(match[2])) < (15, 4):
        raise ShaderError(
            f"{glslang} cannot compile GL_QCOM_tile_shading: give the path of glslang 15.4 or later"
        )


def regenerate(glslang: str, roots: list[Path]) -> None:
    require_tile_shading(glslang)
    for folder, variants in shader_folders(roots):
        for variant in variants:
            spirv, path = variant.compile(glslang), variant.spirv_path
            if not path.exists() or path.read_bytes() != spirv:
                path.write_bytes(spirv)
                print(f"wrote {os.path.relpath(path)}")
        for path in orphans(folder, variants):
            path.unlink(missing_ok=True)
            print(f"removed {os.path.relpath(path)}")
        if variants:
            lines = [f"{variant.digest()}  {variant.spirv_path.name}\n" for variant in variants]
            (folder / SUMS).write_text("".join(lines), "utf-8")
        else:
            (folder / SUMS).unlink(missing_ok=True)


def check(roots: list[Path]) -> None:
    problems = []
    for folder, variants in shader_folders(roots):
        problems += [f"{v.spirv_path} is stale or missing" for v in variants if not v.is_fresh()]
        problems += [f"{path} has no source" for path in orphans(folder, variants)]
    if problems:
        raise ShaderError("\n".join([*problems, "Run ./dev shaders GLSLANG."]))


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = parser.add_subparsers(dest="command", required=True)
    embedding = commands.add_parser("embed", help="write a C header for one shader")
    embedding.add_argument("glslang")
    for name in ("source", "header", "depfile"):
        embedding.add_argument(name, type=Path)
    assembling = commands.add_parser("assemble", help="write a C header for SPIR-V assembly")
    assembling.add_argument("spirv_as")
    for name in ("source", "header"):
        assembling.add_argument(name, type=Path)
    regenerating = commands.add_parser("regenerate", help="compile the kept SPIR-V anew")
    regenerating.add_argument("glslang")
    checking = commands.add_parser("check", help="fail if any kept SPIR-V is stale")
    for command in (regenerating, checking):
        command.add_argument("folders", type=Path, nargs="*", default=[ROOT])

    options = parser.parse_args()
    try:
        if options.command == "embed":
            embed(options.glslang, options.source, options.header, options.depfile)
        elif options.command == "assemble":
            assemble(options.spirv_as, options.source, options.header)
        elif options.command == "regenerate":
            regenerate(options.glslang, options.folders)
        else:
            check(options.folders)
    except (ShaderError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
