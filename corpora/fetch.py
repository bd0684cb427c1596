"""Puts a verified copy of a corpus in a folder."""

import hashlib
import http.client
import io
import json
import tarfile
import urllib.request
import zlib
from pathlib import Path, PurePosixPath

import click

MAX_DOWNLOAD = 64 << 20


def is_intact(data, entry):
    return hashlib.sha256(data).hexdigest() == entry["sha256"]


def download(url, files):
    """The wanted files of the tar archive at `url`. Nothing is extracted under its own name."""
    with urllib.request.urlopen(url, timeout=20) as response:
        archive = io.BytesIO(response.read(MAX_DOWNLOAD))
    with tarfile.open(fileobj=archive) as tar:
        members = {PurePosixPath(member.name).name: member for member in tar if member.isfile()}
        return {
            name: tar.extractfile(members[name]).read(entry["size"] + 1)
            for name, entry in files.items()
            if name in members
        }


@click.command()
@click.argument("manifest", type=click.File())
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--url", help="Download from here instead of the manifest's source.")
@click.option("--local", is_flag=True, help="Only check FOLDER; never download or write.")
def main(manifest, folder, url, local):
    """Make FOLDER hold the files of MANIFEST, check their SHA-256, and print their paths."""
    manifest = json.load(manifest)
    wanted = {
        name: entry
        for name, entry in manifest["files"].items()
        if not ((folder / name).is_file() and is_intact((folder / name).read_bytes(), entry))
    }
    if wanted and local:
        raise click.ClickException(f"missing from {folder}, or altered: {', '.join(wanted)}")
    if wanted:
        url = url or manifest["source"]
        try:
            found = download(url, wanted)
        except (
            OSError,
            EOFError,
            tarfile.TarError,
            zlib.error,
            http.client.HTTPException,
        ) as error:
            raise click.ClickException(
                f"cannot download {url} ({str(error).splitlines()[0]}). Get it another way, "
                "unpack it, and run make again with CORPUS=that/folder"
            ) from None
        bad = [name for name in wanted if not is_intact(found.get(name, b""), wanted[name])]
        if bad:
            raise click.ClickException(f"missing from {url}, or altered: {', '.join(bad)}")
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in found.items():
            (folder / name).write_bytes(data)
    for name in manifest["files"]:
        click.echo(folder / name)


if __name__ == "__main__":
    main()
