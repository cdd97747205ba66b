"""Reads an exported mesh. DOLFINx's own reader needs Gmsh, and stops at degree 3."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from case import Reals
from numpy.typing import NDArray

Integers = NDArray[np.int64]
Groups = frozenset[int]

EDGES = {3: [(0, 1), (1, 2), (2, 0)], 4: [(0, 1), (1, 2), (2, 0), (3, 0), (3, 2), (3, 1)]}
FACES = [(0, 2, 1), (0, 1, 3), (0, 3, 2), (3, 1, 2)]


@dataclass(frozen=True)
class MshFile:
    """Nodes are counted from 0, and a cell's nodes are in Gmsh's order."""

    nodes: Reals
    cells: Integers
    cell_groups: list[Groups]
    face_groups: dict[frozenset[int], Groups]  # by the face's three vertices


def gmsh_lattice(corners: int, degree: int) -> list[Integers]:
    """The nodes of a triangle or tetrahedron in Gmsh's order: barycentric coordinates × degree."""
    if degree <= 0:
        return [np.zeros(corners, dtype=np.int64)] if degree == 0 else []
    unit = np.eye(corners, dtype=np.int64)
    nodes = list(degree * unit)
    for a, b in EDGES[corners]:
        nodes += [(degree - i) * unit[a] + i * unit[b] for i in range(1, degree)]
    if corners == 4:
        for face in FACES:
            nodes += [(inner + 1) @ unit[list(face)] for inner in gmsh_lattice(3, degree - 3)]
    return nodes + [inner + 1 for inner in gmsh_lattice(corners, degree - corners)]


def _section(text: str, name: str) -> Iterator[list[str]]:
    body = text.split(f"\n${name}\n")[1].split(f"$End{name}")[0]
    return (line.split() for line in body.splitlines())


def _entity_groups(lines: Iterator[list[str]]) -> dict[tuple[int, int], Groups]:
    groups = {}
    for dimension, count in enumerate(next(lines)):
        for _ in range(int(count)):
            words = next(lines)
            size, *tags = words[7 if dimension else 4 :]
            groups[dimension, int(words[0])] = frozenset(map(int, tags[: int(size)]))
    return groups


def _nodes(lines: Iterator[list[str]]) -> Reals:
    blocks, _, _, last_tag = map(int, next(lines))
    nodes = np.zeros((last_tag, 3))
    for _ in range(blocks):
        count = int(next(lines)[3])
        for tag in [int(next(lines)[0]) for _ in range(count)]:
            nodes[tag - 1] = [float(word) for word in next(lines)]
    return nodes


def read_msh(path: Path) -> MshFile:
    """Reads Gmsh 4.1 in ASCII."""
    text = path.read_text(encoding="utf-8")
    groups = _entity_groups(_section(text, "Entities"))
    cells, cell_groups, face_groups = [], [], {}
    lines = _section(text, "Elements")
    for _ in range(int(next(lines)[0])):
        dimension, entity, _, count = map(int, next(lines))
        for _ in range(count):
            nodes = [int(word) - 1 for word in next(lines)[1:]]
            if dimension == 3:
                cells.append(nodes)
                cell_groups.append(groups[3, entity])
            else:
                face_groups[frozenset(nodes[:3])] = groups[2, entity]
    return MshFile(_nodes(_section(text, "Nodes")), np.array(cells), cell_groups, face_groups)
