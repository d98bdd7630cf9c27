"""IR text to machine code for this processor, through the per-user cache."""

import ctypes
import os
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import llvmlite.binding as llvm

from starlang.base.cache import cached
from starlang.base.errors import InputError
from starlang.machine.bits import COLUMN_ALIGNMENT

VECTOR_BITS_VARIABLE = "STARLANG_VECTOR_BITS"

# The front end has already fused, vectorised and removed what repeats, so LLVM's full pipeline
# would take most of the compile time and find little.
_PASSES = ("sroa", "instruction_combine", "simplify_cfg")

# LLVM's time to optimise grows faster than the code. This many lines of IR are about two thousand
# statements, and take some seconds.
_MOST_OPTIMISED_LINES = 40_000

_Entry = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)


class Target(NamedTuple):
    cpu: str
    features: str
    vector_bits: int

    @property
    def strip_bytes(self) -> int:
        """What one pass of a vector loop covers: up to four vectors, which share its own cost."""
        return min(self.vector_bits // 2, COLUMN_ALIGNMENT)


class Executable(NamedTuple):
    call: Callable[[Any, Any], int]
    engine: Any
    """Owns the code."""


def chosen_target() -> Target:
    """This processor, or less of it if the environment asks for narrower vectors."""
    return _target(os.environ.get(VECTOR_BITS_VARIABLE))


@cache
def _target(asked: str | None) -> Target:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    enabled = features.split(",")
    widest = 512 if "+avx512f" in enabled else 256 if "+avx2" in enabled else 128
    asked = asked or str(widest)
    if asked not in ("128", "256", "512"):
        raise InputError(f"{VECTOR_BITS_VARIABLE} must be 128, 256 or 512, not '{asked}'")
    if int(asked) < widest:
        features += ",-avx" if asked == "128" else ",-avx512f"
    return Target(llvm.get_host_cpu_name(), features, min(int(asked), widest))


def _machine(target: Target, level: int = 0) -> Any:
    architecture = llvm.Target.from_triple(llvm.get_process_triple())
    return architecture.create_target_machine(target.cpu, target.features, opt=level, jit=True)


def optimised(text: str, target: Target) -> tuple[Any, Any]:
    """The module after LLVM's passes, and the machine that can emit it."""
    machine = _machine(target, 2 if text.count("\n") < _MOST_OPTIMISED_LINES else 0)
    module = llvm.parse_assembly(text, llvm.create_context())
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    passes = llvm.create_new_module_pass_manager()
    for name in _PASSES:
        getattr(passes, f"add_{name}_pass")()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    return module, machine


def load(text: str, symbol: str, target: Target) -> Executable:
    def build() -> bytes:
        module, machine = optimised(text, target)
        return bytes(machine.emit_object(module))

    key = f"{llvm.llvm_version_info} {llvm.get_process_triple()} {target} {_PASSES}\n{text}"
    code = cached("o", key, build)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine(target))
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return Executable(_Entry(engine.get_function_address(symbol)), engine)
