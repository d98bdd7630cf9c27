"""A thin builder of LLVM IR text, which reuses what it has already computed, loaded or checked.

llvmlite's own builder takes several times as long, and the text is made on every run, since it
is the key of the compile cache.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager

I1, I64, PTR = "i1", "i64", "ptr"

# All that SSE asks for. Columns start on cache lines, so wider vectors lose nothing by it.
ALIGNMENT = 16


def _operator(opcode: str) -> Callable[["IrValue", "Operand"], "IrValue"]:
    return lambda left, right: left.binary(opcode, right)


class IrValue:
    """An SSA value. Python's operators emit the instruction; `>>`, `//` and `%` are unsigned."""

    __slots__ = ("function", "name", "type")

    def __init__(self, function: "Function", type: str, name: str) -> None:
        self.function, self.type, self.name = function, type, name

    def __str__(self) -> str:
        return f"{self.type} {self.name}"

    def binary(self, opcode: str, other: "Operand") -> "IrValue":
        return self.function.pure(self.type, f"{opcode} {self}, {_name(other)}")

    __add__, __sub__, __mul__ = _operator("add"), _operator("sub"), _operator("mul")
    __and__, __or__, __xor__ = _operator("and"), _operator("or"), _operator("xor")
    __lshift__, __rshift__ = _operator("shl"), _operator("lshr")
    __floordiv__, __mod__ = _operator("udiv"), _operator("urem")

    def __invert__(self) -> "IrValue":
        return self ^ (1 if self.type == I1 else -1)

    def compare(self, predicate: str, other: "Operand") -> "IrValue":
        return self.function.pure(I1, f"icmp {predicate} {self}, {_name(other)}")

    def select(self, if_true: "Operand", if_false: "Operand") -> "IrValue":
        first, second = self.function.value(if_true), self.function.value(if_false)
        return self.function.pure(first.type, f"select {self}, {first}, {second}")

    def as_integer(self) -> "IrValue":
        if self.type == I64:
            return self
        return self.function.pure(I64, f"{'zext' if self.type == I1 else 'ptrtoint'} {self} to i64")

    def as_pointer(self) -> "IrValue":
        return self.function.pure(PTR, f"inttoptr {self} to ptr")

    def plus_bytes(self, offset: "Operand") -> "IrValue":
        return self.function.pure(PTR, f"getelementptr i8, {self}, i64 {_name(offset)}")

    def at(self, index: "Operand") -> "IrValue":
        """The address of 64-bit word number `index` from this one."""
        return self.function.pure(PTR, f"getelementptr i64, {self}, i64 {_name(index)}")

    def load(self, type: str = I64) -> "IrValue":
        return self.function.load(self, type)

    def store(self, value: "Operand") -> None:
        self.function.store(self, self.function.value(value))

    def load_shared(self) -> "IrValue":
        """A word that another thread may be storing meanwhile."""
        return self.function.emit(I64, f"load atomic i64, {self} monotonic, align 8")

    def store_shared(self, word: "Operand") -> None:
        f = self.function
        f.emit("void", f"store atomic {f.value(word)}, {self} monotonic, align 8")

    def add(self, amount: "Operand") -> None:
        """To the word at this address."""
        self.store(self.load() + amount)


Operand = IrValue | int


def _name(operand: Operand) -> str:
    return operand.name if isinstance(operand, IrValue) else str(int(operand))


def vector_type(size: int) -> str:
    return f"<{size // 8} x i64>"


def load_vector(place: IrValue, type: str) -> IrValue:
    return place.function.emit(type, f"load {type}, {place}, align {ALIGNMENT}")


def store_vector(place: IrValue, value: IrValue) -> None:
    place.function.emit("void", f"store {value}, {place}, align {ALIGNMENT}")


class Module:
    def __init__(self) -> None:
        self.functions: dict[str, Function] = {}
        self.globals: dict[str, None] = {}
        self._names: dict[str, str] = {}

    def constant(self, words: Sequence[int]) -> str:
        data = f"[{len(words)} x i64] [{', '.join(f'i64 {word}' for word in words)}]"
        name = self._names.setdefault(data, f"@constant{len(self._names)}")
        self.globals[f"{name} = private constant {data}"] = None
        return name

    def intern(self, function: "Function") -> str:
        """Add a function that has no name, unless one just like it is there already."""
        function.name = self._names.setdefault(str(function), f"shared{len(self._names)}")
        self.functions[function.name] = function
        return f"@{function.name}"

    def __str__(self) -> str:
        weights = '!0 = !{!"branch_weights", i32 1, i32 2000}'
        return "\n".join([*self.globals, *map(str, self.functions.values()), weights])


class Function:
    def __init__(self, module: Module, name: str, result: str, parameters: Sequence[str]) -> None:
        self.module, self.name, self.result = module, name, result
        self.parameters = [IrValue(self, type, f"%a{at}") for at, type in enumerate(parameters)]
        self.linkage = "internal"
        self.block = "start"
        self._entry: list[str] = []
        self._lines = ["start:"]
        self._cold: list[str] = []
        self._count = 0
        self._private: set[str] = set()
        # What is known wherever the next instruction goes.
        self._computed: dict[str, IrValue] = {}
        self._memory: dict[str, IrValue] = {}
        self._held: dict[str, IrValue] = {}
        if name:
            module.functions[name] = self

    def __str__(self) -> str:
        parameters = ", ".join(map(str, self.parameters))
        heading = f"define {self.linkage} {self.result} @{self.name}({parameters})"
        lines = ["entry:", *self._entry, "br label %start", *self._lines, *self._cold]
        return "\n".join([f"{heading} nounwind {{", *lines, "}"])

    # Values

    def value(self, operand: Operand, type: str = I64) -> IrValue:
        return operand if isinstance(operand, IrValue) else IrValue(self, type, _name(operand))

    def fresh(self, prefix: str) -> str:
        self._count += 1
        return f"{prefix}{self._count}"

    def emit(self, type: str, instruction: str) -> IrValue:
        result = IrValue(self, type, self.fresh("%v"))
        self._lines.append(instruction if type == "void" else f"{result.name} = {instruction}")
        return result

    def pure(self, type: str, instruction: str) -> IrValue:
        if instruction not in self._computed:
            self._computed[instruction] = self.emit(type, instruction)
        return self._computed[instruction]

    def at_entry(self, type: str, instruction: str) -> IrValue:
        """A value that is made once, as the function starts, and so is in reach everywhere."""
        result = IrValue(self, type, self.fresh("%e"))
        self._entry.append(f"{result.name} = {instruction}")
        return result

    def cell(self, words: int = 1, private: bool = True) -> IrValue:
        """Room on the stack. No other pointer may ever lead to a `private` cell."""
        address = self.at_entry(PTR, "alloca i64" if words == 1 else f"alloca [{words} x i64]")
        if private:
            self._private.add(address.name)
        return address

    def zeroed_cell(self, words: int) -> IrValue:
        address = self.cell(words, private=False)
        self._entry.append(f"store [{words} x i64] zeroinitializer, {address}")
        return address

    def load(self, address: IrValue, type: str) -> IrValue:
        known = self._held.get(address.name) or self._memory.get(address.name)
        if known is None or known.type != type:
            known = self._memory[address.name] = self.emit(type, f"load {type}, {address}")
        return known

    @contextmanager
    def holding(self, addresses: list[IrValue]) -> Iterator[None]:
        """The pointers at these addresses will not change meanwhile, whatever else is stored."""
        self._held = {address.name: address.load(PTR) for address in addresses}
        yield
        self._held = {}

    def store(self, address: IrValue, value: IrValue) -> None:
        self.emit("void", f"store {value}, {address}")
        if address.name not in self._private:
            self.forget_memory()
        self._memory[address.name] = value

    def forget_memory(self) -> None:
        self._memory = {at: value for at, value in self._memory.items() if at in self._private}

    def call(self, result: str, callee: str, *arguments: Operand | str) -> IrValue:
        listed = ", ".join(str(self.value(a) if isinstance(a, int) else a) for a in arguments)
        self.forget_memory()
        return self.emit(result, f"call {result} {callee}({listed})")

    def intrinsic(self, result: str, name: str, *arguments: Operand) -> IrValue:
        """One of LLVM's own functions. Those with a result touch no memory."""
        values = [self.value(argument) for argument in arguments]
        types = ", ".join(value.type for value in values)
        self.module.globals[f"declare {result} @llvm.{name}({types})"] = None
        if result == "void":
            return self.call(result, f"@llvm.{name}", *values)
        return self.pure(result, f"call {result} @llvm.{name}({', '.join(map(str, values))})")

    def minimum(self, first: Operand, second: Operand) -> IrValue:
        return self.intrinsic(I64, "smin.i64", first, second)

    def count_ones(self, word: IrValue) -> IrValue:
        return self.intrinsic(I64, "ctpop.i64", word)

    def prefetch(self, address: IrValue, is_soon: bool = False) -> None:
        """Into the first-level cache if it `is_soon` to be read, and else into the second."""
        reading, level, data = (self.value(each, "i32") for each in (0, 2 + is_soon, 1))
        self.intrinsic("void", "prefetch.p0", address, reading, level, data)

    def zero_bytes(self, address: IrValue, size: IrValue) -> None:
        self.intrinsic(
            "void", "memset.p0.i64", address, self.value(0, "i8"), size, self.value(0, I1)
        )

    def copy_bytes(self, target: IrValue, source: IrValue, size: IrValue) -> None:
        self.intrinsic("void", "memmove.p0.p0.i64", target, source, size, self.value(0, I1))

    # Control

    def label(self) -> str:
        return self.fresh("b")

    def open(self, label: str) -> None:
        """Go on in a block that only the present one leads to, so that all known still holds."""
        self._lines.append(f"{label}:")
        self.block = label

    def join(self, label: str) -> None:
        """Go on in a block that can be reached in several ways."""
        self.open(label)
        self._computed, self._memory = {}, {}

    def jump(self, label: str) -> None:
        self.emit("void", f"br label %{label}")

    def branch(self, condition: IrValue, yes: str, no: str, rarely: bool = False) -> None:
        weights = ", !prof !0" if rarely else ""
        self.emit("void", f"br {condition}, label %{yes}, label %{no}{weights}")

    def finish(self, result: Operand) -> None:
        """Return. What is emitted next cannot be reached."""
        self.close(result)
        self.open(self.label())

    def close(self, result: Operand = 0) -> None:
        self.emit("void", f"ret {self.value(result, self.result)}")

    @contextmanager
    def when(self, condition: IrValue, rarely: bool = False) -> Iterator[None]:
        inside, after = self.label(), self.label()
        self.branch(condition, inside, after, rarely)
        computed, memory = self._computed.copy(), self._memory.copy()
        self.open(inside)
        yield
        self.jump(after)
        self.open(after)
        self._computed = computed
        self._memory = {at: value for at, value in memory.items() if self._memory.get(at) is value}

    def leave_if(self, condition: IrValue, exit: Callable[[], None]) -> None:
        """On a rare `condition`, run `exit`, which must end its block."""
        inside, before = self.label(), self.block
        self.leave_for(inside, condition)
        if self.block == before:
            return
        saved = self.block, self._lines, self._computed, self._memory
        self._lines, self._computed, self._memory = [], {}, {}
        self.open(inside)
        exit()
        self._cold += self._lines
        self.block, self._lines, self._computed, self._memory = saved

    def leave_for(self, label: str, condition: IrValue) -> None:
        """On a rare `condition`, go to `label`."""
        checked, after = f"unless {condition.name}", self.label()
        if checked not in self._computed:
            self.branch(condition, label, after, rarely=True)
            self.open(after)
            self._computed[checked] = condition

    @contextmanager
    def repeat_while(self, condition: Callable[[], IrValue]) -> Iterator[None]:
        head, body, after = self.label(), self.label(), self.label()
        self.jump(head)
        self.join(head)
        self.branch(condition(), body, after)
        self.open(body)
        yield
        self.jump(head)
        self.join(after)

    @contextmanager
    def loop(self, count: IrValue) -> Iterator[IrValue]:
        """For each index from 0 up to `count`, exclusive."""
        counter = self.cell()
        counter.store(0)
        with self.repeat_while(lambda: counter.load().compare("slt", count)):
            index = counter.load()
            yield index
            counter.store(index + 1)

    @contextmanager
    def each_one(self, word: IrValue, forgets: bool) -> Iterator[IrValue]:
        """For the place of each 1 in `word`, from the lowest. It must have one."""
        with self._passes(word, self.value(0), lambda rest: rest & (rest - 1), forgets) as rest:
            yield self.intrinsic(I64, "cttz.i64", rest, self.value(1, I1))

    def stepping(
        self, first: Operand, stop: IrValue, step: int, forgets: bool
    ) -> AbstractContextManager[IrValue]:
        """At least one pass, until the index is `stop`. What is known holds unless it `forgets`."""
        return self._passes(first, stop, lambda index: index + step, forgets)

    @contextmanager
    def _passes(
        self, first: Operand, stop: IrValue, advance: Callable[[IrValue], IrValue], forgets: bool
    ) -> Iterator[IrValue]:
        before, body, after = self.block, self.label(), self.label()
        self.jump(body)
        (self.join if forgets else self.open)(body)
        index = self.emit(I64, f"phi i64 [{_name(first)}, %{before}]")
        lines, position = self._lines, len(self._lines) - 1
        yield index
        following = advance(index)
        lines[position] += f", [{following.name}, %{self.block}]"
        self.branch(following.compare("ne", stop), body, after)
        self.open(after)
