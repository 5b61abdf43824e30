"""What a container's limit leaves free."""

import pytest

from vcc_graphdb.stages import memory

GB = 10**9


@pytest.mark.parametrize(
    ("membership", "folder", "limit_file", "usage_key"),
    [
        ("0::/pod/job", "", "memory.max", "anon"),
        ("4:memory:/pod/job", "memory", "memory.limit_in_bytes", "total_rss"),
    ],
)
def test_the_tightest_limit_on_the_path_counts(
    tmp_path, monkeypatch, membership, folder, limit_file, usage_key
):
    (tmp_path / "own").write_text(f"3:cpu:/other\n{membership}\n")
    for level, limit in (("pod/job", "max"), ("pod", 2 * GB), ("", 8 * GB)):
        group = tmp_path / folder / level
        group.mkdir(parents=True, exist_ok=True)
        (group / limit_file).write_text(f"{limit}\n")
        (group / "memory.stat").write_text(f"file {GB}\n{usage_key} {2 * GB - 1000}\n")
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    monkeypatch.setattr(memory, "_OWN_CGROUPS", tmp_path / "own")
    assert min(memory._free_in_cgroups()) == 1000
    assert memory.memory_of_this_machine() < memory.psutil.Process().memory_info().rss + GB // 10
