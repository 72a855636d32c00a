"""Random small OpenDSS scripts, read by Holdfast and run by OpenDSS itself.

HOLDFAST names the binary. HOLDFAST_CASES and HOLDFAST_SEED choose how many scripts, and which.
"""

import json
import os
import random
import subprocess
from collections import defaultdict

import numpy as np
import opendssdirect as dss
import pytest

FIRST_SEED = int(os.environ.get("HOLDFAST_SEED", "0"))
SEEDS = range(FIRST_SEED, FIRST_SEED + int(os.environ.get("HOLDFAST_CASES", "300")))
KV = 12.47
TRUNK = ["s", "t1", "t2"]
BRANCHES = ["b1", "b2", "b3", "b4"]
UNITS = ["km", "mi", "kft", "m", "ft"]
SHORT_FORMS = {
    "allocationfactor": "alloc",
    "allocationfactors": "allocationf",
    "batchedit": "batch",
    "bus1": "bus",
    "close": "clos",
    "disable": "disa",
    "edit": "ed",
    "enabled": "enab",
    "geometry": "geo",
    "length": "len",
    "linecode": "linec",
    "loadmult": "loadmu",
    "normamps": "norma",
    "open": "op",
    "phases": "ph",
    "rmatrix": "rmat",
    "status": "stat",
    "units": "unit",
    "windings": "wind",
    "xfkva": "xf",
    "xmatrix": "xmat",
}
LIBRARY = """
New LoadShape.pu npts=3 interval=1 mult=(0.5 1 0.7)
New LoadShape.kw npts=3 interval=1 mult=(40 90 70) qmult=(10 20 30) useactual=yes
New GrowthShape.fast npts=2 year=(1 3) mult=(1.1 1.05)
New WireData.acsr rac=0.306 runits=mi gmrac=0.0244 gmrunits=ft diam=0.721 radunits=in normamps=530
New WireData.thin rdc=0.55 runits=km radius=0.5 radunits=cm normamps=200
New CNData.cn k=13 diastrand=0.0641 gmrstrand=0.00208 rstrand=14.87 epsr=2.3 inslayer=0.22 diains=1.06 diacable=1.29
~ rac=0.41 runits=mi gmrac=0.2052 gmrunits=in diam=0.567 radunits=in normamps=260
New TSData.ts diashield=0.88 tapelayer=0.005 tapelap=20 epsr=2.3 inslayer=0.22 diains=0.82 diacable=1.06
~ rac=0.97 runits=mi gmrac=0.1332 gmrunits=in diam=0.368 radunits=in normamps=165
New LineSpacing.pole nconds=4 nphases=3 x=(-4 -1 3 0) h=(28 28 28 24) units=ft
""".strip().splitlines()


class Writer:
    """Writes one script. The trunk is never switched, so that its generators and transformers always have supply."""

    def __init__(self, rng):
        self.rng = rng
        self.lines = ["Clear", f"New Circuit.random basekv={KV} bus1=s r1=0 x1=0.0001 r0=0 x0=0.0001", *LIBRARY]
        self.names = defaultdict(list)
        self.switched = []
        self.rated = set()
        if self.chance(0.3):
            self.command("set", [("earthmodel", rng.choice(["carson", "deri"]))])
        self.add_codes()
        self.add_network()
        for _ in range(rng.randint(2, 6)):
            self.add_load()
        steps = [self.add_load, self.edit_load, self.edit_load, self.edit_line, self.switch, self.switch]
        steps += [self.add_control, self.edit_control, self.set_option, self.batch_edit, self.add_generator]
        steps += [self.edit_generator, self.add_transformer, self.add_bank, self.add_inverter, self.edit_inverter]
        for _ in range(rng.randint(3, 14)):
            rng.choice(steps)()
        # More than half of the load without supply is refused.
        self.lines.append(f"New Load.base bus1=s kv={KV} kw=20000 pf=1 status=fixed")

    def chance(self, share):
        return self.rng.random() < share

    def figure(self, low, high):
        return round(self.rng.uniform(low, high), 3)

    def some(self, properties, most):
        return self.rng.sample(properties, self.rng.randint(1, most))

    def shuffled(self, properties):
        return self.rng.sample(properties, len(properties))

    def spelt(self, word):
        word = SHORT_FORMS.get(word, word) if self.chance(0.3) else word
        return self.rng.choice([str.lower, str.upper, str.capitalize])(word)

    def yes_or_no(self, share=0.5):
        return self.rng.choice(["yes", "y", "true", "T"] if self.chance(share) else ["no", "n", "false", "F"])

    def listed(self, items):
        opening, closing = self.rng.choice(["()", "[]", '""', "''", "{}"])
        return opening + self.rng.choice([" ", ", "]).join(map(str, items)) + closing

    def words(self, properties):
        pairs = [self.spelt(name) + self.rng.choice(["=", "=", " = "]) + str(value) for name, value in properties]
        return self.rng.choice([" ", " ", ", ", "\t"]).join(pairs)

    def command(self, verb, properties, title=""):
        comment = self.rng.choice(["", "", " ! kw=1", " // enabled=no"])
        self.lines.append(f"{self.spelt(verb)} {title} {self.words(properties)}{comment}")

    def new(self, kind, properties, name=None):
        name = name or f"{kind[0]}{len(self.names[kind])}"
        # After `like=`, OpenDSS goes on with the model and not the copy, which no script means.
        is_split = properties[0][0] != "like" and self.chance(0.4)
        cut = self.rng.randint(1, len(properties)) if is_split else len(properties)
        self.command(
            "new",
            properties[:cut],
            self.rng.choice(["", "object="]) + f"{self.rng.choice([kind, kind.upper()])}.{name}",
        )
        if properties[cut:]:
            self.command(self.rng.choice(["~", "more", "m"]), properties[cut:])
        self.names[kind].append(name)
        return name

    def edit(self, kind, name, properties):
        if self.chance(0.3):
            self.lines.append(f"{kind}.{name}.{self.words(properties)}")
        else:
            self.command("edit", properties, f"{kind}.{name.upper()}")

    def like(self, kind):
        return [("like", self.rng.choice(self.names[kind]))] if self.names[kind] and self.chance(0.25) else []

    def matrix(self, order, own):
        rows = [[self.figure(0.05, 0.1) for _ in range(row)] + [self.figure(own, 2 * own)] for row in range(order)]
        return "[" + " | ".join(" ".join(map(str, row)) for row in rows) + "]"

    def sequences(self):
        return [(name, self.figure(0.1, 0.6)) for name in ("r1", "x1", "r0", "x0")]

    def add_codes(self):
        for order in (3, 3, 4):
            matrices = [("rmatrix", self.matrix(order, 0.3)), ("xmatrix", self.matrix(order, 0.5))]
            figures = matrices if order == 4 or self.chance(0.5) else self.sequences()
            figures += [("units", self.rng.choice(["km", "mi", "kft", "none"])), ("normamps", self.figure(100, 300))]
            self.new("linecode", [("nphases", order), *self.shuffled(figures), *[("kron", "yes")] * (order == 4)])
        overhead = [("nconds", 4), ("nphases", 3), ("reduce", "yes")]
        for number, wire in enumerate(["acsr", "acsr", "acsr", "thin"], 1):
            place = [("wire", wire), ("x", number + self.figure(0, 0.5)), ("h", self.figure(8, 10)), ("units", "m")]
            overhead += [("cond", number), *self.shuffled(place)]
        self.new("linegeometry", overhead)
        cable = self.rng.choice([("cncable", "cn"), ("tscable", "ts")])
        buried = [("nconds", 3), ("nphases", 3)]
        for number in (1, 2, 3):
            buried += [("cond", number), cable, ("x", number * 0.5), ("h", -4), ("units", "ft")]
        self.new("linegeometry", buried)

    def impedance(self):
        length = [("length", self.figure(0.2, 1.5)), ("units", self.rng.choice(UNITS))]
        kind = self.rng.randrange(7)
        if kind == 0:
            return self.shuffled(self.sequences() + length)
        if kind == 1:
            return self.shuffled([("rmatrix", self.matrix(3, 0.3)), ("xmatrix", self.matrix(3, 0.5)), *length])
        if kind == 2:
            return self.shuffled([("geometry", self.rng.choice(self.names["linegeometry"])), *length])
        if kind == 3:
            return [("spacing", "pole"), ("wires", self.listed(["acsr", "acsr", "acsr", "thin"])), *length]
        code = [("linecode", self.rng.choice(self.names["linecode"])), *length[: self.rng.randint(1, 2)]]
        return self.shuffled(code + [("switch", "yes")] * self.chance(0.2))

    def add_line(self, ends, extra=()):
        buses = [("bus1", ends[0]), ("bus2", ends[1] + self.rng.choice(["", ".1.2.3"]))]
        own = self.impedance()
        name = self.new("line", [*(own + buses if self.chance(0.3) else buses + own), *extra], "_".join(ends))
        # OpenDSS can keep the old impedance of a line with a spacing or a geometry when its length changes.
        self.names["editable line"] += [name] * (not {"spacing", "geometry"} & dict(own).keys())
        # Whether a code replaces sequence figures depends on whether OpenDSS has solved in between.
        self.names["matrix line"] += [name] * (not {"r1", "switch"} & dict(own).keys())
        return name

    def add_network(self):
        pairs = list(zip(TRUNK, TRUNK[1:], strict=False))
        for ends in pairs:
            self.add_line(ends)
        for count, bus in enumerate(BRANCHES):
            pairs.append((self.rng.choice(TRUNK[1:] + BRANCHES[:count]), bus))
            self.switched.append(self.add_line(pairs[-1]))
        for _ in range(2):
            ends = (self.rng.choice(TRUNK), self.rng.choice(BRANCHES))
            if ends not in pairs:
                pairs.append(ends)
                is_disabled = self.chance(0.5)
                self.switched.append(self.add_line(ends, [("enabled", "no")] * is_disabled))
                if not is_disabled:
                    self.lines.append(f"Open Line.{self.switched[-1]} {self.rng.randint(1, 2)}")

    def load_sizes(self):
        sizes = [("kw", self.figure(10, 200)), ("kvar", self.figure(-20, 60)), ("kva", self.figure(10, 200))]
        sizes += [("pf", self.rng.choice([0.8, 0.95, 1, -0.9])), ("xfkva", self.figure(50, 300))]
        sizes += [("allocationfactor", self.figure(0.2, 1)), ("kwh", self.figure(1000, 20000))]
        sizes += [("cfactor", self.figure(2, 5)), ("kwhdays", 31), ("kw", f"({self.figure(10, 50)} 3 *)")]
        sizes += [("status", self.rng.choice(["fixed", "variable", "exempt"])), ("growth", "fast")]
        sizes += [(self.rng.choice(["daily", "yearly", "duty"]), self.rng.choice(["pu", "kw"]))]
        return [*sizes, ("enabled", self.yes_or_no(0.7))]

    def add_load(self, bus=None, kv=KV):
        bus = bus or self.rng.choice(TRUNK[1:] + BRANCHES)
        place = [("bus1", bus), ("phases", 3), ("kv", kv)]
        if self.chance(0.3):
            place = [("bus1", f"{bus}.{self.rng.randint(1, 3)}"), ("phases", 1), ("kv", round(kv / 3**0.5, 3))]
        constant_power = [("vminpu", 0.6), ("vmaxpu", 2)]
        properties = self.shuffled(place + constant_power + self.some(self.load_sizes(), 4))
        # OpenDSS corrupts its memory when it makes a load like one with other than three phases.
        name = self.new("load", self.like("three-phase load") + properties)
        self.names["three-phase load"] += [name] * (("phases", 3) in place)

    def edit_load(self):
        name = self.rng.choice(self.names["load"])
        if self.chance(0.25):
            self.command(self.rng.choice(["enable", "disable"]), [], f"Load.{name}")
        else:
            self.edit("load", name, self.some(self.load_sizes(), 3))

    def edit_line(self):
        changes = [("length", self.figure(0.2, 2)), ("units", self.rng.choice(UNITS)), ("normamps", 150)]
        if self.names["editable line"]:
            name = self.rng.choice(self.names["editable line"])
            changes += [("linecode", self.rng.choice(self.names["linecode"]))] * (name in self.names["matrix line"])
            self.edit("line", name, self.some(changes, 2))

    def switch(self):
        name = self.rng.choice(self.switched)
        verb = self.rng.choice(["open", "close", "enable", "disable", "edit"])
        if verb == "edit":
            self.edit("line", name, [("enabled", self.yes_or_no())])
        else:
            terminal = self.rng.choice(["1", "2", "term=1", "term=2", "1 0"]) if verb in ("open", "close") else ""
            self.command(verb, [], f"Line.{name} {terminal}")

    def position(self, kind):
        word = self.rng.choice(["open", "close", "o", "c"])
        if kind == "fuse":
            return ("state", self.listed([word] * 3))
        return (self.rng.choice(["action", "state", "normal"] if kind == "swtcontrol" else ["action", "state"]), word)

    def add_control(self):
        free = [line for line in self.switched if line not in self.names["controlled"]]
        if not free:
            return
        kind, line = self.rng.choice(["swtcontrol", "fuse", "recloser", "relay"]), self.rng.choice(free)
        self.names["controlled"].append(line)
        role = "switched" if kind == "swtcontrol" else "monitored"
        properties = [(f"{role}obj", f"Line.{line}"), (f"{role}term", self.rng.randint(1, 2))]
        never_trips = {"swtcontrol": [], "fuse": ["ratedcurrent"]}.get(kind, ["phasetrip", "groundtrip"])
        properties += [(setting, 1e6) for setting in never_trips]
        self.new(kind, properties + [self.position(kind) for _ in range(self.rng.randint(0, 2))])

    def edit_control(self):
        kinds = [kind for kind in ("swtcontrol", "fuse", "recloser", "relay") if self.names[kind]]
        if kinds:
            kind = self.rng.choice(kinds)
            self.edit(kind, self.rng.choice(self.names[kind]), [self.position(kind)])

    def set_option(self):
        options = [("loadmult", self.figure(0.5, 1.5)), ("year", self.rng.randint(0, 5)), ("%growth", 4)]
        options += [("allocationfactors", self.figure(0.3, 1)), ("cfactors", self.figure(2, 5)), ("mode", "snap")]
        self.command(self.rng.choice(["set", "solve"]), self.some(options, 2))

    def batch_edit(self):
        pattern = self.rng.choice(["l.*", "l[0-2]", "^L1$", "[13]"])
        self.command("batchedit", self.some(self.load_sizes(), 2), f"Load.{pattern}")

    def generator_sizes(self):
        return [("kw", self.figure(50, 100)), ("pf", 0.9), ("enabled", self.yes_or_no(0.7))]

    def add_generator(self):
        properties = [("bus1", self.rng.choice(TRUNK[1:])), ("kv", KV), *self.generator_sizes()]
        rating = [("kva", self.figure(100, 200))] * self.chance(0.5)
        name = self.new("generator", self.shuffled(properties + rating))
        self.rated.update([name] * len(rating))

    def edit_generator(self):
        if self.names["generator"]:
            self.edit("generator", self.rng.choice(self.names["generator"]), self.some(self.generator_sizes(), 2))

    def inverter_sizes(self, kind):
        sizes = ["pmpp"] if kind == "pvsystem" else ["kwrated", "kwhrated"]
        return [*((size, self.figure(10, 60)) for size in [*sizes, "kva"]), ("enabled", self.yes_or_no(0.7))]

    def add_inverter(self):
        kind = self.rng.choice(["pvsystem", "storage"])
        first, *others = self.inverter_sizes(kind)
        place = [("bus1", self.rng.choice(TRUNK[1:])), ("kv", KV)]
        self.new(kind, self.shuffled([*place, first, *self.some(others, 2)]))

    def edit_inverter(self):
        kind = self.rng.choice(["pvsystem", "storage"])
        if self.names[kind]:
            self.edit(kind, self.rng.choice(self.names[kind]), self.some(self.inverter_sizes(kind), 2))

    def add_transformer(self):
        name, kva = f"x{len(self.names['transformer'])}", self.figure(2000, 4000)
        buses, kvs, rs = [self.rng.choice(TRUNK[1:]), name], [KV, 4.16], [self.figure(0.2, 0.8) for _ in range(2)]
        lists = {"buses": buses, "kvs": kvs, "kvas": [kva, kva], "%rs": rs}
        groups = [[(key, self.listed(items))] for key, items in lists.items()]
        if self.chance(0.5):
            figures = [[("bus", buses[at]), ("kv", kvs[at]), ("kva", kva), ("%r", rs[at])] for at in (0, 1)]
            groups = [[("wdg", at + 1), *self.shuffled(figures[at])] for at in (0, 1)]
        groups += [[(self.rng.choice(["xhl", "x12"]), self.figure(2, 6))]]
        groups += [[("%loadloss", self.figure(0.5, 1.5))]] * self.chance(0.3)
        properties = [word for group in self.shuffled(groups) for word in group]
        self.new("transformer", self.like("transformer") + properties, name)
        self.add_load(name, 4.16)

    def add_bank(self):
        bus, primary = f"bank{len(self.names['bank'])}", self.rng.choice(TRUNK[1:])
        self.names["bank"].append(bus)
        for phase in (1, 2, 3):
            own = f"phases=1 kvs=(7.2 2.4) kvas=(1000 1000) xhl={self.figure(2, 4)}"
            unit = own if phase == 1 else f"like={bus}_1"
            self.lines.append(f"New Transformer.{bus}_{phase} {unit} buses=({primary}.{phase} {bus}.{phase})")
        self.add_load(bus, 4.16)


def each(kind):
    """Makes each element of a class the active one in turn, disabled ones included, and gives its name."""
    for title in dss.Circuit.AllElementNames():
        if title.lower().startswith(f"{kind}."):
            dss.Circuit.SetActiveElement(title)
            yield title.split(".")[1].lower()


def bus_of(terminal=0):
    return dss.CktElement.BusNames()[terminal].split(".")[0].lower()


def stated(title, name):
    dss.Text.Command(f"? {title}.{name}")
    return dss.Text.Result()


def positive_sequence_ohms():
    admittance = np.array(dss.CktElement.YPrim()).view(complex).reshape(6, 6)
    ohms = np.linalg.inv(-admittance[:3, 3:])
    return np.trace(ohms) / 3 - (ohms.sum() - np.trace(ohms)) / 6


def voltages_pu(bus):
    dss.Circuit.SetActiveBus(bus)
    kv = KV if bus in TRUNK + BRANCHES else 4.16
    return [volts * 3**0.5 / (1e3 * kv) for volts in dss.Bus.VMagAngle()[::2]]


def run_in_opendss(path, rated):
    """What OpenDSS makes of a script, or nothing if it finds no sound solution or its closed lines form a loop."""
    dss.Text.Command(f'Redirect "{path}"')
    dss.Text.Command("Solve tolerance=1e-9 maxiterations=100")
    ends, ties, ohms = {}, set(), {}
    for name in each("line"):
        ends[name] = {bus_of(0), bus_of(1)}
        if not dss.CktElement.Enabled() or dss.CktElement.IsOpen(1, 0) or dss.CktElement.IsOpen(2, 0):
            ties.add(name)
        else:
            ohms[name] = positive_sequence_ohms()
    group = {bus: {bus} for bus in TRUNK + BRANCHES}
    for one, other in (ends[name] for name in ohms):
        if group[one] is group[other]:
            return None
        joined = group[one] | group[other]
        group.update(dict.fromkeys(joined, joined))
    live = {bus for bus in dss.Circuit.AllBusNames() if bus in group["s"] or bus not in group}
    # Far from their voltage loads are no longer of constant power, and OpenDSS does not say if its matrix is singular.
    if not dss.Solution.Converged() or not all(0.8 < pu < 1.2 for bus in live for pu in voltages_pu(bus)):
        return None
    loads, generators = defaultdict(complex), defaultdict(float)
    for name in each("load"):
        # An edit can leave a load with a power factor of 0.
        if float(stated(f"load.{name}", "pf")) == 0:
            return None
        dss.Circuit.SetActiveElement(f"load.{name}")
        if dss.CktElement.Enabled() and bus_of() in live:
            loads[bus_of()] += np.array(dss.CktElement.Powers()).view(complex).sum()
    for name in each("generator"):
        if dss.CktElement.Enabled():
            bus, kw = bus_of(), float(stated(f"generator.{name}", "kw"))
            generators[bus] += max(kw, 0.8 * float(stated(f"generator.{name}", "kva"))) if name in rated else kw
    storage = defaultdict(float)
    for name in each("pvsystem"):
        if dss.CktElement.Enabled():
            storage[bus_of(), "solar_kw"] += float(stated(f"pvsystem.{name}", "pmpp"))
    for name in each("storage"):
        if dss.CktElement.Enabled():
            bus = bus_of()
            kw, kva, kwh = (float(stated(f"storage.{name}", size)) for size in ["kwrated", "kva", "kwhrated"])
            storage[bus, "battery_kw"] += min(kw, kva)
            storage[bus, "battery_kwh"] += kwh
    supplied = {name for name in ends if ends[name] <= group["s"]}
    ohms = {name: ohms[name] for name in supplied - ties}
    for name in each("transformer"):
        if name.startswith("x") or name.endswith("_1"):
            title, units = f"transformer.{name}", 1 if name.startswith("x") else 3
            r = sum(map(float, stated(title, "%rs").strip("[], ").split(",")))
            percent = complex(r, float(stated(title, "xhl")))
            ohms[name] = percent * 10 * KV**2 / (units * float(stated(title, "kva")))
    sources = {"generators": generators, "storage": storage}
    return {"loads": loads, **sources, "open": ties, "ties": ties & supplied, "ohms": ohms}


def radial_case(seed, path):
    rng = random.Random(seed)
    while True:
        writer = Writer(rng)
        path.write_text("\n".join(writer.lines) + "\n")
        if expected := run_in_opendss(path, writer.rated):
            return expected


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_script_means_what_it_does_in_opendss(seed, tmp_path):
    path = tmp_path / "random.dss"
    expected = radial_case(seed, path)
    command = [os.environ["HOLDFAST"], "import", path, "--answer", "isolation=line", "--answer", "secondaries=keep"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert result.returncode == 0, result.stderr
    feeder = json.loads(result.stdout)["feeder"]
    buses = {bus["id"].lower(): bus for bus in feeder["buses"]}
    lines = {line["id"].lower(): line for line in feeder["lines"]}

    # An open line to a bus without supply is kept only as a part of a reserve feeder.
    assert expected["ties"] <= {name for name, line in lines.items() if line.get("normally_open")} <= expected["open"]
    assert set(expected["loads"]) | set(expected["generators"]) <= set(buses), path
    for name, bus in buses.items():
        load = complex(bus.get("p_kw", 0), bus.get("q_kvar", 0))
        assert load == pytest.approx(expected["loads"][name], rel=1e-3, abs=1e-3), f"{path}: load at {name}"
        assert bus.get("existing_kw", 0) == pytest.approx(expected["generators"][name]), f"{path}: generator at {name}"
        for key in ["solar_kw", "battery_kw", "battery_kwh"]:
            assert bus.get(key, 0) == pytest.approx(expected["storage"][name, key]), f"{path}: {key} at {name}"
    for name, ohms in expected["ohms"].items():
        found = complex(lines[name]["r_ohm"], lines[name]["x_ohm"]) * (KV / feeder["base_kv"]) ** 2
        assert found == pytest.approx(ohms, rel=0.01), f"{path}: impedance of {name}"
