"""Peak memory, as Linux reports it. `getrusage` would count what a process had before its `exec`."""

import re
from pathlib import Path


def peak_megabytes(pid: int | str = "self") -> int:
    found = re.search(r"VmHWM:\s*(\d+)", _read(f"/proc/{pid}/status"))
    return int(found[1]) // 1024 if found else 0


def peak_of_children(pid: int | None) -> int:
    return max(map(peak_megabytes, _read(f"/proc/{pid}/task/{pid}/children").split()), default=0)


def _read(path: str) -> str:
    try:
        return Path(path).read_text()
    except OSError:
        # A worker process may just have been replaced.
        return ""
