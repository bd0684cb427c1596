"""The same data in the forms that people save it in, long audio, programs, and records in text."""

import lzma
import tempfile
from pathlib import Path

import skipcts
from bench import corpus, everyday, large, modern, programs, saved_forms
from bench.store import markdown
from bench.targets import check
from tests.release import builds

MODELS = {"`-1`": 1, "default": None, "`-6`": 6}
PEERS = {"zpaq": programs.CLOCK, "bzip3": "bzip3"}


def our_size(data, level):
    archive = skipcts.compress(data, level=level)
    assert skipcts.decompress(archive) == data
    return len(archive)


def peer_size(data, name):
    size, _, _ = programs.round_trip(programs.peers()[name], data)
    return size


def group(name):
    forms = saved_forms.GROUPS[name]()
    return {
        "sizes": {
            form: [our_size(d, level) for level in MODELS.values()] for form, d in forms.items()
        }
    }


def long_recording():
    data = saved_forms.sndfile(saved_forms.song(), "WAV", "PCM_24")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "f.wav").write_bytes(data)
        programs.run("flac -s -8 --verify --no-padding --no-seektable f.wav -o a", folder)
        return {
            "bytes": len(data),
            "flac": Path(folder, "a").stat().st_size,
            "ours": our_size(data, 6),
        }


def beside_peers(path, level):
    data = path.read_bytes()
    return {name: peer_size(data, peer) for name, peer in PEERS.items()} | {
        "ours": our_size(data, level)
    }


def against_xz(paths):
    datas = ((path.name, path.read_bytes()) for path in paths)
    return {"ratios": {n: our_size(d, 1) / len(lzma.compress(d, preset=9)) for n, d in datas}}


def show_groups(store):
    rows = []
    for name in saved_forms.GROUPS:
        if found := store.get(f"forms {name}", group, name):
            plain, *others = found["sizes"].values()
            worst = [max(sizes[n] for sizes in others) / plain[n] for n in range(len(MODELS))]
            rows.append([name, len(others), *(f"{ratio:.3f}" for ratio in worst)])
            check(f"{name}: the worst form against the plain one", max(worst), at_most=1.05)
    markdown(["", "other forms", *MODELS], rows)


def show_beside_peers(store, paths, level, peer):
    rows = []
    for path in paths:
        if found := store.get(f"forms {path.name} -{level}", beside_peers, path, level):
            rows.append([path.name, *(f"{found[name]:,}" for name in (*PEERS, "ours"))])
            check(f"{path.name}: -{level} against {peer}", found["ours"] / found[peer], at_most=1)
    markdown(["", *PEERS, f"`-{level}`"], rows)


def run(store, folders):
    builds.require(["flac", "sox", "iconv"], "flac sox")
    show_groups(store)
    if found := store.get("forms recording", long_recording):
        check(
            f"{found['bytes']:,} bytes of 24-bit music against flac",
            found["ours"] / found["flac"],
            1,
        )
    code = modern.build(
        store.folder / "modern", saved_forms.PROGRAMS_32 | saved_forms.OTHER_PROGRAMS
    )
    records = modern.build(store.folder / "modern", saved_forms.RECORDS)
    show_beside_peers(store, code, 6, "zpaq")
    show_beside_peers(store, records, 1, "bzip3")
    paths = [*(Path(folders.calgary, name) for name in corpus.FOURTEEN), *code, *records]
    paths += modern.build(store.folder / "modern", modern.TUNING | everyday.FILES)
    paths += modern.build(store.folder / "large", large.TUNING | large.HELD_OUT)
    if found := store.get("forms xz", against_xz, paths):
        name, ratio = max(found["ratios"].items(), key=lambda item: item[1])
        check(f"-1 against xz -9 on {len(paths)} files, at worst ({name})", ratio, at_most=1.01)
