"""The Python side of a native run: it owns the memory, and serves the compiled code's calls."""

import ctypes
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from starlang.engines.job import Job, Value
from starlang.engines.ledger import Ledger
from starlang.engines.messages import Printer, program_error
from starlang.engines.native import abi, system
from starlang.engines.native.abi import BOX_WORDS, WORD_BYTES, Box, Context, FrameShape, Shape
from starlang.engines.native.counting import Blocks, Link
from starlang.engines.native.scratch import Scratch
from starlang.lang.faults import Fault, FaultError
from starlang.lang.limits import MAX_INTEGER
from starlang.lang.operations import ARRAY, BOOLEAN, SLICE, TABLE, WORD, Type
from starlang.lang.source import Span
from starlang.lang.tree import Call, Constant, Expression, Piece, Procedure, Role, Variable
from starlang.machine.bits import COLUMN_ALIGNMENT, Bits, column_bytes, from_bytes, zeros
from starlang.machine.packed import PackedTable, aligned_zeros

_Callback = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_int64] * (1 + abi.REQUEST_ARGUMENTS))
Service = Callable[..., None]


class ServiceCall(NamedTuple):
    """A place where compiled code calls the runtime: `service(runtime, detail, *arguments)`."""

    service: Service
    span: Span
    detail: Any
    within: tuple[Call, ...]
    """The inlined calls around it."""


class Manifest:
    """What the runtime must know of a compiled program."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.requests: list[ServiceCall] = []
        self.frames: dict[Procedure, FrameShape] = {}
        self.context_words = abi.CONTEXT_WORDS
        self.recorded_bytes = 0
        """What the tapes gain if every place that records does so once."""
        self.fleeting: set[Variable] = set()
        """Variables of which a tall machine should touch no more than a few bands."""


def _words(address: int, count: int) -> Any:
    return (ctypes.c_int64 * count).from_address(address)


class Runtime:
    def __init__(self, job: Job, manifest: Manifest, counters: Blocks | None) -> None:
        self.job, self.manifest, self.bands = job, manifest, manifest.shape.bands
        self.ledger, self.counters = Ledger(job), counters
        self.stride = column_bytes(job.pes)
        summary_bytes = self.bands.summary_bytes(self.stride) if self.bands else 0
        self.slice_bytes = self.stride + summary_bytes
        self.printer = Printer()
        self._buffers: dict[int, Any] = {}
        self._scratch = Scratch()
        self._failure: tuple[Exception, Span] | None = None
        self._unwound: list[Call] = []
        self._callback = _Callback(self._serve)
        self.context = context = (ctypes.c_int64 * manifest.context_words)()
        context[Context.STEP_LIMIT] = MAX_INTEGER if job.max_steps is None else job.max_steps
        context[Context.PES], context[Context.COLUMN_BYTES] = job.pes, self.stride
        context[Context.SLICE_BYTES] = self.slice_bytes
        context[Context.ZEROS] = self._working_memory("zeros", self.stride)
        if self.bands:
            self._prepare_tapes(self.bands)
        else:
            context[Context.ONES] = self._copy_of((~zeros(job.pes)).tobytes(), self.stride)
        context[Context.SERVE] = ctypes.cast(self._callback, ctypes.c_void_p).value or 0
        context[Context.WORD_ROOM] = self.ledger.word_room
        context[Context.RECURSION] = job.program.entry.recursive
        context[Context.COUNTERS] = counters.first if counters else 0
        for shape in manifest.frames.values():
            self._new_frame(shape)
        entry = job.program.entry
        arguments = [self._imported(slot, job.inputs.get(slot.name)) for slot in entry.slots]
        self.arguments = (ctypes.c_int64 * len(arguments))(*arguments)

    def _prepare_tapes(self, bands: abi.Bands) -> None:
        context, threads = self.context, system.usable_threads(self.job.threads)
        size = column_bytes(8 * (bands.tape + self.manifest.recorded_bytes))
        tapes = self._scratch.take(("tapes", size), size * (4 + threads))
        context[Context.DEFERRED] = context[Context.DEFERRED_END] = tapes
        context[Context.KERNELS] = context[Context.KERNELS_END] = tapes + size
        context[Context.SCOUTED] = tapes + size
        context[Context.ENDS_WHEN_FULL] = 2 * tapes + size + bands.tape
        context[Context.TAPE_BYTES], context[Context.EPOCH] = size, 1
        context[Context.BAND_BYTES], context[Context.THREAD_BYTES] = bands.size, bands.thread
        context[Context.THREADS] = threads
        context[Context.PLAN] = tapes + size * (2 + threads)
        functions = Context.START_THREAD, Context.JOIN_THREAD, Context.YIELD_THREAD
        for slot, address in zip(functions, system.thread_functions(), strict=True):
            context[slot] = address
        context[Context.BANDS] = self._scratch.take("bands", threads * abi.BAND_WORDS * WORD_BYTES)
        context[Context.ONES] = self._scratch.take("ones", bands.size)
        ctypes.memset(context[Context.ONES], 0xFF, bands.size)

    def run(self, code: Callable[[Any, Any], int]) -> int:
        """Gives whether it failed."""
        with system.on_other_cores() if self.bands else nullcontext(0) as attributes:
            self.context[Context.THREAD_ATTRIBUTES] = attributes
            return code(self.context, self.arguments)

    def stop(self) -> None:
        """Make the run end at its next loop pass or call. Any thread may ask."""
        self.context[Context.STEP_LIMIT] = -1

    def release(self) -> None:
        """Free the memory now; the callback's reference cycle would keep it for a while."""
        self._buffers.clear()
        # A run that was cut short may have left counts on its tape.
        self._scratch.release(is_reusable=self._failure is None)

    def failure(self) -> Exception:
        assert self._failure
        cause, span = self._failure
        if not isinstance(cause, FaultError):
            return cause
        entry, calls = self.job.program.entry, self._unwound[::-1]
        return program_error(cause, span, entry, calls, self.printer.text)

    def outputs(self) -> dict[str, Value]:
        return {
            slot.name: self._exported(slot.type, _words(at, 1)[0] if slot.type.is_scalar else at)
            for slot, at in zip(self.job.program.entry.slots, self.arguments, strict=True)
            if slot.role is Role.REFERENCE
        }

    def _serve(self, number: int, *arguments: int) -> int:
        request = self.manifest.requests[number]
        try:
            request.service(self, request.detail, *arguments)
        except Exception as error:  # It cannot pass through compiled code, so it is raised later.
            self._failure, self._unwound = (error, request.span), list(request.within[::-1])
            return 1
        return 0

    # Services. Each takes its request's detail, and as many of the arguments as it needs.

    def fault(self, fault: Fault, *values: int) -> None:
        raise FaultError(fault, *values)

    def unwind(self, calls: tuple[Call, ...], *_: int) -> None:
        self._unwound += calls[::-1]

    def deepen(self, procedure: Procedure, *_: int) -> None:
        self.ledger.add_frame(procedure)
        self._new_frame(self.manifest.frames[procedure])

    def link(self, link: Link, block: int, place: int, *_: int) -> None:
        assert self.counters
        _words(place, 1)[0] = self.counters.following(block, link)

    def admit_word(self, _detail: None, length: int, *_: int) -> None:
        self.ledger.admit_word(length)
        self.context[Context.WORD_ROOM] = self.ledger.word_room

    def grow_word(self, _detail: None, address: int, length: int, *_: int) -> None:
        size = column_bytes(length)
        self._move(_words(address, BOX_WORDS), 8 * size, self._new_word(b"", 8 * size), 0)

    def grow_table(self, table: Variable, address: int, width: int, *_: int) -> None:
        box = _words(address, BOX_WORDS)
        capacity = self.ledger.grow_table(box[Box.CAPACITY], width)
        kept = box[Box.SIZE] * self.stride
        if not self.bands:
            self._move(box, capacity, self._keep(aligned_zeros(capacity * self.stride)), kept)
        elif width > box[Box.ROOM]:
            # Untouched pages cost nothing, while a move would mean playing the tape.
            room = max(width, min(self.bands.table_room, self.ledger.budget // self.stride // 2))
            # The ledger's capacity runs up to half as far again as the width.
            size, is_dense = (room + room // 2) * self.stride, table not in self.manifest.fleeting
            self._move(box, capacity, self._scratch.take("table", size, is_dense), kept)
            box[Box.ROOM] = room
        if table not in self.manifest.fleeting:
            self._scratch.note_use(box[Box.DATA], capacity * self.stride)
        box[Box.CAPACITY] = capacity

    def grow_array(self, _detail: None, address: int, low: int, high: int, *_: int) -> None:
        box = _words(address, BOX_WORDS)
        capacity = self.ledger.grow_array(box[Box.CAPACITY], high - low + 1)
        self._move(box, capacity, self._keep(aligned_zeros(capacity * WORD_BYTES)), 0)

    def write(self, pieces: list[Piece], address: int, *_: int) -> None:
        self._print(self.printer, pieces, address)

    def fail_assertion(self, pieces: list[Piece], address: int, *_: int) -> None:
        self._print(message := Printer(), pieces, address)
        raise FaultError(Fault.ASSERTION, message.text)

    def _print(self, printer: Printer, pieces: list[Piece], address: int) -> None:
        def given(node: Expression, word: int) -> Any:
            return node.value if isinstance(node, Constant) else self._exported(node.type, word)

        words = _words(address, 2 * len(pieces))
        for at, (value, width) in enumerate(pieces):
            printer.write(given(value, words[2 * at]), given(width, words[2 * at + 1]))

    # Memory

    def _keep(self, buffer: NDArray[np.uint8]) -> int:
        self._buffers[address := buffer.ctypes.data] = buffer
        return address

    def _working_memory(self, layout: Hashable, size: int) -> int:
        """Zeros, or on a tall machine perhaps what an earlier run left in the same `layout`."""
        return self._scratch.take(layout, size) if self.bands else self._keep(aligned_zeros(size))

    def _copy_of(self, data: bytes, size: int) -> int:
        address = self._keep(aligned_zeros(max(size, 1)))
        ctypes.memmove(address, data, len(data))
        return address

    def _move(self, box: Any, capacity: int, new: int, kept: int) -> None:
        old = box[Box.DATA]
        ctypes.memmove(new, old, kept)
        self._buffers.pop(old, None)
        self._scratch.drop(old)
        box[Box.DATA], box[Box.CAPACITY] = new, capacity

    def _new_frame(self, shape: FrameShape) -> None:
        below = -abi.box_offset(shape.boxes - 1) * WORD_BYTES
        below += -below % COLUMN_ALIGNMENT
        size = below + shape.slices * self.slice_bytes
        # Old slices still agree with their summaries, if they are cut up in the same way.
        frame = self._working_memory((self.manifest.shape, self.stride, below), size)
        ctypes.memset(frame, 0, below)
        self._scratch.note_use(frame, len(shape.lasting) * self.slice_bytes)
        if self.bands:
            for at in shape.lasting:
                system.use_large_pages(frame + below + at * self.slice_bytes, self.slice_bytes)
        self.context[shape.slot] = frame + below

    def _imported(self, parameter: Variable, value: Any) -> int:
        """The argument for a parameter of the entry."""
        type = parameter.type
        if type.is_scalar:
            # The second word is for a future's epoch.
            number = int(value or 0)
            return number if parameter.role is Role.VALUE else self._new_words([number, 0])
        if type is SLICE:
            address = self._copy_of(b"" if value is None else value.tobytes(), self.slice_bytes)
            if value is not None:
                ctypes.memset(address + self.stride, 0xFF, self.slice_bytes - self.stride)
            return address
        if value is None:
            return self._new_words([0, 0, 0, self.job.pes if type is TABLE else 1, 0])
        if isinstance(value, Bits):
            data = self._new_word(value.tobytes(), len(value))
            return self._new_words([data, len(value), len(value), 0, 0])
        if isinstance(value, list):
            return self._new_words([self._new_words(value), len(value), len(value), 1, 0])
        columns = value.columns
        is_usable = columns.shape[1] == self.stride and columns.flags.c_contiguous
        is_changed = parameter.written or parameter.role is Role.REFERENCE
        if is_changed or not is_usable or columns.ctypes.data % COLUMN_ALIGNMENT:
            columns = value.spread(self.job.pes)
        data = self._keep(columns.reshape(-1)) if value.width else 0
        return self._new_words([data, value.width, value.width, value.rows, 0])

    def _new_word(self, data: bytes, length: int) -> int:
        return self._hold(ctypes.create_string_buffer(data, (length // 64 + 1) * WORD_BYTES))

    def _new_words(self, words: list[int]) -> int:
        return self._hold((ctypes.c_int64 * max(1, len(words)))(*words))

    def _hold(self, memory: Any) -> int:
        """For what needs no alignment, which NumPy is slow to give."""
        self._buffers[address := ctypes.addressof(memory)] = memory
        return address

    def _exported(self, type: Type, word: int) -> Value:
        """The value of a scalar, or of what lies at the address `word`."""
        if type.is_scalar:
            return bool(word) if type is BOOLEAN else word
        if type is SLICE:
            return from_bytes(ctypes.string_at(word, self.stride), self.job.pes)
        data, size, *_ = _words(word, BOX_WORDS)
        if type is WORD:
            return from_bytes(ctypes.string_at(data, -(-size // 8)), size)
        if type is ARRAY:
            return list(_words(data, size)) if size else []
        if not size:
            return PackedTable.zeros(self.job.pes, 0)
        if (buffer := self._scratch.lend(data)) is not None:
            self._keep(buffer)
        columns = self._buffers[data][: size * self.stride].reshape(size, self.stride)
        return PackedTable(columns, self.job.pes)
