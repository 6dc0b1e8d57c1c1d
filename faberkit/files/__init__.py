"""Readers and writers."""

from faberkit.files.gpt_files import read_gpts, write_gpts

__all__ = ["read_gpts", "write_gpts"]
