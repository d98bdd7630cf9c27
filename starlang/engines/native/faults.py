"""What a program's functions have in common, and how one asks the runtime for help or fails."""

from typing import Any

from starlang.engines.native import routines
from starlang.engines.native.abi import BOX_WORDS, Shape
from starlang.engines.native.counting import Plan
from starlang.engines.native.ir import Function, IrValue, Module, Operand
from starlang.engines.native.routines import IrRoutine
from starlang.engines.native.runtime import Manifest, Runtime, Service, ServiceCall
from starlang.lang.faults import Fault
from starlang.lang.source import Span
from starlang.lang.tree import Call, Procedure, Variable


class Shared(Manifest):
    """The module that is being made, and what the runtime must know of it."""

    def __init__(self, procedures: list[Procedure], shape: Shape, is_tallied: bool) -> None:
        super().__init__(shape)
        self.plan = Plan(procedures[0]) if is_tallied else None
        self.module = Module()
        self.symbols = {each: f"star{at}" for at, each in enumerate(procedures)}
        self._slots: dict[object, int] = {}

    def slot(self, owner: Procedure | Variable) -> int:
        """Where the context holds a procedure's free frames, or a captured variable's address."""
        return self._room(owner, 1)

    def box(self, variable: Variable) -> int:
        """Where it holds a box that every copy of a procedure uses, inlined or not."""
        return self._room(("box", variable), BOX_WORDS)

    def _room(self, key: object, words: int) -> int:
        if key not in self._slots:
            self._slots[key] = self.context_words
            self.context_words += words
        return self._slots[key]


class Faults:
    """For a function whose first parameter is the context."""

    def __init__(self, shared: Shared, f: Function, within: tuple[Call, ...] = ()) -> None:
        self.shared, self.f, self.context = shared, f, f.parameters[0]
        self.within = within
        """The inlined calls around the code being emitted, outermost first."""
        self.failed = f.label()
        self.is_proven = False
        """Whether the operation being emitted is known to pass its checks."""
        self.fallback: str | None = None
        """Where to go if a check fails, in place of reporting it."""

    def request(self, service: Service, span: Span, detail: Any = None) -> int:
        self.shared.requests.append(ServiceCall(service, span, detail, self.within))
        return len(self.shared.requests) - 1

    def ask(self, service: Service, span: Span, detail: Any, *values: Operand) -> IrValue:
        request = self.request(service, span, detail)
        return routines.call_runtime(self.f, self.context, request, *values)

    def fail(self, service: Service, span: Span, detail: Any, *values: Operand) -> None:
        self.ask(service, span, detail, *values)
        self.f.jump(self.failed)

    def check(self, wrong: IrValue, span: Span, fault: Fault, *values: Operand) -> None:
        if self.fallback:
            self.f.leave_for(self.fallback, wrong)
        elif not self.is_proven:
            self.f.leave_if(wrong, lambda: self.fail(Runtime.fault, span, fault, *values))

    def stop_if(self, failed: IrValue) -> None:
        self.f.leave_for(self.failed, failed)

    def allocating(
        self, routine: IrRoutine, span: Span, *values: IrValue, detail: Any = None
    ) -> None:
        """Call a routine that may ask the runtime for memory, and be refused."""
        assert routine.grow
        request = self.request(routine.grow, span, detail)
        self.stop_if(routine(self.f, self.context, request, *values))
