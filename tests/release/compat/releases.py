"""The released commits, built from git under build/compat/."""

import io
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import NamedTuple


class Release(NamedTuple):
    commit: str
    stores: list[str]  # modules of this folder that write what its users store, and read that
    programs: list[str]  # modules of this folder that were written against it, or an earlier one
    reads_format_2: bool = True  # and so is shown the files of later releases


RELEASES = {
    "1.0": Release(
        "aae79155949d95ea2f30f5809740894951adfd1b",
        ["stored_1"],
        ["interface_1"],
        reads_format_2=False,
    ),
    "2.0": Release(
        "e4eecaea0d49f41796cce1f017b134dea64454b9",
        ["stored_1", "stored_2"],
        ["interface_1", "interface_2"],
    ),
}
# Written against this checkout, so there is no release yet to compare what it sees with.
NEWEST_PROGRAM = "interface_3"


def build(release):
    """The folder to import the release from."""
    folder = Path("build/compat", release.commit).absolute()
    if not (folder / "built").exists():
        print(f"building {release.commit[:7]}", flush=True)
        command = ["git", "archive", release.commit, "--", ":!tests", ":!bench"]
        with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(command))) as tar:
            tar.extractall(folder, filter="data")
        command = [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        (folder / "built").touch()
    return folder
