#!/usr/bin/env python3
"""Write random structured programs, once as shaders and once as C (see shader/twin.h).

Every program ends, and nothing in it is undefined in either language: arithmetic is unsigned, loops
are counted, and calls, which have side effects, are statements of their own.
"""

import argparse
import os
import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

HARNESS = Path(__file__).resolve().parents[1] / "shader" / "glsl" / "twin.glsl"
# By the shader's suffix.
STAGES = {"comp": "COMPUTE", "vert": "VERTEX", "frag": "FRAGMENT"}
MAX_DEPTH = 4
MAX_LOOP_DEPTH = 3
# `s` and `t` are only ever assigned uniform values, so control flow alone makes them differ.
VARYING, UNIFORM = ("x", "y"), ("s", "t")


@dataclass(frozen=True)
class Scope:
    callees: tuple[str, ...]
    counters: tuple[str, ...] = ()
    depth: int = 0
    can_break: bool = False

    def inner(self) -> "Scope":
        return replace(self, depth=self.depth + 1)


def indent(lines: list[str]) -> list[str]:
    return ["    " + line for line in lines]


class Writer:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.statements_left = 0

    def value(self, scope: Scope, uniform: bool, depth: int = 2) -> str:
        if depth == 0 or self.random.random() < 0.25:
            names = ["u", *UNIFORM, *scope.counters, f"{self.random.randrange(1, 100)}u"]
            return self.random.choice(names if uniform else names + ["a", "b", *VARYING] * 2)
        left, right = (self.value(scope, uniform, depth - 1) for _ in range(2))
        forms = [f"({left} {operator} {right})" for operator in "+-*^"]
        forms += [f"({left} >> ({right} & 7u))", f"({left} % (({right} & 15u) + 1u))"]
        forms += [f"({left} < {right} ? {left} : u)"]
        return self.random.choice(forms if uniform else forms + [f"cells[{left} & 3u]"])

    def any_value(self, scope: Scope) -> str:
        return self.value(scope, uniform=self.random.random() < 0.35)

    def condition(self, scope: Scope, rare: bool = False) -> str:
        test = f"{self.any_value(scope)} % {5 if rare else 2}u == {self.random.randrange(2)}u"
        if self.random.random() < 0.2:
            operator = "&&" if rare else self.random.choice(["&&", "||"])
            test += f" {operator} {self.any_value(scope)} > {self.any_value(scope)}"
        return test

    def simple(self, scope: Scope) -> list[str]:
        varying, uniform = self.random.choice(VARYING), self.random.choice(UNIFORM)
        value = self.value(scope, uniform=False)
        forms = [
            f"{varying} = {varying} * 3u + {value};",
            f"{uniform} = {uniform} * 5u + {self.value(scope, uniform=True)};",
            f"{uniform} = {self.value(scope, uniform=True)};",
            f"cells[{self.any_value(scope)} & 3u] += {value};",
            f"note({self.any_value(scope)});",
        ]
        forms += [f"{varying} ^= {callee}({value}, b, {uniform});" for callee in scope.callees]
        return [self.random.choice(forms)]

    def jump(self, scope: Scope) -> list[str]:
        jumps = [f"return x + s + {self.any_value(scope)};"] if self.random.random() < 0.5 else []
        jumps += ["break;"] * 2 * scope.can_break + ["continue;"] * 2 * bool(scope.counters)
        if not jumps:
            return self.simple(scope)
        jump = self.random.choice(jumps)
        condition = self.condition(scope, rare=jump.startswith("return"))
        return [f"if ({condition}) {{", *indent([*self.simple(scope), jump]), "}"]

    def branch(self, scope: Scope) -> list[str]:
        lines = [f"if ({self.condition(scope)}) {{", *self.block(scope.inner())]
        if self.random.random() < 0.5:
            lines += ["} else {", *self.block(scope.inner())]
        return [*lines, "}"]

    def loop(self, scope: Scope) -> list[str]:
        # Counters belong to the function, so that their last values are used after the loop.
        i = f"i{len(scope.counters)}"
        inner = replace(scope.inner(), counters=(*scope.counters, i), can_break=True)
        more = f"{i} < ({self.any_value(scope)} & 3u) + {self.random.randrange(3)}u"
        body = self.block(inner)
        leave = [f"    if (!({more}))", "        break;"]
        forms = [
            [f"for ({i} = 0u; {more}; {i}++) {{", *body, "}"],
            [f"{i} = 0u;", "do {", f"    {i}++;", *body, f"}} while ({more});"],
            [f"{i} = 0u;", "while (true) {", *leave, f"    {i}++;", *body, "}"],
        ]
        return [*self.random.choice(forms), f"t += {i};"]

    def switch(self, scope: Scope) -> list[str]:
        inner = replace(scope.inner(), can_break=True)
        labels = [f"case {key}u:" for key in range(5)] + ["default:"]
        lines = [f"switch ({self.any_value(scope)} % 5u) {{"]
        for label in self.random.sample(labels, self.random.randint(2, 4)):
            lines += [label, *self.block(inner)]
            if self.random.random() < 0.6:
                lines.append("    break;")
        return [*lines, "}"]

    def statement(self, scope: Scope) -> list[str]:
        self.statements_left -= 1
        kinds: list[Callable[[Scope], list[str]]] = [self.simple]
        if scope.depth > 0:
            kinds += [self.simple, self.jump, self.jump]
        if scope.depth < MAX_DEPTH and self.statements_left > 0:
            kinds += [self.branch, self.switch]
            kinds += [self.loop] * 2 * (len(scope.counters) < MAX_LOOP_DEPTH)
        return self.random.choice(kinds)(scope)

    def block(self, scope: Scope) -> list[str]:
        count = self.random.randint(1, 3)
        return indent([line for _ in range(count) for line in self.statement(scope)])

    def function(self, name: str, callees: tuple[str, ...], size: int) -> list[str]:
        counters = ", ".join(f"i{depth}" for depth in range(MAX_LOOP_DEPTH))
        body = [f"uint x = a, y = b, s = u, t = 1u, {counters};", "uint cells[4] = {a, b, u, 9u};"]
        self.statements_left = size
        while self.statements_left > 0:
            body += self.statement(Scope(callees))
        body += ["note(s);", "note(t);", "return x + 3u * y + cells[a & 3u];"]
        return [f"static uint {name}(uint a, uint b, uint u)", "{", *indent(body), "}"]

    def program(self, name: str) -> str:
        helper = f"{name}_helper"
        return "\n".join(self.function(helper, (), 4) + self.function(name, (helper,), 20))


def shader_text(programs: dict[str, str], stage: str, folder: Path) -> str:
    parts = ["#version 450", "#extension GL_GOOGLE_include_directive : require", f"#define {stage}"]
    parts.append(f'#include "{os.path.relpath(HARNESS, folder.resolve())}"')
    for name, text in programs.items():
        parts += [f"\n// variant {name}: -D{name}=run", f"#ifdef {name}", text, "#endif"]
    return "\n".join(parts) + "\n"


def c_text(programs: dict[str, str], suffix: str) -> str:
    parts = [f'#include "random.{suffix}.h"', *programs.values()]
    parts.append(f"static const struct twin {suffix}[] = {{")
    parts += [f'    {{"{name}", {name}, &random_{suffix}_{name}, 0}},' for name in programs]
    parts += ["};", f"const struct twin_list random_{suffix} = {{{suffix}, {len(programs)}}};"]
    return "\n".join(parts) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for random.comp, .vert, .frag and .c")
    parser.add_argument("first_seed", type=int)
    parser.add_argument("count", type=int, help="at least one for each stage")
    options = parser.parse_args()

    seeds = range(options.first_seed, options.first_seed + options.count)
    c_source = '#include "random_twins.h"\n'
    for index, (suffix, stage) in enumerate(STAGES.items()):
        own_seeds = seeds[index::len(STAGES)]
        programs = {f"seed{seed}": Writer(seed).program(f"seed{seed}") for seed in own_seeds}
        shader = shader_text(programs, stage, options.folder)
        (options.folder / f"random.{suffix}").write_text(shader, "utf-8")
        c_source += c_text(programs, suffix)
    (options.folder / "random.c").write_text(c_source, "utf-8")


if __name__ == "__main__":
    main()
