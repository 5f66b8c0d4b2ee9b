"""Edits a stage file as a user with h5py might.

Usage: edit_stage.py [--seal] FILE STATEMENT

In the statement, `file` is the file and `stage` is its stage's group. --seal then stores the new
content hash, computed here from formats/stage/stage.md alone.
"""

import sys

import h5py
import numpy as np

TYPES = ["u1", "i4", "i8", "u8", "f4", "f8", "S256"]
STEP = np.uint64(0x9E3779B97F4A7C15)


def mix(x):
    x = (x ^ x >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ x >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return x ^ x >> np.uint64(31)


def terms(name, table):
    key = np.uint64(0)
    for byte in name.encode():
        key = mix(key + np.uint64(byte))
    shape = key
    for number in TYPES.index(table.dtype.str[1:]), *(*table.shape, 1)[:2]:
        shape = mix(shape + np.uint64(number))
    size = 1 if table.dtype.kind == "S" else table.itemsize
    words = np.frombuffer(table.tobytes(), f"u{size}").astype(np.uint64)
    places = key + STEP * np.arange(words.size, dtype=np.uint64)
    return int(shape) + int(mix(places ^ words).sum())


def content_hash(stage):
    names: list[str] = []
    stage.visit(names.append)
    tables = [(n, stage[n][()]) for n in names if isinstance(stage[n], h5py.Dataset)]
    for name, value in stage.attrs.items():
        value = value.encode() if isinstance(value, str) else value
        row = np.frombuffer(value, "u1") if isinstance(value, bytes) else np.array([value])
        if name != "hash":
            tables.append((name, row))
    with np.errstate(over="ignore"):
        return f"{sum(terms(*table) for table in tables) % 2**64:016x}"


def main():
    *options, path, statement = sys.argv[1:]
    with h5py.File(path, "r+") as file:
        stage = file[file.attrs["stage"]]
        exec(statement, {"file": file, "stage": stage})
        if "--seal" in options:
            stage.attrs["hash"] = content_hash(stage)


main()
