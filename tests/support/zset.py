"""Writes a Model as Z-set results (Z7), a map at a time."""
from __future__ import annotations

from pathlib import Path
from typing import Any, Iterable, Sequence

import numpy as np

from .model import Array, Elements, Increment, Model

SUFFIXES = ["11", "22", "33", "12", "23", "31"]
# An element type in lower case is written as it stands, in Z-set's own orders.
TYPES = {"C3D8": "c3d8", "C3D8R": "c3d8r", "C3D20": "c3d20", "C3D20R": "c3d20r",
         "C3D4": "c3d4r", "C3D10": "c3d10_4",
         **{prefix + theirs: family + own
            for prefix, family in (("CPE", "c2d"), ("CPS", "c2d"), ("CAX", "cax"))
            for theirs, own in (("3", "3r"), ("4", "4"), ("4R", "4r"), ("6", "6r"), ("8", "8"),
                                ("8R", "8r"))}}
# ABAQUS's nodes in Z-set's order, by their count; and the points of a quadrilateral.
FLAT_NODES = {6: [0, 3, 1, 4, 2, 5], 8: [0, 4, 1, 5, 2, 6, 3, 7]}
SOLID_NODES = {10: [0, 1, 2, 4, 5, 6, 7, 8, 9, 3],
               20: [0, 8, 1, 9, 2, 10, 3, 11, 16, 17, 18, 19, 4, 12, 5, 13, 6, 14, 7, 15]}
FLAT_POINTS = {4: [0, 2, 1, 3], 9: [0, 3, 6, 1, 4, 7, 2, 5, 8]}


def write_zset(path: Path | str, model: Model, *, binary_mesh: bool = False,
               mesh_name: str | None = None, only: Sequence[str] | None = None) -> Path:
    """`path` is the .ut. `only` names the components to keep at the points."""
    path = Path(path)
    axes = 2 if any(_name(group).startswith(("c2d", "cax")) for group in model.elements) else 3
    mesh = mesh_name or path.stem + (".geo" if binary_mesh else ".geof")
    (path.parent / mesh).parent.mkdir(exist_ok=True)
    (_write_binary_mesh if binary_mesh else _write_text_mesh)(path.parent / mesh, model, axes)
    first = model.maps[0] if model.maps else Increment(0)
    at_points = [name for name in _components(first.points, axes) if only is None or name in only]
    at_nodes = [f"{name}{k + 1}" for name in first.nodes for k in range(axes)]
    lines = [f"**meshfile {mesh}", " ".join(["**node", *at_nodes]),
             " ".join(["**integ", *at_points]), "**element"]
    with open(path.with_suffix(".integ"), "wb") as integ, \
            open(path.with_suffix(".node"), "wb") as node:
        for number, increment in enumerate(model.maps, 1):
            count = number if increment.increment is None else increment.increment
            lines.append(f"{number} 1 {increment.step} {count} {increment.time:.15e}")
            components = _components(increment.points, axes)
            integ.writelines(_point_values(model, [components[name] for name in at_points]))
            node.writelines(values.T[:axes].astype(">f4").tobytes()
                            for values in increment.nodes.values())
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def _name(group: Elements) -> str:
    return TYPES.get(group.type, group.type)


def _nodes(group: Elements) -> Array:
    orders = SOLID_NODES if group.type.startswith("C3D") else FLAT_NODES
    order = orders.get(group.nodes.shape[1]) if group.type in TYPES else None
    return group.nodes[:, order] if order else group.nodes


def _components(variables: dict[str, Array], axes: int) -> dict[str, Array]:
    components = {}
    for name, values in variables.items():
        if values.ndim == 1:
            components[name] = values
        else:
            components |= {name + SUFFIXES[k]: values[:, k] for k in range(2 * axes)}
    return components


def _point_values(model: Model, columns: list[Array]) -> Iterable[bytes]:
    first = 0
    for group in model.elements:
        last = first + len(group.ids) * group.points
        order = FLAT_POINTS.get(group.points) if group.type.startswith(("CP", "CAX")) else None
        block = np.empty((len(group.ids), len(columns), group.points), ">f4")
        for k, column in enumerate(columns):
            block[:, k] = column[first:last].reshape(-1, group.points)[:, order or slice(None)]
        yield block.tobytes()
        first = last


def _lines(pattern: str, rows: Array) -> str:
    return (pattern + "\n") * len(rows) % tuple(rows.ravel().tolist())


def _write_text_mesh(path: Path, model: Model, axes: int) -> None:
    with open(path, "w", encoding="utf-8") as out:
        out.write(f"***geometry\n**node\n{len(model.node_ids)} {axes}\n")
        out.write(_lines("%d" + " %.15e" * axes,
                         np.column_stack([model.node_ids, model.coordinates[:, :axes]])))
        out.write(f"**element\n{sum(len(group.ids) for group in model.elements)}\n")
        for group in model.elements:
            out.write(_lines(f"%d {_name(group)}" + " %d" * group.nodes.shape[1],
                             np.column_stack([group.ids, _nodes(group)])))
        out.write("***group\n")
        for heading, sets in (("nset", model.nsets), ("elset", model.elsets)):
            for name, members in sets.items():
                out.write(f"**{heading} {name}\n" + _lines(" %d", np.asarray(members)))
        out.write("***return\n")


def _integers(*values: Any) -> bytes:
    return np.array(values, ">i4").tobytes()


def _text(text: str) -> bytes:
    return _integers(len(text.encode()) + 1) + text.encode() + b"\0"


def _ranks(ids: Array, wanted: Any) -> Array:
    order = np.argsort(ids)
    return np.asarray(order[np.searchsorted(ids, wanted, sorter=order)])


def _write_binary_mesh(path: Path, model: Model, axes: int) -> None:
    element_ids = np.concatenate([group.ids for group in model.elements])
    nodes = np.zeros(len(model.node_ids), [("id", ">i4"), ("position", ">f8", axes)])
    nodes["id"], nodes["position"] = model.node_ids, model.coordinates[:, :axes]
    sections = {"node": _integers(len(nodes), axes) + nodes.tobytes(),
                "element": _integers(len(element_ids), len(model.elements))}
    first = 0
    for group in model.elements:
        ranks = np.arange(first, first + len(group.ids))
        first += len(ranks)
        rows = np.column_stack([group.ids, ranks, _ranks(model.node_ids, _nodes(group))])
        sections["element"] += (_integers(len(ranks)) + _text(_name(group))
                                + _integers(group.nodes.shape[1]) + _integers(rows))
    for heading, sets, ids in (("nset", model.nsets, model.node_ids),
                               ("elset", model.elsets, element_ids)):
        sections[heading] = _integers(len(sets)) + b"".join(
            _text(name) + _integers(len(members)) + _integers(_ranks(ids, members))
            for name, members in sets.items())
    sections |= {"bset": _integers(0), "ipset": _integers(0), "return": b""}
    mark = b"Z7BINARYGEOF\0"
    path.write_bytes(b"".join(mark + _text(name) + body for name, body in sections.items()) + mark)
