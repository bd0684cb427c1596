"""The same data in the forms that people save it in, long audio, programs, and records in text."""

import lzma
import tempfile
from pathlib import Path

from bench import corpus, everyday, large, modern, programs, saved_forms
from bench.manual import span
from bench.programs import our_size
from bench.store import markdown
from bench.targets import check
from tests.release import builds

MODELS = {"`-1`": 1, "the default": None, "`-6`": 6}
PEERS = {"zpaq": programs.CLOCK, "bzip3": "bzip3"}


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
    store.publish("forms", ["data", "other forms", *MODELS], rows)


def show_beside_peers(store, files, level, peer):
    """Return our size over each peer's, for every file."""
    rows, ratios = [], {name: [] for name in PEERS}
    for path in modern.build(store.folder / "modern", files):
        if found := store.get(f"forms {path.name} -{level}", beside_peers, path, level):
            rows.append([path.name, *(f"{found[name]:,}" for name in (*PEERS, "ours"))])
            check(f"{path.name}: -{level} against {peer}", found["ours"] / found[peer], at_most=1)
            for name in PEERS:
                ratios[name].append(found["ours"] / found[name])
    markdown(["", *PEERS, f"`-{level}`"], rows)
    return ratios


def recording_rows(store):
    if found := store.get("forms recording", long_recording):
        ratio = found["ours"] / found["flac"]
        check("24-bit music against flac", ratio, at_most=1)
        music = f"{found['bytes'] / 1e6:.0f} MB of 24-bit music that was decoded from Vorbis"
        yield [f"level 6 and `flac -8`, on {music}", f"{ratio:.2f}"]


def peer_rows(store):
    kinds = {
        "programs of 32 bits": saved_forms.PROGRAMS_32,
        "programs of 64 bits, in PE and Mach-O": saved_forms.OTHER_PROGRAMS,
    }
    for kind, files in kinds.items():
        if ratios := show_beside_peers(store, files, 6, "zpaq")["zpaq"]:
            yield [f"level 6 and `{PEERS['zpaq']}`, on {len(ratios)} {kind}", span(ratios)]
    records = "XML, indented JSON, aligned columns and counters"
    for peer, ratios in show_beside_peers(store, saved_forms.RECORDS, 1, "bzip3").items():
        if ratios:
            yield [f"level 1 and `{PEERS[peer]}`, on {records}", span(ratios)]


def xz_rows(store, calgary):
    files = saved_forms.PROGRAMS_32 | saved_forms.OTHER_PROGRAMS | saved_forms.RECORDS
    paths = modern.build(store.folder / "modern", files | modern.TUNING | everyday.FILES)
    paths += [*(Path(calgary, name) for name in corpus.FOURTEEN), *large.files(store)]
    if found := store.get("forms xz", against_xz, paths):
        name, ratio = max(found["ratios"].items(), key=lambda item: item[1])
        check(f"-1 against xz -9, at worst ({name})", ratio, at_most=1.01)
        compared = f"level 1 and `xz -9`, on {len(paths)} files of these benchmarks"
        yield [compared, f"{ratio:.3f} at worst"]


def run(store, folders):
    builds.require(["flac", "sox", "iconv"], "flac sox")
    show_groups(store)
    rows = [*recording_rows(store), *peer_rows(store), *xz_rows(store, folders.calgary)]
    store.publish("forms beside peers", ["compared", "our size over theirs"], rows)
