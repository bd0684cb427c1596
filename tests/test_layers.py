import shutil

import pytest

from tests.layers import ROOT, check

pytestmark = pytest.mark.skipif(not (ROOT / "skipcts").exists(), reason="the source is not here")


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(ROOT / "skipcts", tmp_path / "skipcts", ignore=shutil.ignore_patterns("*.so"))
    return tmp_path


def test_each_layer_imports_only_those_below_it():
    done = check(ROOT)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("module", "line"),
    [
        ("native/_runtime.pyx", "import skipcts.cli"),
        ("native/_runtime.pyx", "def late():\n    from skipcts import cli"),
        ("native/_table.pxd", "from skipcts.engines._engine cimport (MAX_KINDS,\n    Engine)"),
        ("models/ppm/_model.pyx", "cimport skipcts.coding._channels"),
        ("coding/_channels.pyx", "from ..planning import spans"),
        ("engines/lattice/_bytes.pyx", "from skipcts.engines.mixing._state cimport State"),
    ],
)
def test_the_check_sees_cython(copy, module, line):
    with open(copy / "skipcts" / module, "a") as file:
        print(line, file=file)
    done = check(copy)
    assert done.returncode == 1
    assert f"skipcts.{module[:-4].replace('/', '.')} -> skipcts." in done.stdout


def test_the_check_sees_a_cycle(copy):
    with open(copy / "skipcts/contexts/_cells.pxd", "a") as file:
        print("from skipcts.contexts._variables cimport CELL", file=file)
    assert "no cycle, of modules or of packages BROKEN" in check(copy).stdout
