"""Imports seeded random networks, and compares what Holdfast keeps with what pandapower solves.

HOLDFAST is the path of the command. HOLDFAST_PEER_SEEDS sets how many networks are tried.
"""

import json
import os
import random
import subprocess
from collections import defaultdict

import pandapower as pp
import pytest

SEEDS = range(int(os.environ.get("HOLDFAST_PEER_SEEDS", "25")))
FIRM_TYPES = ["diesel", "CHP diesel", "gas engine"]
OTHER_TYPES = ["PV", "WP", "wye", "Battery"]


class Network:
    """A radial network with ties, the kW of the generators in it that can run at will, and its solar and batteries."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.net = net = pp.create_empty_network(sn_mva=rng.choice([1, 100]))
        self.firm_kw = defaultdict(float)
        self.storage = defaultdict(dict)
        source, busbar = self.bus(110), self.bus(20)
        pp.create_ext_grid(net, source, vm_pu=rng.choice([0.99, 1.0, 1.03]))
        self.transformer(source, busbar, sn_mva=25, parallel=rng.choice([1, 1, 2]))
        primary = [busbar]
        for _ in range(rng.randint(3, 10)):
            primary.append(self.bus(20))
            self.feed(rng.choice(primary[:-1]), primary[-1])
        for _ in range(rng.randint(0, 2)):
            self.open(self.line(*rng.sample(primary, 2)))
        low = [self.bus(0.4) for _ in range(rng.randint(0, 2))]
        for bus in low:
            self.transformer(rng.choice(primary), bus, sn_mva=1, parallel=1)
        for bus in primary[1:] + low:
            self.equip(bus)
        self.add_dead_end(rng.choice(primary))

    def bus(self, kv):
        index = 3 * len(self.net.bus) + self.rng.randint(0, 2)
        return pp.create_bus(self.net, kv, name=f"b{index}", index=index)

    def line(self, *ends, parallel=1):
        rng = self.rng
        return pp.create_line_from_parameters(
            self.net,
            *rng.sample(ends, 2),
            length_km=rng.uniform(0.2, 3),
            r_ohm_per_km=rng.uniform(0.1, 0.6),
            x_ohm_per_km=rng.uniform(0.1, 0.4),
            c_nf_per_km=0,
            max_i_ka=0.4,
            parallel=parallel,
            name=f"l{len(self.net.line)}",
        )

    def ends(self, line):
        return list(self.net.line.loc[line, ["from_bus", "to_bus"]])

    def feed(self, parent, bus):
        if self.rng.random() < 0.15:
            pp.create_switch(self.net, parent, bus, "b")
            return
        line = self.line(parent, bus, parallel=self.rng.choice([1, 1, 1, 2]))
        for end in self.rng.sample(self.ends(line), self.rng.randint(0, 2)):
            pp.create_switch(self.net, end, line, "l")

    def open(self, line):
        states = self.rng.choice([[], [False], [False, True], [False, False]])
        self.net.line.loc[line, "in_service"] = bool(states)
        for end, closed in zip(self.rng.sample(self.ends(line), 2), states, strict=False):
            pp.create_switch(self.net, end, line, "l", closed=closed)

    def transformer(self, high, low, sn_mva, parallel):
        rng, kv = self.rng, self.net.bus.vn_kv
        pp.create_transformer_from_parameters(
            self.net,
            high,
            low,
            sn_mva=sn_mva,
            vn_hv_kv=kv[high],
            vn_lv_kv=kv[low] * rng.choice([1, 1, 1.025]),
            vkr_percent=0.8,
            vk_percent=6,
            pfe_kw=0,
            i0_percent=0,
            tap_side=rng.choice(["hv", "lv"]),
            tap_neutral=0,
            tap_min=-2,
            tap_max=2,
            tap_pos=rng.randint(-1, 1),
            tap_step_percent=1.5,
            tap_changer_type="Ratio",
            parallel=parallel,
        )

    def equip(self, bus):
        rng, net = self.rng, self.net

        def state():
            return {"in_service": rng.random() < 0.8, "scaling": rng.choice([1, 1, 0.6, 0])}

        def mw():
            return rng.uniform(0.01, 0.15)

        for _ in range(rng.randint(0, 2)):
            pp.create_load(net, bus, mw(), rng.uniform(-0.02, 0.05), **state())
        kind = rng.choice(["motor", "phases", "ward", "shunt", "storage", "firm", "other", "condenser", None])
        if kind == "motor":
            pp.create_motor(net, bus, mw(), 0.85, efficiency_percent=92, loading_percent=70, **state())
        elif kind == "phases":
            pp.create_asymmetric_load(net, bus, mw(), 0, mw(), q_a_mvar=0.01, **state())
        elif kind == "ward":
            pp.create_ward(net, bus, mw(), 0.01, 0, 0)
        elif kind == "shunt":
            pp.create_shunt(net, bus, -mw(), step=rng.randint(0, 2), max_step=2)
        elif kind == "storage":
            rating, energy = mw(), mw()
            pp.create_storage(net, bus, 0, energy, sn_mva=mw(), min_p_mw=-rating, max_p_mw=mw(), controllable=True)
            self.storage[f"b{bus}"] = {"battery_kw": 1e3 * rating, "battery_kwh": 1e3 * energy}
        elif kind == "other":
            rating, label = mw(), rng.choice(OTHER_TYPES)
            pp.create_sgen(net, bus, 0, sn_mva=rating, type=label)
            kept = {"PV": {"solar_kw": 1e3}, "Battery": {"battery_kw": 1e3, "battery_kwh": 2e3}}.get(label, {})
            self.storage[f"b{bus}"] = {key: rating * scale for key, scale in kept.items()}
        elif kind == "condenser":
            pp.create_sgen(net, bus, 0, sn_mva=mw(), min_p_mw=0, max_p_mw=0, controllable=True)
        elif kind == "firm":
            rating, now = mw(), state()
            size = {rng.choice(["sn_mva", "max_p_mw"]): rating}
            pp.create_sgen(net, bus, 0, type=rng.choice(FIRM_TYPES), **size, **now)
            self.firm_kw[f"b{bus}"] += 1e3 * rating * now["in_service"]

    def add_dead_end(self, parent):
        """A load that has no supply, for one reason or another."""
        bus = self.bus(20)
        line = self.line(parent, bus)
        pp.create_load(self.net, bus, 1e-4)
        pp.create_load(self.net, parent, 0.05)
        if self.rng.random() < 0.5:
            self.open(line)
        else:
            self.net.bus.loc[bus, "in_service"] = False


def solved_kva(net):
    """What each bus that has supply draws, by its name."""
    drawn = defaultdict(complex)
    for table in ["load", "motor", "asymmetric_load", "ward"]:
        for index, bus in net[table].bus.items():
            result = net[f"res_{table}"].loc[index].fillna(0)
            if net.res_bus.vm_pu[bus] > 0:
                drawn[f"b{bus}"] += 1e3 * complex(result.p_mw, result.q_mvar)
    return drawn


def voltage_ranges(scenario):
    """The least and the most voltage that each bus can have at full load, with linear drops along the lines."""
    feeder, source_pu = scenario["feeder"], scenario["voltage"]["substation_pu"]
    buses = {bus["id"]: bus for bus in feeder["buses"]}
    closed = [line for line in feeder["lines"] if not line.get("normally_open")]

    def beyond(bus, feeding):
        for line in closed:
            if line is not feeding and bus in (line["from"], line["to"]):
                yield line, line["to"] if line["from"] == bus else line["from"]

    def flow(bus, feeding):
        own = buses[bus]
        kva = complex(own.get("p_kw", 0), own.get("q_kvar", 0) - own.get("capacitor_kvar", 0))
        return kva + sum(flow(far, line) for line, far in beyond(bus, feeding))

    def spread(bus, feeding, least, most):
        yield bus, (least, most)
        for line, far in beyond(bus, feeding):
            kva, sign = flow(far, line), 1 if line["from"] == bus else -1
            drop = (line["r_ohm"] * kva.real + line["x_ohm"] * kva.imag) / (1e3 * feeder["base_kv"] ** 2 * source_pu)
            down, up = sorted(sign * line.get(key, 0) for key in ["boost_min_pu", "boost_max_pu"])
            # A tap is a ratio, so what it adds grows with the voltage that reaches it.
            yield from spread(far, line, least * (1 + down) - drop, most * (1 + up) - drop)

    source = next(name for name, bus in buses.items() if bus.get("substation"))
    return dict(spread(source, None, source_pu, source_pu))


@pytest.mark.parametrize("seed", SEEDS)
def test_an_import_agrees_with_pandapower(seed, tmp_path):
    network, path = Network(seed), tmp_path / "network.json"
    net = network.net
    pp.to_json(net, str(path))
    pp.runpp(net, numba=False)
    done = subprocess.run([os.environ["HOLDFAST"], "import", path], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    scenario = json.loads(done.stdout)
    buses = {bus["id"]: bus for bus in scenario["feeder"]["buses"]}
    lines = {line["id"]: line for line in scenario["feeder"]["lines"]}

    supplied = {f"b{bus}": pu for bus, pu in net.res_bus.vm_pu.dropna().items()}
    assert {name for name in buses if name.startswith("b")} == set(supplied)
    drawn, ranges = solved_kva(net), voltage_ranges(scenario)
    for name, bus in buses.items():
        assert complex(bus.get("p_kw", 0), bus.get("q_kvar", 0)) == pytest.approx(drawn[name], abs=1e-6), name
        assert bus.get("existing_kw", 0) == pytest.approx(network.firm_kw[name], abs=1e-5), name
        storage = {key: bus[key] for key in ["solar_kw", "battery_kw", "battery_kwh"] if key in bus}
        assert storage == pytest.approx(network.storage[name], abs=1e-5), name
    for name, pu in supplied.items():
        assert ranges[name][0] - 0.004 <= pu <= ranges[name][1] + 0.004, name

    # A switch at one end of a line becomes a line of its own. Of parallel circuits only the first stays closed.
    opened = set(net.switch.element[(net.switch.et == "l") & ~net.switch.closed])
    for index, line in net.line.iterrows():
        if {f"b{line.from_bus}", f"b{line.to_bus}"} <= set(supplied):
            parts = [lines[line["name"]], lines.get(f"{line['name']} switch", {})]
            is_open = any(part.get("normally_open") for part in parts)
            assert is_open == (index in opened or not line.in_service), line["name"]
