"""What differs on platforms that the tests do not run on, through mocks."""

import ctypes
import platform
import runpy
import struct
import sys
import sysconfig
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import skipcts
from skipcts.engines import kernels
from skipcts.streams import machine
from skipcts.units import GIB
from tests.inputs import ROOT, TEXT

LINUX = {"sys_platform": "linux", "platform_machine": "x86_64", "python_version": "3.13"}


@pytest.mark.parametrize(
    ("libc", "free_threaded", "environment", "wanted"),
    [
        ("glibc", 0, {}, True),
        ("glibc", 0, {"python_version": "3.14"}, True),
        ("glibc", 0, {"python_version": "3.15"}, False),
        ("glibc", 0, {"platform_machine": "aarch64"}, False),
        ("glibc", 1, {}, False),
        ("musl", 0, {}, False),
        ("", 0, {}, False),
        ("", 0, {"sys_platform": "darwin", "platform_machine": "arm64"}, True),
    ],
)
def test_constriction_is_required_where_it_has_a_wheel(
    monkeypatch, libc, free_threaded, environment, wanted
):
    pytest.importorskip("Cython")
    requirements, environment = (
        runpy.run_path(ROOT / "setup.py")["requirements"],
        LINUX | environment,
    )
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", environment["sys_platform"])
        patch.setattr(platform, "libc_ver", lambda: (libc, ""))
        patch.setattr(sysconfig, "get_config_var", {"Py_GIL_DISABLED": free_threaded}.get)
        listed = list(requirements())
    found = map(Requirement, listed)
    names = {each.name for each in found if not each.marker or each.marker.evaluate(environment)}
    assert names >= {"click", "numpy"}
    assert ("constriction" in names) == wanted


def test_a_build_without_the_avx2_kernel_uses_the_portable_one(monkeypatch, request):
    monkeypatch.delenv("SKIPCTS_KERNEL", raising=False)
    monkeypatch.setattr(kernels, "cpu_has_avx2", lambda: True)
    monkeypatch.setattr(kernels, "find_spec", lambda _: None)
    kernels.best_kernel_name.cache_clear()
    request.addfinalizer(kernels.best_kernel_name.cache_clear)
    assert kernels.kernel_name() == "portable"
    assert skipcts.decompress(skipcts.compress(TEXT[:999])) == TEXT[:999]


def test_windows_is_asked_for_its_memory(monkeypatch):
    def global_memory_status(status):
        assert struct.unpack_from("<I", status) == (64,)
        struct.pack_into("<IQQ", status, 4, 35, 48 * GIB, 9 * GIB)

    kernel = SimpleNamespace(GlobalMemoryStatusEx=global_memory_status)
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
        patch.setattr(sys, "platform", "win32")
        patch.setattr(machine, "_groups", lambda _: [])
        patch.setitem(sys.modules, "resource", None)
        spare = machine.spare_memory()
    assert spare == 24 * GIB
