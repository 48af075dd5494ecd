"""Settings of the C library's allocator, for a process that runs for years on a small machine."""

import ctypes
import platform

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8
_LARGE_BLOCK_BYTES = 256 * 1024


def give_freed_memory_back() -> None:
    """By default glibc keeps a heap for each thread, and large blocks in it once they are freed.

    Call it before threads start.
    """
    if platform.libc_ver()[0] == "glibc":
        libc = ctypes.CDLL(None)
        libc.mallopt(_M_ARENA_MAX, 1)
        libc.mallopt(_M_MMAP_THRESHOLD, _LARGE_BLOCK_BYTES)
