"""The flags that choose a device, which `run`, `scale` and `compare` share."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, Protocol

from starlang.base.errors import InputError
from starlang.base.options import flag
from starlang.lang.loading import PathLike

if TYPE_CHECKING:
    from starlang.costs.device import Device

DeviceName = Annotated[
    PathLike | None,
    flag("--device", "NAME|FILE", "Price the run on a device: see `list`, or give a .toml file."),
]
DeviceSettings = Annotated[
    Mapping[str, Any] | None,
    flag("--device-set", "KEY=VALUE", "Change one of the device's figures, as in registers=8."),
]
IsMapped = Annotated[
    bool, flag("--map", None, "Compile to the device's own instructions, and price those.")
]


class DeviceFlags(Protocol):
    @property
    def device(self) -> PathLike | None: ...
    @property
    def device_set(self) -> Mapping[str, Any] | None: ...
    @property
    def map(self) -> bool | None: ...


class Target(NamedTuple):
    device: "Device"
    is_mapped: bool


def target_of(flags: DeviceFlags, is_listed: bool = False) -> Target | None:
    """The device that the flags ask for, checked, or None if they ask for none."""
    if flags.device is None:
        needs = {"--listing": is_listed, "--map": flags.map, "--device-set": flags.device_set}
        for name in filter(needs.get, needs):
            raise InputError(f"{name} needs a device, as in --device pimeval-dram")
        return None
    from starlang.costs.device import load_device

    device = load_device(flags.device, flags.device_set)
    if is_mapped := bool(flags.map or is_listed or device.must_be_mapped):
        from starlang.mapping.run import prepare_device

        prepare_device(device)
    return Target(device, is_mapped)
