"""Refuses work that would run out of memory."""

from __future__ import annotations

from pathlib import Path


def need_memory(size: float, what: str, remedy: str) -> None:
    """Refuses work that would take more bytes than are free."""
    if size < 2e8:
        return
    import psutil

    free = psutil.virtual_memory().available
    container = Path("/sys/fs/cgroup/memory.max")
    if container.exists() and (limit := container.read_text().strip()).isdigit():
        free = min(free, int(limit) - psutil.Process().memory_info().rss)
    if size > free:
        raise ValueError(
            f"{what} would need about {size / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB "
            f"is free; {remedy}"
        )
