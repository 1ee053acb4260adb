"""The compiled loop that runs a hierarchy on tiles of bit planes.

The vector intrinsics live here because numba's cache only notices edits to the kernel's own file.
They emit plain `<N x i64>` operations, which LLVM maps to whatever registers the processor has.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir as llvm
from numba import types
from numba.extending import intrinsic, models, overload, register_model

from revcomp.jit import compiled

# The numbers of `Kind`, repeated so that a cached kernel depends on no other file.
_X, _CX, _CCX, _AND, _UNAND, _CALL, _UNCALL = range(7)
_CACHE_LINE = 64


class _Vector(types.Type):  # type: ignore[misc]
    """One wire's bits in a tile: `words` 64-bit words, handled as one value."""

    def __init__(self, words: int) -> None:
        self.words = words
        super().__init__(f"revcomp.Vector{words}")


def _model(manager: Any, vector: _Vector) -> Any:
    return models.PrimitiveModel(manager, vector, llvm.VectorType(llvm.IntType(64), vector.words))


def _load_code(context: Any, address: Any, tile: Any) -> Any:
    """The vector at `address`, as long as the tuple `tile`."""

    def emit(target: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = target.get_value_type(signature.return_type)
        return builder.load(builder.inttoptr(args[0], vector.as_pointer()), align=8)

    return _Vector(tile.count)(types.int64, tile), emit


def _store_code(context: Any, address: Any, value: Any) -> Any:
    """Write a vector at `address`."""

    def emit(target: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[1], builder.inttoptr(args[0], args[1].type.as_pointer()), align=8)
        return target.get_dummy_value()

    return types.void(types.int64, value), emit


def _native_code(context: Any, function: Any, argument: Any) -> Any:
    """Call the machine code at address `function` on the address `argument`."""

    def emit(target: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = llvm.FunctionType(llvm.IntType(64), [llvm.IntType(64)])
        return builder.call(builder.inttoptr(args[0], kind.as_pointer()), [args[1]])

    return types.int64(types.int64, types.int64), emit


def _define(operation: Callable[[Any, Any], Any], instruction: str) -> None:
    """Give vectors a bitwise operator."""

    def code(context: Any, left: Any, right: Any) -> Any:
        return left(left, right), lambda _, builder, __, args: getattr(builder, instruction)(*args)

    apply = intrinsic(code)
    overload(operation)(lambda a, b: (lambda a, b: apply(a, b)) if isinstance(a, _Vector) else None)


register_model(_Vector)(_model)
_load, _store, _native = intrinsic(_load_code), intrinsic(_store_code), intrinsic(_native_code)
_define(operator.xor, "xor")
_define(operator.and_, "and_")
_define(operator.or_, "or_")


def _run_tiles(
    program: Any,
    natives: Any,
    tile: Any,
    planes: Any,
    wires: Any,
    faults: Any,
    first: int,
    last: int,
    stop: Any,
) -> None:
    """Run words first..last-1 of `planes`, whose row i is wire `wires[i]`, in place.

    Other wires start at zero and count as scratch. Row 0 of `faults` receives the broken marks
    and row 1 the dirty scratch. The length of the tuple `tile` is the tile's width in words: as
    part of the type it selects a kernel. Setting `stop[0]` abandons the run.

    `natives[module, inverse]` is the address of machine code that may run a module, or 0.
    """
    ops, runs, modules, depth, map_size = program
    words, top = len(tile), len(modules) - 1
    width = modules[top, 2]

    # One row per wire, then a row of ones and the two rows of faults.
    memory = np.empty((width + 3) * words + _CACHE_LINE // 8, np.uint64)
    skip = -np.int64(memory.ctypes.data) % _CACHE_LINE // 8
    state = memory[skip : skip + (width + 3) * words].reshape(width + 3, words)
    origin, pitch = np.int64(state.ctypes.data), 8 * words
    ones = origin + width * pitch
    marks_at, dirt_at = ones + pitch, ones + 2 * pitch

    # A frame's map holds the address of each of its wires, from `base` on. The entry before
    # `base` is the row of ones, so that the absent control -1 reads as true.
    maps = np.empty(map_size, np.int64)
    maps[0] = ones
    for wire in range(width):
        maps[1 + wire] = origin + wire * pitch
    frames = np.empty((depth, 4), np.int64)
    given = np.zeros(width, np.bool_)
    for wire in wires:
        given[wire] = True

    map_origin, stale = np.int64(maps.ctypes.data), True
    for word in range(first, last, words):
        count = min(words, last - word)
        if stale:
            memory.fill(0)
            for k in range(words):
                state[width, k] = ~np.uint64(0)
        for i in range(len(wires)):
            for k in range(count):
                state[wires[i], k] = planes[i, word + k]

        # Machine code for the whole circuit leaves the other wires and the faults at zero.
        stale = natives[top, 0] == 0 or _native(natives[top, 0], map_origin + 8) != 0
        if not stale:
            for i in range(len(wires)):
                for k in range(count):
                    planes[i, word + k] = state[wires[i], k]
            if stop[0]:
                return
            continue

        marks = _load(marks_at, tile)
        level, module, base, step = 0, top, 1, 1
        row = np.int64(modules[top, 0])
        # Sums are zero where a module begins, which for its inverse is where it ends.
        for k in range(base + modules[top, 4], base + modules[top, 5]):
            marks = marks | _load(maps[np.uint64(k)], tile)
        while True:
            end = modules[module, 1] if step > 0 else modules[module, 0] - 1
            computes = _AND if step > 0 else _UNAND
            # Unsigned indices spare numba's test for negative ones.
            while row != end:
                at = np.uint64(row)
                kind = ops[at, 0]
                if kind >= _CALL:
                    break
                target = maps[np.uint64(base + ops[at, 3])]
                flip = _load(maps[np.uint64(base + ops[at, 1])], tile)
                before = _load(target, tile)
                if kind <= _CX:
                    _store(target, before ^ flip)
                else:
                    after = before ^ (flip & _load(maps[np.uint64(base + ops[at, 2])], tile))
                    _store(target, after)
                    if kind != _CCX:
                        marks = marks | (before if kind == computes else after)
                row += step

            above = base + modules[module, 2]
            if row != end:
                if stop[0]:
                    return
                maps[above] = ones
                filled = above + 1
                for run in range(ops[row, 2], ops[row, 3]):
                    source, length = base + runs[np.uint64(run), 0], runs[np.uint64(run), 1]
                    for k in range(length):
                        maps[np.uint64(filled + k)] = maps[np.uint64(source + k)]
                    filled += length
                inner_step = -step if ops[row, 0] == _UNCALL else step
                code = natives[ops[row, 1], 0 if inner_step > 0 else 1]
                if code != 0 and _native(code, map_origin + 8 * (above + 1)) == 0:
                    row += step
                    continue
                frames[level, 0], frames[level, 1] = module, base
                frames[level, 2], frames[level, 3] = step, row + step
                level, step = level + 1, inner_step
                module, base = ops[row, 1], above + 1
                row = modules[module, 0] if step > 0 else modules[module, 1] - 1
                if step > 0:
                    for k in range(base + modules[module, 4], base + modules[module, 5]):
                        marks = marks | _load(maps[np.uint64(k)], tile)
                continue

            if step < 0:
                for k in range(base + modules[module, 4], base + modules[module, 5]):
                    marks = marks | _load(maps[np.uint64(k)], tile)
            dirt = _load(dirt_at, tile)
            for k in range(above - modules[module, 3], above):
                dirt = dirt | _load(maps[np.uint64(k)], tile)
            _store(dirt_at, dirt)
            if level == 0:
                break
            level -= 1
            module, base = frames[level, 0], frames[level, 1]
            step, row = frames[level, 2], frames[level, 3]

        _store(marks_at, marks)
        for wire in range(width):
            if not given[wire]:
                _store(dirt_at, _load(dirt_at, tile) | _load(origin + wire * pitch, tile))
        for i in range(len(wires)):
            for k in range(count):
                planes[i, word + k] = state[wires[i], k]
        for k in range(count):
            faults[0, word + k], faults[1, word + k] = state[width + 1, k], state[width + 2, k]


run_tiles = compiled(_run_tiles)
