"""The fast form of a column loop: checked once, and run a strip of rows at a time.

If any check before it fails, the loop runs in its ordinary form instead, which finds the fault,
grows the table or stops at the step limit at just the right pass.
"""

from collections.abc import Callable, Iterator

from starlang.engines.native.abi import Context
from starlang.engines.native.column_loops import ColumnLoop
from starlang.engines.native.expressions import Expressions
from starlang.engines.native.fusion import StripFuser
from starlang.engines.native.ir import Value
from starlang.engines.native.routines import data_of, size_of
from starlang.lang.operations import SLICE

Ends = tuple[Value, Value]

# A sweep does not listen for Ctrl-C, so it may cover only this many bytes of columns.
_MOST_BYTES = 1 << 26


def sweep(
    lowering: Expressions, found: ColumnLoop, ends: Ends, run_passes: Callable[[], None], slow: str
) -> None:
    """Emit the guard, which leaves for the block `slow`, and then the loop without its checks."""
    e, f, loop, (first, last) = lowering.e, lowering.f, found.loop, ends
    passes = (last - first if loop.step > 0 else first - last) + 1
    with e.checks_replaced_by(lambda wrong: f.leave_for(slow, wrong)):
        for holds in _guard(lowering, found, ends, passes):
            f.leave_for(slow, ~holds)
    for variable in found.variables:
        if variable.type.is_scalar:
            e.address(variable).load()
        elif variable.type is not SLICE:
            data_of(e.address(variable))
    cost = f.cell()

    def run_loop() -> None:
        cost.store(0)
        run_passes()

    unchanging = f.keeping_known(but=e.address(loop.counter))
    with e.checks_replaced_by(lambda wrong: None), e.paying_into(cost), unchanging:
        _in_strips(lowering, found, run_loop)
    e.pay(cost.load())
    counter = e.counters[Context.PASSES_AND_CALLS]
    counter.store(counter.load() + passes)


def _guard(lowering: Expressions, found: ColumnLoop, ends: Ends, passes: Value) -> Iterator[Value]:
    e = lowering.e
    yield (passes - 1).compare("ult", _MOST_BYTES)
    yield (passes * e.stride).compare("ule", _MOST_BYTES)
    steps = e.counters[Context.MICROSTEPS].load() + e.counters[Context.PASSES_AND_CALLS].load()
    yield (steps + passes * (found.most_cost + 1)).compare("sle", e.step_limit())
    # What is linear in the counter is in range throughout if it is so at both ends.
    for end in ends:
        e.address(found.loop.counter).store(end)
        for number in found.arithmetic:
            lowering.value(number)
        for index, variable in found.accesses:
            size = e.pes if variable.type is SLICE else size_of(e.address(variable))
            yield (lowering.value(index) - 1).compare("ult", size)


def _in_strips(lowering: Expressions, found: ColumnLoop, run_loop: Callable[[], None]) -> None:
    """Put the loop over rows outside the loop over columns, where that saves storing a carry."""
    e, liveness, loop = lowering.e, lowering.e.liveness, found.loop
    slices = found.unshared_slices()
    at_head = liveness.before(loop.body[0])
    written = [variable for variable in slices if variable in found.changed]
    if not any(liveness.is_live(variable, at_head) for variable in written):
        run_loop()
        return
    outer = e.fuser
    with outer.strips() as offset:
        e.fuser = StripFuser(outer, offset, slices)
        if e.tally:
            e.tally.weight = offset.compare("eq", 0).as_integer()
        for variable in slices:
            if liveness.is_live(variable, liveness.before(loop)):
                e.fuser.fetch(e.column(variable))
        run_loop()
        for variable in written:
            if liveness.is_live(variable, liveness.after(loop)):
                e.fuser.put_back(e.column(variable))
    e.fuser = outer
    if e.tally:
        e.tally.weight = 1
