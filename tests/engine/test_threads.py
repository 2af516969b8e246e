"""How many cores there are to use, on systems that tell it in different ways."""

import io
import os

import pytest

from mact_cli.engine import threads


@pytest.mark.parametrize(("quota", "cores"), [(None, 8), ("max 100000", 8), ("250000 100000", 3)])
def test_without_affinity_as_on_windows_and_with_a_containers_quota(monkeypatch, quota, cores):
    def opened(path):
        if quota is None:
            raise FileNotFoundError(path)
        return io.StringIO(quota)

    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 8)
    monkeypatch.setattr(threads, "open", opened, raising=False)
    assert threads.usable_cores() == cores
