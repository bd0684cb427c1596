import json
import shutil
import subprocess
import sys
from pathlib import Path

import click

from bench import builds
from bench.compat.releases import RELEASES, build


def run(library, module, *arguments):
    """What a module prints when `skipcts` comes from `library`."""
    command = [sys.executable, "-P", "-m", module, *arguments]
    done = subprocess.run(command, env=builds.environment(library), stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(f"{module} failed with the code in {library}")
    return done.stdout.decode()


def losses(old, new, place=""):
    """What `new` lacks of `old`, or has otherwise. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, part in old.items():
            yield from losses(part, new.get(key, "missing"), f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, parts in enumerate(zip(old, new, strict=True)):
            yield from losses(*parts, f"{place}/{number}")
    elif old != new:
        yield f"{place}: {old} is now {new}"


@click.command()
@click.option("--code", default=".", help="The built tree to check, if not this one.")
@click.option("--run", "module", help="Only run this module under the first release.")
def main(code, module):
    """Open what each release stores, and run the program that was written against it."""
    code = Path(code).absolute()
    for commit, program in RELEASES.items():
        release = build(commit)
        if module:
            return print(run(release, module), end="")
        stored = release / "stored"
        if not (stored / "seen.json").exists():
            shutil.rmtree(stored, ignore_errors=True)
            stored.mkdir()
            run(release, "bench.compat.stored", "write", stored)
            (stored / "seen.json").write_text(run(release, program))
        print(f"{commit[:7]}: {run(code, 'bench.compat.stored', 'read', stored)}", end="")
        old, new = json.loads((stored / "seen.json").read_text()), json.loads(run(code, program))
        if found := list(losses(old, new)):
            sys.exit("\n".join(found))
        print(f"{commit[:7]}: its program sees the same")
    return None


if __name__ == "__main__":
    main()
