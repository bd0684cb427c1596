"""Measures compressors on files, and lays out the results."""

import time
from collections.abc import Sequence
from statistics import fmean
from typing import Any, NamedTuple

from skipcts.analysis import calgary
from skipcts.analysis.codecs import Codec
from skipcts.errors import SkipCTSError
from skipcts.text import printable, table
from skipcts.units import format_size

PAPER_NOTE = '* Table 1 of "Skip Context Tree Switching", whose figures have no header.'
# What a model is that has a name from the papers, but not their settings. By its planner.
OUR_VARIANTS = {
    "trees": "the recursion over a tree that is grown for the data",
    "byte lattice": "a lattice over bytes, with an inheriting estimator",
    "d2ctw": "the tree with a Kneser-Ney estimator and switching",
}


class Result(NamedTuple):
    file: str
    calgary_name: str | None
    model: str
    size: int
    compressed_size: int
    compress_seconds: float
    decompress_seconds: float
    paper_bits_per_byte: float | None
    our_variant: str | None = None  # how it differs from the paper's model of its name

    @property
    def bits_per_byte(self) -> float | None:
        return 8 * self.compressed_size / self.size if self.size else None


def measure(file: str, data: bytes, codec: Codec) -> Result:
    """Time a round trip on one thread. There is no result unless it gives the data back."""
    start = time.perf_counter()
    archive = codec.compress(data)
    middle = time.perf_counter()
    restored = codec.decompress(archive)
    end = time.perf_counter()
    if restored != data:
        raise SkipCTSError(f"{codec.name} did not restore the data")
    name, settings, variant = calgary.recognise(data), codec.settings, None
    if settings and not settings.paper:
        variant = OUR_VARIANTS.get(settings.planner(len(data)))
    sizes, seconds = (len(data), len(archive)), (middle - start, end - middle)
    paper = calgary.published(name, calgary.model_of_table_1(settings))
    return Result(file, name, codec.name, *sizes, *seconds, paper, variant)


def by_model(results: Sequence[Result]) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.model, []).append(result)
    return groups


def total(results: Sequence[Result]) -> Result:
    """One model's results added up, as if for one file."""
    size, compressed, encoding, decoding = (
        sum(getattr(result, field) for result in results) for field in Result._fields[3:7]
    )
    return Result("total", None, results[0].model, size, compressed, encoding, decoding, None)


def mean(results: Sequence[Result]) -> float | None:
    values = [result.bits_per_byte for result in results if result.bits_per_byte is not None]
    return fmean(values) if values else None


def calgary_means(results: Sequence[Result]) -> tuple[float | None, float | None]:
    """Our mean and the paper's over the 14 files of Table 1, if they are all there."""
    found = {r.calgary_name: r for r in results if r.calgary_name in calgary.TABLE_1}
    if len(found) < len(calgary.TABLE_1):
        return None, None
    papers = [r.paper_bits_per_byte for r in found.values() if r.paper_bits_per_byte]
    return mean(list(found.values())), fmean(papers) if papers else None


def as_json(results: Sequence[Result]) -> dict[str, Any]:
    def summary(group: list[Result]) -> dict[str, Any]:
        whole, (ours, paper) = total(group), calgary_means(group)
        return {field: getattr(whole, field) for field in Result._fields[2:7]} | {
            "mean_bits_per_byte": mean(group),
            "total_bits_per_byte": whole.bits_per_byte,
            "calgary_mean": ours,
            "paper_calgary_mean": paper,
        }

    return {
        "results": [r._asdict() | {"bits_per_byte": r.bits_per_byte} for r in results],
        "models": [summary(group) for group in by_model(results).values()],
    }


def as_text(results: Sequence[Result]) -> str:
    groups = list(by_model(results).values())
    parts = [_model_table(group) for group in groups]
    if any(result.paper_bits_per_byte for result in results):
        parts.append(PAPER_NOTE)
    if notes := [_not_the_papers(group[0]) for group in groups if group[0].our_variant]:
        parts.append("\n".join(notes))
    if len(groups) > 1:
        parts.append(_side_by_side(groups))
    return "\n\n".join(parts)


def _not_the_papers(result: Result) -> str:
    return f"{result.model} is our model: {result.our_variant}. The paper's needs --paper."


def _side_by_side(groups: list[list[Result]]) -> str:
    rows = [["bits/byte", *(group[0].model for group in groups)]]
    for results in [*zip(*groups, strict=True), tuple(map(total, groups))]:
        rows.append([printable(results[0].file), *(_figure(r.bits_per_byte) for r in results)])
    rows.append(["mean", *(_figure(mean(group)) for group in groups)])
    return table(rows)


def _figure(value: float | None, places: int = 3) -> str:
    return "" if value is None else f"{value:.{places}f}"


def _model_table(group: list[Result]) -> str:
    def row(result: Result) -> list[str]:
        speeds = [
            f"{format_size(result.size / max(seconds, 1e-9))}/s"
            for seconds in (result.compress_seconds, result.decompress_seconds)
        ]
        sizes = [f"{result.size:,}", f"{result.compressed_size:,}"]
        figures = [_figure(result.bits_per_byte), _figure(result.paper_bits_per_byte, 2)]
        return [printable(result.file), *sizes, *figures, *speeds]

    heads = [group[0].model, "bytes", "compressed", "bits/byte", "paper*", "compress", "decompress"]
    rows = [heads, *map(row, group), row(total(group))]
    rows.append(["mean", "", "", _figure(mean(group)), "", "", ""])
    ours, paper = calgary_means(group)
    if ours is not None:
        rows.append(["Calgary mean, 14 files", "", "", _figure(ours), _figure(paper, 2), "", ""])
    if not any(result.paper_bits_per_byte for result in group):
        rows = [cells[:4] + cells[5:] for cells in rows]
    return table(rows)
