import io
import os
import signal
from pathlib import Path

import dask.dataframe
import pytest
from distributed import Client, LocalCluster

import skipcts
import skipcts.integrations.fsspec
from skipcts.integrations.numcodecs import SkipCTS
from tests.inputs import TEXT
from tests.samples import SMALL_BLOCKS

ARCHIVE = skipcts.compress(TEXT, model=SMALL_BLOCKS)


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 2}
    with LocalCluster(n_workers=2, processes=True, **options) as cluster, Client(cluster) as client:
        yield client


class Killing:
    """An executor whose third block takes its worker process down, the first time it runs."""

    def __init__(self, executor, marker):
        self.executor, self.marker, self.count = executor, marker, 0

    def submit(self, function, *arguments):
        marker, self.count = self.marker, self.count + 1

        def fatal(*arguments):
            if not marker.exists():
                marker.touch()
                os.kill(os.getpid(), signal.SIGKILL)
            return function(*arguments)

        return self.executor.submit(fatal if self.count == 3 else function, *arguments)


def test_a_cluster_gives_the_same_bytes_although_a_worker_is_killed(client, tmp_path):
    executor = Killing(client.get_executor(), tmp_path / "killed")
    assert skipcts.compress(TEXT, model=SMALL_BLOCKS, executor=executor) == ARCHIVE
    assert executor.marker.exists()
    assert skipcts.decompress(ARCHIVE, executor=client.get_executor()) == TEXT


def test_files_can_be_coded_on_a_cluster(client, tmp_path):
    path, executor = tmp_path / "a.sct", client.get_executor()
    with skipcts.open(path, "wb", model=SMALL_BLOCKS, executor=executor) as file:
        file.write(TEXT)
    assert path.read_bytes() == ARCHIVE
    with skipcts.open(path, executor=executor) as file:
        assert file.read() == TEXT


def test_a_dictionary_reaches_the_workers(client):
    options = {"dictionary": TEXT[::2] + TEXT[:9000], "executor": client.get_executor()}
    archive = skipcts.compress(TEXT, model=SMALL_BLOCKS, **options)
    assert len(archive) < len(ARCHIVE)
    assert skipcts.decompress(archive, **options) == TEXT


def test_workers_can_share_one_codec(client):
    codec, pieces = SkipCTS(1), [TEXT[start:] for start in range(8)]
    assert client.gather(client.map(codec.decode, client.map(codec.encode, pieces))) == pieces


def test_a_reader_on_a_cluster_can_seek_back(client):
    with skipcts.open(io.BytesIO(ARCHIVE), executor=client.get_executor()) as file:
        for offset in (9000, 0, 20_000, 5, 9000):
            file.seek(offset)
            assert file.read(5000) == TEXT[offset:][:5000]


def test_workers_find_the_compression_of_a_csv_file(client, tmp_path):
    (tmp_path / "a.csv.sct").write_bytes(skipcts.compress(b"x,y\n1,2\n3,4\n"))
    frame = dask.dataframe.read_csv(tmp_path / "a.csv.sct", blocksize=None)
    assert client.compute(frame.y.sum()).result(timeout=60) == 6


def test_to_csv_compresses_when_it_is_told_to(client, tmp_path):
    frame = dask.dataframe.from_dict({"x": [1, 2]}, npartitions=1)
    (path,) = frame.to_csv(tmp_path / "*.csv.sct", compression="infer", index=False)
    assert skipcts.decompress(Path(path).read_bytes()) == b"x\n1\n2\n"
