"""Gives each variable and temporary of a compiled function its place in memory."""

from collections.abc import Iterator
from contextlib import contextmanager

from starlang.engines.native.abi import FRAME_LINK, Context, FrameShape, box_offset
from starlang.engines.native.faults import Faults, Shared
from starlang.engines.native.ir import ALIGNMENT, I1, I64, PTR, Function, IrValue
from starlang.engines.native.middle.bodies import Body
from starlang.lang.operations import ARRAY, SLICE, TABLE
from starlang.lang.tree import Procedure, Role, Variable


def passed_directly(parameter: Variable) -> bool:
    return parameter.role is Role.VALUE and parameter.type.is_scalar


class StackFrame(Faults):
    """The storage of one function, which takes the context first and gives whether it failed."""

    def __init__(self, shared: Shared, body: Body) -> None:
        self.body, self.procedure = body, body.procedure
        types = [I64 if passed_directly(slot) else PTR for slot in self.procedure.slots]
        name = shared.symbols[self.procedure]
        super().__init__(shared, Function(shared.module, name, I1, [PTR, *types]))
        self.pes, stride = self.fixed(Context.PES), shared.shape.stride
        self.stride = self.f.value(stride) if stride else self.fixed(Context.COLUMN_BYTES)
        self._slice_bytes = self.fixed(Context.SLICE_BYTES) if shared.shape.bands else self.stride
        self.futures = body.futures if shared.shape.bands else set()
        self._frame = self.fixed(shared.slot(self.procedure), PTR)
        self._addresses: dict[Variable, IrValue] = {}
        self._boxes = 0
        self._slices: list[Variable | None] = []
        self._temporaries: dict[bool, list[IrValue]] = {True: [], False: []}
        self._taken, self._reserved = {True: 0, False: 0}, {True: 0, False: 0}
        self._restore: list[tuple[IrValue, IrValue]] = []
        self._take_frame()

    def _place(self, slot: int) -> IrValue:
        return self.f.at_entry(PTR, f"getelementptr i64, {self.context}, i64 {slot:d}")

    def fixed(self, slot: int, type: str = I64) -> IrValue:
        """A word of the context that does not change while this call lasts."""
        return self.f.at_entry(type, f"load {type}, {self._place(slot)}")

    def free_frames(self, procedure: Procedure) -> IrValue:
        return self.context.at(self.shared.slot(procedure))

    def _take_frame(self) -> None:
        procedure = self.procedure
        if procedure.recursive:
            self.free_frames(procedure).store(self._frame.at(FRAME_LINK).load(PTR))
        for parameter, argument in zip(procedure.slots, self.f.parameters[1:], strict=True):
            if passed_directly(parameter):
                self.address(parameter).store(argument)
            else:
                self._addresses[parameter] = argument
        for variable in (*procedure.slots, *procedure.locals):
            if variable.captured and variable in self.body.escaping:
                published = self.context.at(self.shared.slot(variable))
                self._restore.append((published, published.load(PTR)))
                published.store(self.address(variable))

    def give_back_frame(self) -> None:
        procedure = self.procedure
        if procedure.recursive:
            for published, older in self._restore:
                published.store(older)
            self._frame.at(FRAME_LINK).store(self.free_frames(procedure).load(PTR))
            self.free_frames(procedure).store(self._frame)
        fleeting = self.shared.fleeting
        lasting = tuple(at for at, each in enumerate(self._slices) if each not in fleeting)
        shape = FrameShape(self.shared.slot(procedure), self._boxes, len(self._slices), lasting)
        self.shared.frames[procedure] = shape

    def address(self, variable: Variable) -> IrValue:
        """Of a scalar's word, a slice's column, or the box of anything else."""
        if variable not in self._addresses:
            self._addresses[variable] = self._home(variable)
        return self._addresses[variable]

    def _home(self, variable: Variable) -> IrValue:
        if not self.body.holds(variable):
            return self.fixed(self.shared.slot(variable), PTR)
        if variable in self.futures and variable.type.is_scalar:
            return self.f.zeroed_cell(2)
        if variable.type.is_scalar:
            return self.f.cell(private=variable not in self.body.escaping)
        if variable.type in (TABLE, ARRAY) and not variable.owner.recursive:
            return self._place(self.shared.box(variable))
        return self._allocate(variable.type is SLICE, variable)

    def _allocate(self, is_slice: bool, variable: Variable | None = None) -> IrValue:
        if is_slice and self.shared.shape.stride and not self.procedure.recursive:
            # From the stack, LLVM can lift it into registers.
            return self.f.at_entry(PTR, f"alloca [{self.stride.name} x i8], align {ALIGNMENT}")
        if is_slice:
            offset = self.f.at_entry(I64, f"mul {self._slice_bytes}, {len(self._slices)}")
            self._slices.append(variable)
            return self.f.at_entry(PTR, f"getelementptr i8, {self._frame}, {offset}")
        self._boxes += 1
        place = box_offset(self._boxes - 1)
        return self.f.at_entry(PTR, f"getelementptr i64, {self._frame}, i64 {place}")

    def temporary(self, is_slice: bool) -> IrValue:
        """A column or a word's box that lasts until the next statement."""
        pool, taken = self._temporaries[is_slice], self._taken[is_slice]
        if taken == len(pool):
            pool.append(self._allocate(is_slice))
        self._taken[is_slice] += 1
        return pool[taken]

    def release_temporaries(self) -> None:
        self._taken = self._reserved.copy()

    @contextmanager
    def keeping_temporaries(self) -> Iterator[None]:
        """For statements that lie inside an expression."""
        outer, self._reserved = self._reserved, self._taken.copy()
        yield
        self._taken, self._reserved = self._reserved, outer
