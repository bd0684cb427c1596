import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import click

from tests.release import builds
from tests.release.compat.releases import NEWEST_PROGRAM, RELEASES, build


def run(library, module, *arguments):
    """What a module prints when `skipcts` comes from `library`."""
    command = [sys.executable, "-P", "-m", f"{__package__}.{module}", *arguments]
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


def open_stored(release, code, module):
    """What the release writes is kept, and is written again only if the module changes."""
    folder = release / "stored" / f"{module}-{digest(module)}"
    if not (folder / "written").exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        run(release, module, "write", folder)
        (folder / "written").touch()
    return run(code, module, "read", folder).strip()


def run_program(release, code, module):
    seen = release / f"{module}-{digest(module)}.json"
    if not seen.exists():
        seen.write_text(run(release, module))
    if found := list(losses(json.loads(seen.read_text()), json.loads(run(code, module)))):
        sys.exit("\n".join(found))
    return f"{module} sees the same"


def digest(module):
    return hashlib.sha256(Path(__file__).with_name(f"{module}.py").read_bytes()).hexdigest()[:8]


@click.command()
@click.argument("versions", nargs=-1, type=click.Choice(list(RELEASES)))
@click.option("--code", default=".", help="The built tree to check, if not this one.")
@click.option("--run", "module", help="Only run this module of the folder, under each release.")
def main(versions, code, module):
    """Open what each release stores, and run the programs that were written against it."""
    code = Path(code).absolute()
    for version in versions or RELEASES:
        release = RELEASES[version]
        folder = build(release)
        if module:
            print(run(folder, module), end="")
            continue
        for store in release.stores:
            print(f"{version}: {open_stored(folder, code, store)}", flush=True)
        for program in release.programs:
            print(f"{version}: {run_program(folder, code, program)}", flush=True)
        if release.reads_format_2:
            print(f"{version}: {run(folder, 'newer').strip()}", flush=True)
    if not module:
        run(code, NEWEST_PROGRAM)
        print(f"{NEWEST_PROGRAM} runs")


if __name__ == "__main__":
    main()
