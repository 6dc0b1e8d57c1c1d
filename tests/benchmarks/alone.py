"""Running a program in a process of its own, to measure its memory."""

import subprocess
import sys

# A child's peak memory starts at its parent's, so a small process stands between it and pytest.
_WATCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
megabytes = usage.ru_maxrss / 1024 ** (2 if sys.platform == "darwin" else 1)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)
"""


def python(*arguments):
    """What it printed; its seconds on the clock and of CPU; and the megabytes of its largest process."""
    run = subprocess.run([sys.executable, "-c", _WATCHER, sys.executable, *arguments], capture_output=True, check=True)
    output, _, costs = run.stdout.decode().rstrip().rpartition("\n")
    return output, *map(float, costs.split())
