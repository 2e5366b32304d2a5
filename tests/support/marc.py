"""Writes a Model as a Marc post file, a map at a time."""
from __future__ import annotations

from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO, Iterator, Sequence

import numpy as np

from .model import Array, Elements, Increment, Model

# An element type that is a number is written as it stands, in Marc's own axes and orders.
TYPES = {"CPS4": 3, "CPS8": 26, "CPS8R": 53, "CPS4R": 114, "CPS6": 124,
         "CPE3": 6, "CPE4": 11, "CPE8": 27, "CPE8R": 54, "CPE4R": 115, "CPE6": 125,
         "CAX3": 2, "CAX4": 10, "CAX8": 28, "CAX8R": 55, "CAX4R": 116, "CAX6": 126,
         "C3D8": 7, "C3D20": 21, "C3D20R": 57, "C3D8R": 117, "C3D4": 134, "C3D10": 127,
         "C3D6": 136, "S4": 75, "S4R": 140, "S8R": 22}
CODES = {"sig": 341, "eto": 301, "ep": 321, "epcum": 7, "temperature": 9, "thickness": 20}
VECTORS = {"U": (1, "Displacement"), "RU": (5, "Reaction Force")}
# By their count: the nodes and points of a flat element that is numbered the other way round.
REVERSED_NODES = {3: [0, 2, 1], 4: [0, 3, 2, 1], 6: [0, 2, 1, 5, 4, 3], 8: [0, 3, 2, 1, 7, 6, 5, 4]}
REVERSED_POINTS = {1: [0], 3: [0, 2, 1], 4: [0, 2, 1, 3], 9: [0, 3, 6, 1, 4, 7, 2, 5, 8]}
ROWS_AT_ONCE = 1 << 14


class RecordWriter:
    def __init__(self, stream: BinaryIO, formatted: bool, big_endian: bool, newline: str) -> None:
        self.stream, self.formatted, self.newline = stream, formatted, newline.encode()
        self.order = ">" if big_endian else "<"

    def table(self, *parts: Array) -> None:
        """A record for each row of the parts, which hold integers or reals."""
        for start in range(0, len(parts[0]), ROWS_AT_ONCE):
            rows = [part[start:start + ROWS_AT_ONCE] for part in parts]
            self.stream.write(self._lines(rows) if self.formatted else self._words(rows))

    def numbers(self, values: Any) -> None:
        self.table(np.reshape(values, (1, -1)))

    def text(self, text: str, width: int, numbers: Sequence[int] = ()) -> None:
        letters = text.encode("cp1252").ljust(width)
        if self.formatted:
            self.stream.write(b"".join(b"%13d" % n for n in numbers) + letters + self.newline)
        else:
            self._record(np.array(numbers, self.order + "i4").tobytes()
                         + b"".join(bytes([letter]) + b"   " for letter in letters))

    def mark(self, mark: str) -> None:
        if self.formatted:
            self.text(mark, 4)
        else:
            self._record(mark.encode())

    @contextmanager
    def block(self, number: int) -> Iterator[None]:
        self.text(f"=beg={number} (Block)", 70)
        yield
        self.text("=end=", 5)

    def _record(self, content: bytes) -> None:
        length = np.array(len(content), self.order + "i4").tobytes()
        self.stream.write(length + content + length)

    def _words(self, parts: list[Array]) -> bytes:
        length = np.full((len(parts[0]), 1), 4 * sum(part.shape[1] for part in parts))
        return np.hstack([
            np.ascontiguousarray(part, self.order + ("f4" if part.dtype.kind == "f" else "i4"))
            .view(np.uint8) for part in [length, *parts, length]]).tobytes()

    def _lines(self, parts: list[Array]) -> bytes:
        fields = np.hstack([(_reals if part.dtype.kind == "f" else _integers)(part)
                            .reshape(len(part), -1) for part in parts])
        end = np.broadcast_to(np.frombuffer(self.newline, np.uint8),
                              (len(fields), len(self.newline)))
        lines = [fields[:, k:k + 78] for k in range(0, fields.shape[1], 78)]
        return np.hstack([piece for line in lines for piece in (line, end)]).tobytes()


def _digits(values: Array, count: int) -> Array:
    return np.asarray(values[..., None] // 10 ** np.arange(count)[::-1] % 10 + ord("0"), np.uint8)


def _integers(values: Array) -> Array:
    size = np.abs(values).astype(np.int64)
    blanks = 12 - (size[..., None] >= 10 ** np.arange(1, 12)).sum(axis=-1, keepdims=True)
    text = np.where(np.arange(13) < blanks, ord(" "), _digits(size, 13))
    return np.where((np.arange(13) == blanks - 1) & (values[..., None] < 0), ord("-"),
                    text).astype(np.uint8)


def _reals(values: Array) -> Array:
    """As Fortran's E13.6, for exponents of two digits."""
    size = np.abs(values)
    exponent = np.floor(np.log10(np.where(size > 0, size, 0.1) * (1 + 5e-7))).astype(np.int32) + 1
    text = np.empty((*values.shape, 13), np.uint8)
    text[...] = np.frombuffer(b" 0.000000E+00", np.uint8)
    text[..., 0][values < 0] = ord("-")
    text[..., 3:9] = _digits(np.minimum(np.rint(size * 10.0 ** (6 - exponent)), 999999)
                             .astype(np.int32), 6)
    text[..., 10][exponent < 0] = ord("-")
    text[..., 11:] = _digits(np.abs(exponent), 2)
    return text


@dataclass
class Options:
    revision: int = 14
    # The post codes of a map's variables, where they are not those of CODES.
    codes: dict[str, int] = field(default_factory=dict)
    layers: Sequence[int] | None = None  # the numbers of the shells' layers; by default 1, 2, 3...
    volume: float | Sequence[float] = 0.0  # the total that each increment states
    domain: tuple[int, int] = (0, 0)  # their count, and this file's
    slots: int | None = None  # points for each element; by default the most that one has
    geometries: Sequence[int] | None = None  # the geometric property of each group of elements
    transformations: int = 0
    # By a map's number: words of block 51701, counted from 1, that are to be set.
    increment_words: dict[int, dict[int, int]] = field(default_factory=dict)
    face_set: bool = False  # one comes before the other sets


def write_marc(path: Path | str, model: Model, *, big_endian: bool = False, newline: str = "\n",
               **options: Any) -> Path:
    """A .t19 is formatted. A nodal vector that is zero everywhere has no record, as in Marc."""
    with open(path, "wb") as stream:
        out = RecordWriter(stream, Path(path).suffix == ".t19", big_endian, newline)
        writer = _PostWriter(out, model, Options(**options))
        writer.write_model()
        for number, increment in enumerate(model.maps, 1):
            writer.write_increment(number, increment)
        out.mark("++++")
    return Path(path)


class _PostWriter:
    def __init__(self, out: RecordWriter, model: Model, options: Options) -> None:
        self.out, self.model, self.options = out, model, options
        names = [group.type for group in model.elements]
        self.is_ring = any(name.startswith("CAX") for name in names)
        flat = any(name.startswith("CP") for name in names)
        self.axes = [1, 0] if self.is_ring else [0, 1] if flat else [0, 1, 2]
        self.slots = options.slots or max([0, *(group.points for group in model.elements)])
        self.most_nodes = max((group.nodes.shape[1] for group in model.elements), default=0)
        # Each variable has columns for the layer numbers of all groups.
        self.layers = sorted({n for group in model.elements for n in self._layers_of(group)})
        first: dict[str, Array] = next((m.points for m in model.maps if m.points), {})
        self.widths = {name: 6 if values.ndim == 2 else 1 for name, values in first.items()}

    def _layers_of(self, group: Elements) -> Sequence[int]:
        return [0] if group.layers == 1 else self.options.layers or range(1, group.layers + 1)

    def write_model(self) -> None:
        out, model, options = self.out, self.model, self.options
        codes = [({**CODES, **options.codes}[name] + k, layer)
                 for name, width in self.widths.items() for layer in self.layers
                 for k in range(width)]
        with out.block(50100):
            out.text("          job", 70)
        with out.block(50200):
            out.numbers([len(codes), len(model.node_ids), sum(len(g.ids) for g in model.elements),
                         len(self.axes), self.slots, -1, 1, 0, len(self.axes), self.most_nodes,
                         2, 0, options.transformations, options.revision, 0,
                         len(model.elsets) + len(model.nsets), 0, 0])
            out.numbers([len(model.elsets), len(model.nsets)] + [0] * 10)
        with out.block(50500):
            out.numbers(options.domain)
        if codes:
            with out.block(50602 if options.revision > 12 else 50600):
                for code, layer in codes:
                    if options.revision > 12:
                        out.text("", 48, [code, layer])
                    else:
                        out.text("", 24, [code + 1000 * layer])
        if model.elements:
            self._write_mesh()
            self._write_sets()

    def _write_mesh(self) -> None:
        out, model, further = self.out, self.model, self.options.revision > 12
        with out.block(50702 if further else 50700):
            if further:
                out.numbers([0, self.most_nodes, 5])
            for k, group in enumerate(model.elements):
                count = group.nodes.shape[1]
                rows = np.zeros((len(group.ids), 3 + self.most_nodes + 5 * further), int)
                rows[:, 0] = group.ids
                rows[:, 1:3] = TYPES.get(group.type) or int(group.type), count
                rows[:, 3:3 + count] = (group.nodes[:, REVERSED_NODES[count]] if self.is_ring
                                        else group.nodes)
                if further:
                    geometries = self.options.geometries
                    rows[:, -5:] = 1, 1, geometries[k] if geometries else 1, 17, 0
                out.table(rows)
        with out.block(50800):
            out.table(np.asarray(model.node_ids)[:, None],
                      np.asarray(model.coordinates, float)[:, self.axes])

    def _write_sets(self) -> None:
        out, revision = self.out, self.options.revision
        variant = 2 if revision > 12 else 1 if revision > 10 else 0
        sets = [(name, kind, members) for kind, named in enumerate([self.model.elsets,
                                                                    self.model.nsets])
                for name, members in named.items()]
        if self.options.face_set:
            sets.insert(0, ("faces", 13, [int(self.model.elements[0].ids[0])]))
        with out.block(51300 + variant):
            if variant > 0:
                out.numbers([len(sets)])
            for name, kind, members in sets:
                out.text(name, (12, 32, 160)[variant])
                out.numbers([len(members), kind])
                if variant == 2:
                    out.numbers([0] * 4)
                for _ in range((2 if kind == 13 else 1) if len(members) else 0):
                    out.numbers(members)

    def write_increment(self, number: int, increment: Increment) -> None:
        out = self.out
        out.mark("****")
        with out.block(51600):
            out.text("          load", 70)
        with out.block(51701):
            words = {2: number - 1 if increment.increment is None else increment.increment,
                     4: 102 if increment.points else 2,
                     **self.options.increment_words.get(number, {})}
            out.numbers([words.get(k, 0) for k in range(1, 13)])
        with out.block(51801):
            totals = np.zeros(24)
            totals[0] = increment.time
            totals[6] = np.broadcast_to(self.options.volume, len(self.model.maps))[number - 1]
            out.numbers([24])
            out.numbers(totals)
        if increment.points:
            with out.block(52300):
                self._write_points(increment)
        with out.block(52401):
            out.numbers([len(increment.nodes), len(increment.nodes) * len(self.axes)])
            for name, values in increment.nodes.items():
                quantity, title = VECTORS[name]
                out.text(title, 48)
                out.numbers([quantity, 0, 0, len(self.axes), 0, 0, -int(values.any())] + [0] * 5)
                if values.any():
                    out.numbers(np.asarray(values, float)[:, self.axes])
        out.mark("----")

    def _write_points(self, increment: Increment) -> None:
        first = 0
        for group in self.model.elements:
            last = first + len(group.ids) * group.points * group.layers
            self.out.table(*(self._columns(group, name, increment.points[name][first:last])
                             for name in self.widths))
            first = last

    def _columns(self, group: Elements, name: str, values: Array) -> Array:
        """A row for each element and slot. Spare slots and layers hold a value that would show."""
        width = self.widths[name]
        values = values.reshape(len(group.ids), group.points, group.layers, width)
        if name in ("eto", "ep"):
            values = values * [1, 1, 1, 2, 2, 2]
        if self.is_ring:
            values = values[:, REVERSED_POINTS[group.points]]
            values = values[..., [1, 0, 2, 3, 5, 4]] if width == 6 else values
        columns = np.full((len(group.ids), self.slots, len(self.layers), width), 9e9)
        for k, layer in enumerate(self._layers_of(group)):
            columns[:, :group.points, self.layers.index(layer)] = values[:, :self.slots, k]
        return columns.reshape(len(group.ids) * self.slots, -1)
