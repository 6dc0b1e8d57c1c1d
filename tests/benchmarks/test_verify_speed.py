"""The time and memory of the main job."""

import alone
import pytest


@pytest.mark.benchmark
@pytest.mark.parametrize(
    "arguments",
    ["", "section-2 section-3 section-4", "theorem-4.2 --digits 200", "theorem-4.2 --shape starfish --lambda -4.5"],
)
def test_verify(arguments, capsys):
    _, seconds, cpu, megabytes = alone.python("-m", "faberkit", "verify", *arguments.split(), "--jobs", "2")
    with capsys.disabled():
        print(f"\nfaberkit verify {arguments:<45} {seconds:6.1f} s, {cpu:6.1f} CPU s, {megabytes:5.0f} MB")
