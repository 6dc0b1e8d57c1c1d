"""Readers and writers."""

import os
from typing import Any

from faberkit.errors import InputError
from faberkit.files.gpt_files import read_gpts, write_gpts
from faberkit.files.measurement_files import is_measurement_file, read_measurements, write_measurements
from faberkit.forward.measurements import Measurements
from faberkit.tensors.results import GPTs

__all__ = ["read_data", "read_gpts", "read_measurements", "write_gpts", "write_measurements"]


def read_data(
    path: str | os.PathLike[str],
    second_path: str | os.PathLike[str] | None = None,
    sources: Any = None,
    receivers: Any = None,
) -> GPTs | Measurements:
    """Whatever `recover` takes: measurements if sensors are given or the file says so, and otherwise GPTs."""
    if sources is None and receivers is None:
        if second_path is not None or not is_measurement_file(path):
            return read_gpts(path, second_path)
    elif second_path is not None:
        raise InputError("measurements are one matrix: give one file with the sources, or two files of GPTs without")
    return read_measurements(path, sources, receivers)
