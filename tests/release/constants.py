"""Changes each named constant of the formats in turn, in a copy, and expects a golden test to fail.

A constant is any number in an upper-case assignment, a NamedTuple's default, an enum or a #define
of a frozen module. Each is changed by a little, then more, until a test notices. Those that no
stored bit depends on are listed in constants_free.toml, each with its reason.
"""

import ast
import fnmatch
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import NamedTuple

import click

from skipcts.engines.kernels import kernel_name
from tests.release import builds

COPY = Path("build/constants").absolute()
FROZEN = ["native", "coding", "models", "format", "transforms", "contexts", "engines"]
FROZEN += ["dictionaries", "format1", "logs", "patches", "container"]
CHECKED = ["--invalidation-mode", "checked-hash"]  # a change can keep a file's size and time
NOTICED = []
FREE = tomllib.loads(Path(__file__).with_name("constants_free.toml").read_text())
NUMBER = r"(?<![\w.])(0x1p\d+|0x[\dA-Fa-f]+|\d+\.\d+(?:e-?\d+)?|\d+(?:e-?\d+)?)(?=[uf]?\b)"
NATIVE = re.compile(r"^(?:    (?:#define SCT_)?|cdef \w+ )([A-Z][A-Z_0-9]*) (?:= )?([^#\n]*)", re.M)


class Constant(NamedTuple):
    path: Path
    name: str
    start: int
    end: int

    def label(self):
        return f"{self.path.relative_to('skipcts').as_posix()}:{self.name}"


def python_constants(path):
    source = path.read_text()
    starts = [0, *(match.end() for match in re.finditer("\n", source))]
    for top in ast.parse(source).body:
        for node in top.body if isinstance(top, ast.ClassDef) else [top]:
            if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
                name = ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target)
                if node is not top:
                    name = f"{top.name}.{name}"
                elif not name.isupper():
                    continue
                for leaf in ast.walk(node.value):
                    if isinstance(leaf, ast.Constant) and type(leaf.value) in (int, float, bytes):
                        line = starts[leaf.lineno - 1]
                        yield Constant(
                            path, name, line + leaf.col_offset, line + leaf.end_col_offset
                        )


def native_constants(path):
    for match in NATIVE.finditer(path.read_text()):
        if numbers := list(re.finditer(NUMBER, match[2])):
            yield Constant(path, match[1], *(match.start(2) + at for at in numbers[-1].span()))


def constants():
    for path in sorted(path for name in FROZEN for path in Path("skipcts", name).rglob("*")):
        find = {".py": python_constants, ".pyx": native_constants, ".pxd": native_constants}
        for constant in find.get(path.suffix, lambda _: ())(path):
            if not any(fnmatch.fnmatch(constant.label(), pattern) for pattern in FREE):
                yield constant


def changes(literal):
    """A limit can be raised without harm, so whole numbers are lowered first."""
    if literal.startswith("0x1p"):
        return [f"0x1p{int(literal[4:]) - 1}"]
    value = ast.literal_eval(literal)
    if isinstance(value, bytes):
        return [repr(value[:-1] + bytes([value[-1] ^ 1 if value else 1]))]
    if isinstance(value, float):
        return [repr(value * 1.05 or 0.01), repr(value * 2 or 0.1)]
    return [
        str(each)
        for each in dict.fromkeys([value - 1, value + 1, value // 2])
        if 0 <= each != value
    ]


def build():
    """For the speed of the compiler: it runs hundreds of times."""
    settings = {"CFLAGS": f"-O0 -w -pipe {builds.ONE_COPY}"}
    command = [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"]
    return subprocess.run(command, cwd=COPY, env=os.environ | settings, capture_output=True)


def goldens_pass():
    """The goldens that noticed the last changes are tried first."""
    command = [sys.executable, "-B", "-m", "tests.golden.checks", *NOTICED]
    try:
        done = subprocess.run(command, cwd=COPY, capture_output=True, text=True, timeout=300)
    except subprocess.TimeoutExpired:
        return False
    if done.returncode:
        NOTICED[:] = dict.fromkeys([*done.stdout.splitlines()[-1:], *NOTICED])
    return not done.returncode


def is_pinned(constant):
    source, copy = constant.path.read_text(), COPY / constant.path
    try:
        for literal in changes(source[constant.start : constant.end]):
            copy.write_text(source[: constant.start] + literal + source[constant.end :])
            if constant.path.suffix != ".py" and build().returncode:
                continue  # a change that does not compile proves nothing
            if not goldens_pass():
                return True
        return False
    finally:
        copy.write_text(source)


@click.command()
@click.argument("patterns", nargs=-1)
def main(patterns):
    """Check the constants whose FILE:NAME matches one of PATTERNS, or all of them."""
    shutil.rmtree(COPY, ignore_errors=True)
    ignored = shutil.ignore_patterns(".*", "build", "__pycache__", "docs", "*.egg-info")
    shutil.copytree(".", COPY, ignore=ignored)
    unused = {"avx2": "_portable", "portable": "_avx2"}[kernel_name()]
    for path in COPY.glob(f"skipcts/engines/*/{unused}.pyx"):
        path.unlink()
    subprocess.run([sys.executable, "-m", "compileall", "-q", *CHECKED, COPY], check=True)
    chosen = [
        constant
        for constant in sorted(constants(), key=lambda constant: constant.path.suffix != ".py")
        if any(fnmatch.fnmatch(constant.label(), pattern) for pattern in patterns or "*")
    ]
    unnoticed, built = 0, False
    if not goldens_pass():
        sys.exit("the golden tests fail before any change")
    for constant in chosen:
        if constant.path.suffix != ".py" and not built:
            built = not build().returncode and goldens_pass()
            if not built:
                sys.exit("the copy does not build, or fails before any change")
        if not is_pinned(constant):
            source = constant.path.read_text()
            line = source.count("\n", 0, constant.start) + 1
            print(
                f"{constant.label()}, line {line}: {source[constant.start : constant.end]}",
                flush=True,
            )
            unnoticed += 1
    print(f"{unnoticed} of {len(chosen)} constants can change unnoticed")
    sys.exit(bool(unnoticed))


if __name__ == "__main__":
    main()
