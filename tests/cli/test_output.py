import errno
import io
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import faberkit
from faberkit.cli import main
from faberkit.cli.streams import spelled_out

JOB = ["--lambda", "1", "--order", "1", "--digits", "8"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs named pipes and file descriptors")


@posix
@pytest.mark.parametrize("name", ["pipe.json", "pipe"])
def test_a_pipe_is_written_through(cli, tmp_path, name):
    os.mkfifo(tmp_path / name)
    (tmp_path / "link.json").symlink_to(tmp_path / name)
    with ThreadPoolExecutor(1) as pool:
        for target in (name, "link.json"):
            received = pool.submit((tmp_path / name).read_bytes)
            assert cli("forward", "disk", *JOB, "-o", tmp_path / target).status == 0
            assert json.loads(received.result(10))["N2"][0][0][0].startswith("6.2831853")
    assert (tmp_path / name).is_fifo() and len(list(tmp_path.iterdir())) == 2


@posix
@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_a_command_never_writes_over_its_input(cli, tmp_path, link):
    source = target = tmp_path / "outline.csv"
    source.write_text("0,0\n2,0\n1,1\n")
    if link:
        target = tmp_path / "other.csv"
        link(source, target)
    for command in (["forward", f"polygon {source}", *JOB], ["simulate", source, "--lambda", 1]):
        run = cli(*command, "-o", target)
        assert run.status == 2 and "both an input and the output" in run.err
    assert source.read_text() == "0,0\n2,0\n1,1\n"


def test_a_program_may_write_again_what_it_has_read(tmp_path):
    faberkit.write_gpts(faberkit.gpts("disk", 1, 1, 8), tmp_path / "data.json")
    assert faberkit.write_gpts(faberkit.read_gpts(tmp_path / "data.json"), tmp_path / "data.json") >= 8


class Full(io.RawIOBase):
    def writable(self):
        return True

    def write(self, content):
        if self.is_full:
            raise OSError(errno.ENOSPC, "No space left on device")
        return len(content)


@pytest.mark.parametrize("arguments", [["forward", "disk", *JOB], ["--help"], ["verify", "--list"]])
def test_a_full_output_gives_one_line(monkeypatch, capsys, arguments):
    disk = Full()
    disk.is_full = True
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", io.TextIOWrapper(io.BufferedWriter(disk), "utf-8"))
        status = main(arguments)
        disk.is_full = False
    error = capsys.readouterr().err
    assert (status, error) == (2, "faberkit: error: cannot write to standard output: No space left on device\n")


@posix
def test_a_closed_output_gives_one_line():
    command = [sys.executable, "-m", "faberkit", "map", "disk", "--order", "1", "--digits", "5"]
    run = subprocess.run(command, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: os.close(1))
    assert (run.returncode, run.stderr) == (2, "faberkit: error: cannot write to standard output: it is closed\n")


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_narrow_encoding_keeps_the_mathematics(monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    with pytest.raises(SystemExit):
        main(["forward", "--help"])
    assert "or the ratio sigma c/sigma m, such as 3" in sys.stdout.buffer.getvalue().decode("ascii")


def test_every_symbol_that_we_print_has_a_spelling():
    root = Path(faberkit.__file__).parents[1]
    sources = [*root.glob("faberkit/**/*.py"), *root.glob("proofs_checks/**/*.py")]
    symbols = {symbol for source in sources for symbol in source.read_text("utf-8")}
    assert [symbol for symbol in sorted(symbols) if "\\N{" in spelled_out(symbol, "ascii")] == []
    assert spelled_out("données.csv: 10⁻³", "cp1252") == "données.csv: 10^(-3)"
