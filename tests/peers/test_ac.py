"""Replays restorations in pandapower, from their set points alone.

HOLDFAST is the path of the command. HOLDFAST_PEER_SEEDS sets how many attacks are tried on each scenario.
"""

import collections
import functools
import json
import math
import os
import random
import subprocess
from pathlib import Path

import pandapower as pp
import pytest

SEEDS = range(int(os.environ.get("HOLDFAST_PEER_SEEDS", "2")))
REFERENCES = Path(__file__).parents[1] / "data" / "reference"
SCENARIOS = ["ieee33-case1-k2", "ieee33-case3-k2", "small-3", "voltage-1", "voltage-4", "zones-2"]
SCENARIOS += ["storage-1", "storage-3", "storage-7"]


def holdfast(*words):
    return json.loads(
        subprocess.run([os.environ["HOLDFAST"], *words, "--json"], capture_output=True, check=True).stdout
    )


@functools.cache
def planned(name, *flags):
    return holdfast("plan", str(REFERENCES / name / "scenario.json"), *flags)


def generator_kw(restoration, bus):
    return sum(
        unit["kw"] for unit in restoration["generators"] + restoration["existing_generators"] if unit["bus"] == bus
    )


def slack_is_battery(restoration, bus):
    return any(unit["bus"] == bus and unit.get("battery") for unit in restoration["ac"]["periods"][0]["generators"])


def battery(scenario, restoration, bus, key):
    """Its kW or its kWh, new and existing together."""
    existing = sum(own.get(f"battery_{key}", 0) for own in scenario["feeder"]["buses"] if own["id"] == bus)
    return existing + sum(unit[key] for unit in restoration["batteries"] if unit["bus"] == bus)


def network(scenario, restoration, period):
    """The live areas in one period. A regulator is a transformer of next to no impedance behind its line."""
    kv, state, check = (
        scenario["feeder"]["base_kv"],
        restoration["periods"][period],
        restoration["ac"]["periods"][period],
    )
    net, at, start = pp.create_empty_network(), {}, []
    slacks = [area["slack_bus"] for area in check["areas"]]
    for bus in state["buses"]:
        if bus["voltage_pu"] is not None:
            index = at[bus["id"]] = pp.create_bus(net, kv, name=bus["id"])
            start.append(bus["voltage_pu"])
            kw = bus["served_kw"] + bus.get("charge_kw", 0) - bus.get("solar_kw", 0)
            pp.create_load(net, index, kw / 1e3, (bus["served_kvar"] - bus.get("capacitor_kvar", 0)) / 1e3)
            outputs = [
                (bus["generation_kw"], bus["generation_kvar"]),
                (bus.get("discharge_kw", 0), bus.get("battery_kvar", 0)),
            ]
            if bus["id"] in slacks:
                pp.create_ext_grid(net, index, vm_pu=bus["voltage_pu"], name=bus["id"])
                del outputs[1 if slack_is_battery(restoration, bus["id"]) else 0]
            for kw, kvar in outputs:
                pp.create_sgen(net, index, kw / 1e3, kvar / 1e3)
    ratios = {line["id"]: line.get("ratio") for line in check["lines"]}
    waiting, reached = [line for line in scenario["feeder"]["lines"] if line["id"] in ratios], set(slacks)
    while waiting:
        line = next(line for line in waiting if {line["from"], line["to"]} & reached)
        near, far = (line["from"], line["to"]) if line["from"] in reached else (line["to"], line["from"])
        waiting.remove(line)
        reached.add(far)
        end = at[far]
        if ratio := ratios[line["id"]]:
            end = pp.create_bus(net, kv)
            start.append(start[at[far]] / ratio)
            pp.create_transformer_from_parameters(net, end, at[far], 1e3, kv, kv * ratio, 0, 1e-3, 0, 0)
        pp.create_line_from_parameters(net, at[near], end, 1, line["r_ohm"], line["x_ohm"], 0, 1, name=line["id"])
    # Newton's method finds no way from a flat start across so stiff a transformer.
    pp.runpp(net, init_vm_pu=start, init_va_degree="dc", numba=False, tolerance_mva=1e-6, max_iteration=50)
    return net, at


def assert_limits_kept(scenario, restoration, net, at, state, drawn):
    """`drawn` has the kWh that each slack has taken from its tank or its battery before this period."""
    band, offer = scenario["voltage"], scenario["generators"]
    voltages = net.res_bus.vm_pu[list(at.values())]
    assert band["min_pu"] - 1e-6 <= voltages.min() and voltages.max() <= band["max_pu"] + 1e-6
    limits = {line["id"]: line.get("limit_kva", math.inf) for line in scenario["feeder"]["lines"]}
    for name, flow in zip(net.line.name, net.res_line.itertuples(), strict=True):
        mva = max(math.hypot(flow.p_from_mw, flow.q_from_mvar), math.hypot(flow.p_to_mw, flow.q_to_mvar))
        assert 1e3 * mva <= limits[name] + 0.01
    substations = {bus["id"] for bus in scenario["feeder"]["buses"] if bus.get("substation")}
    for name, output in zip(net.ext_grid.name, net.res_ext_grid.itertuples(), strict=True):
        if name not in substations:
            kw = generator_kw(restoration, name)
            most_kwh, charged_kw = kw * offer.get("fuel_hours", math.inf), 0
            if slack_is_battery(restoration, name):
                terms, kw = scenario["batteries"], battery(scenario, restoration, name, "kw")
                most_kwh = terms["initial_charge"] * battery(scenario, restoration, name, "kwh")
                charged_kw = terms["round_trip"] * next(
                    b.get("charge_kw", 0) for b in state["buses"] if b["id"] == name
                )
            drawn[name] += state["hours"] * (1e3 * output.p_mw - charged_kw)
            assert drawn[name] <= most_kwh + 0.1
            assert 1e3 * output.p_mw <= kw + 0.01
            assert 1e3 * output.q_mvar <= kw * math.tan(math.acos(offer["power_factor"])) + 0.01


@pytest.mark.parametrize("flags", [(), ("--ac",)])
@pytest.mark.parametrize("name", SCENARIOS)
def test_restorations_agree_with_pandapower(name, flags):
    path, plan = REFERENCES / name / "scenario.json", planned(name, *flags)
    scenario, restorations = json.loads(path.read_text()), [plan["restoration"]]
    lines = [line["id"] for line in scenario["feeder"]["lines"] if line.get("attackable", True)]
    lines = [line for line in lines if line not in plan["hardened_lines"]]
    bought = [f"--generator={unit['bus']}={unit['kw']}" for unit in plan["generators"]]
    bought += [f"--battery={unit['bus']}={unit['kw']}:{unit['kwh']}" for unit in plan["batteries"]]
    bought += [f"--solar={unit['bus']}={unit['kw']}" for unit in plan["solar"]]
    for seed in SEEDS:
        outages = random.Random(seed).sample(lines, min(len(lines), scenario["event"]["max_outages"]))
        restorations.append(holdfast("restore", str(path), *flags, *bought, *(f"--outage={line}" for line in outages)))
    for restoration in restorations:
        assert restoration["event_cost"] <= 1.001 * plan["event_cost"] + 0.01
        drawn = collections.Counter()
        for period, check in enumerate(restoration["ac"]["periods"]):
            net, at = network(scenario, restoration, period)
            for bus in check["buses"]:
                assert net.res_bus.vm_pu[at[bus["id"]]] == pytest.approx(bus["voltage_pu"], abs=1e-6)
            assert 1e3 * net.res_line.pl_mw.sum() == pytest.approx(check["loss_kw"], abs=0.01)
            if flags:
                assert_limits_kept(scenario, restoration, net, at, restoration["periods"][period], drawn)
