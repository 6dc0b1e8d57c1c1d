"""The time and memory of the main job."""

import resource
import subprocess
import sys
import time

import pytest


@pytest.mark.benchmark
@pytest.mark.parametrize(
    "arguments",
    ["", "section-2 section-3 section-4", "theorem-4.2 --digits 200", "theorem-4.2 --shape starfish --lambda -4.5"],
)
def test_verify(arguments, capsys):
    # A process of its own, so that the memory is that of this command's largest process alone.
    command = [sys.executable, __file__, "verify", *arguments.split(), "--jobs", "2"]
    measured = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    with capsys.disabled():
        print(f"\nfaberkit verify {arguments:<45} {measured}", end="")


if __name__ == "__main__":
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "faberkit", *sys.argv[1:]], capture_output=True, check=True)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    print(f"{seconds:6.1f} s, {cpu:6.1f} CPU s, {usage.ru_maxrss / 1024:5.0f} MB")
