"""Map random programs to every bundled device, and check each against the interpreter.

python -m fuzz.mapping --count 2000 --seed 0

Program i has the seed S + i, so `--seed N --count 1` runs one again. Odd seeds give queries.
One in three also runs on a device with another number of registers.
`--bundled` maps each bundled program to each device instead, on its sample input.
"""

import argparse
import sys
from itertools import count, islice
from random import Random

import starlang
from fuzz import programs, queries
from fuzz.engines import check, make_job
from starlang.base.errors import RunError
from starlang.base.files import bundled as bundled_folder
from starlang.costs.device import Device, load_device
from starlang.costs.device_files import bundled_devices
from starlang.engines.interpreter import Interpreter
from starlang.mapping.run import Mapper


def bundled() -> tuple[list[Device], list[Device]]:
    """The devices as they are, and with other numbers of registers."""
    devices = [load_device(name) for name in bundled_devices()]
    return devices, [
        load_device(each.name, {"registers": total - len(each.instruction_set.named)})
        for each in devices
        for total in (2, 5, 12)
        if each.registers
    ]


def map_one(seed: int, devices: list[Device], others: list[Device]) -> bool:
    """Map one of the program's runs that end well, if it has any. Raises if a device differs."""
    sample, random = (queries if seed % 2 else programs).generate(seed), Random(seed)
    program = check(sample)
    for setting in random.sample(sample.settings, len(sample.settings)):
        job = make_job(program, setting._replace(spare_memory=None))
        try:
            expected = Interpreter(job).run()
        except RunError:
            continue
        for device in (*devices, *random.sample(others, seed % 3 == 0)):
            try:
                Mapper(device, is_listed=device not in devices).run(
                    job, expected, lambda microsteps: None
                )
            except Exception as error:
                error.add_note(f"seed {seed}, on {device.name} with {device.registers} registers")
                raise
        return True
    return False


def map_bundled() -> None:
    for path in sorted(bundled_folder("programs").glob("*/*.star")):
        for device in bundled_devices():
            starlang.run(path, device=device, map=True, device_set={"columns": 1 << 20})
        print(f"{path.stem} agrees on every device", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100, help="programs that must be mapped")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--bundled", action="store_true")
    options, devices = parser.parse_args(), bundled()
    if options.bundled:
        map_bundled()
        return 0
    seeds = (seed for seed in count(options.seed) if map_one(seed, *devices))
    for done, seed in enumerate(islice(seeds, options.count), 1):
        if done % 100 == 0 or done == options.count:
            print(f"{done} programs agree, up to seed {seed}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
