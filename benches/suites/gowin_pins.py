"""Prints the plain pins of a package of the GW1N-9C. It runs in the placers' Python."""

import importlib
import re
import sys
from importlib.resources import files

if __name__ == "__main__":
    load = importlib.import_module("apycula.chipdb").load_chipdb
    pins = load(str(files("apycula") / "GW1N-9C.msgpack.xz")).pinout["GW1N-9C"][sys.argv[1]]
    plain = {site: pin for pin, (site, other_uses) in pins.items() if not other_uses}
    for site in sorted(plain, key=lambda it: [part.zfill(3) for part in re.split(r"(\d+)", it)]):
        print(plain[site])
