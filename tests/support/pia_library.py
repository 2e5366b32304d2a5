"""Calls libzpost_pia through ctypes."""
from __future__ import annotations

import ctypes
from ctypes import byref, c_double, c_int64, c_void_p
from functools import lru_cache
from typing import Any

import numpy as np

from .runner import BUILD

OK, WARNING, BAD_INPUT, NOT_IN_MATERIAL = 0, 1, -1, -2


@lru_cache
def library() -> ctypes.CDLL:
    loaded = ctypes.CDLL(str(BUILD / "lib" / "libzpost_pia.so"))
    loaded.zpost_pia_message.restype = ctypes.c_char_p
    return loaded


def message() -> str:
    return str(library().zpost_pia_message().decode())


def doubles(values: Any) -> Any:
    return None if values is None else (c_double * np.size(values))(*np.ravel(values))


class Part:
    """Each method returns the status."""

    def __init__(self, material: object, symmetry: float = 1) -> None:
        self.handle = c_void_p()
        self.status = library().zpost_pia_open(byref(self.handle), str(material).encode(),
                                               c_double(symmetry))

    def __del__(self) -> None:
        library().zpost_pia_free(self.handle)

    def _call(self, name: str, *arguments: Any) -> int:
        return int(getattr(library(), f"zpost_pia_{name}")(self.handle, *arguments))

    def element(self, number: int, marc_type: int, nodes: Any, stresses: Any = None,
                temperatures: Any = None, thickness: float = 0, layers: int = 1) -> int:
        return self._call("add_element", c_int64(number), marc_type, len(nodes), doubles(nodes),
                          c_double(thickness), layers, 0 if stresses is None else len(stresses),
                          doubles(stresses), doubles(temperatures))

    def stress(self, element: int, point: int, layer: int, stress: Any,
               temperature: float | None = None) -> int:
        return self._call("set_stress", c_int64(element), point, layer, doubles(stress),
                          doubles(temperature))

    def point(self, element: int, volume: float, stress: Any, temperature: float | None = None,
              point: int = 1) -> int:
        return self._call("add_point", c_int64(element), point, 1, c_double(volume),
                          doubles(stress), doubles(temperature))

    def close(self, duration: float = 1) -> int:
        return self._call("close_stage", c_double(duration))

    def discard(self) -> int:
        return self._call("discard_stage")

    def result(self, name: str) -> tuple[int, float]:
        value = c_double()
        return self._call("result", name.encode(), byref(value)), value.value

    def __getitem__(self, name: str) -> float:
        status, value = self.result(name)
        assert status >= OK, message()
        return value
