"""Reductions of a slice, made a strip at a time inside the loop that computes it."""

from starlang.engines.native import routines
from starlang.engines.native.ir import (
    I64,
    PTR,
    Function,
    IrValue,
    load_vector,
    store_vector,
    vector_type,
)
from starlang.engines.native.vectors import across, halves, has_one, ones_in_each_word


class _Accumulator:
    """A vector that starts at zero, and lasts from strip to strip."""

    def __init__(self, f: Function, size: int) -> None:
        self.type = vector_type(size)
        self.place = f.at_entry(PTR, f"alloca {self.type}")
        self.set(IrValue(f, self.type, "zeroinitializer"))

    def get(self) -> IrValue:
        return load_vector(self.place, self.type)

    def set(self, value: IrValue) -> None:
        store_vector(self.place, value)


class AnyOne:
    """Gives 1 if there is a 1, else 0."""

    def __init__(self, f: Function, size: int) -> None:
        self.seen = _Accumulator(f, size)

    def take(self, strip: IrValue, offset: IrValue) -> None:
        self.seen.set(self.seen.get() | strip)

    def result(self) -> IrValue:
        return has_one(self.seen.get()).as_integer()


class CountOnes:
    """After Harley and Seal: adders halve a strip twice, and only their carries are counted."""

    def __init__(self, f: Function, size: int) -> None:
        self.digits = [_Accumulator(f, size >> fold) for fold in (1, 2) if size >> fold >= 16]
        self.count = _Accumulator(f, size >> len(self.digits))

    def take(self, strip: IrValue, offset: IrValue) -> None:
        for digit in self.digits:
            (first, second), old = halves(strip), digit.get()
            digit.set(old ^ (differs := first ^ second))
            strip = (first & second) | (differs & old)
        self.count.set(self.count.get() + ones_in_each_word(strip))

    def result(self) -> IrValue:
        total = across("add", self.count.get())
        for digit in reversed(self.digits):
            total = total * 2 + across("add", ones_in_each_word(digit.get()))
        return total


class FirstOne:
    """Gives the position of the first 1, counted from 1, or 0. Keeps the strip that holds it."""

    def __init__(self, f: Function, size: int) -> None:
        self.f, self.size, self.strip = f, size, _Accumulator(f, size)
        self.offset = f.cell(private=False)
        self.offset.store(-1)

    def take(self, strip: IrValue, offset: IrValue) -> None:
        f = self.f
        is_first = f.emit(I64, f"load i64, {self.offset}").compare("slt", 0)
        with f.when(is_first), f.when(has_one(strip), rarely=True):
            self.strip.set(strip)
            self.offset.store(offset)

    def result(self) -> IrValue:
        within = routines.first_one(self.f, self.strip.place, 8 * self.size)
        return within.compare("eq", 0).select(0, within + self.offset.load() * 8)


Reduction = type[AnyOne | CountOnes | FirstOne]
