//! What becomes of switches, regulators, capacitors, generators and conductors.

use super::*;
use crate::scenario::Isolation;

fn switchable(read: &Imported) -> Vec<&str> {
    let closed = read.scenario.feeder.lines.iter().filter(|line| !line.normally_open);
    closed.filter(|line| line.switchable).map(|line| line.id.as_str()).collect()
}

#[test]
fn marked_switches_and_devices_make_zones() {
    let read = imported(&then("Line.2-4.switch=yes\nNew Recloser.r MonitoredObj=Line.2-3 MonitoredTerm=1"));
    assert_eq!((read.scenario.event.isolation, switchable(&read)), (Isolation::Zone, vec!["2-4", "r"]));
    assert_eq!(imported(&then("")).scenario.event.isolation, Isolation::Line);
}

#[test]
fn switches_stay_when_a_script_unmarks_them_all() {
    let both = "Line.2-4.switch=yes\nLine.2-3.switch=yes\n";
    assert_eq!(switchable(&imported(&then(&format!("{both}Line.2-3.switch=no")))), ["2-4"]);
    assert_eq!(switchable(&imported(&then(&format!("{both}BatchEdit Line..* switch=no")))), ["2-3", "2-4"]);
}

#[test]
fn a_short_line_named_as_a_switch_is_one_on_request() {
    let files = then("New Line.Sw1 5 6 r1=1e-3 x1=0 r0=1e-3 x0=0\nNew Line.to_switchyard 6 7 r1=1 x1=1");
    assert_eq!(imported(&files).scenario.event.isolation, Isolation::Line);
    assert_eq!(switchable(&answered(&files, &[("named_switches", "switch")]).unwrap()), ["Sw1"]);
}

#[test]
fn a_regulator_has_its_range_and_a_fixed_tap_its_step() {
    let boosts = |more: &str| {
        let read = imported(&then(&format!("New Transformer.t buses=[5 r] kvs=[11 11] kvas=[900 900] {more}")));
        [read.line("5", "r").boost_min_pu, read.line("5", "r").boost_max_pu]
    };
    assert_close(boosts(""), [0.0, 0.0]);
    assert_close(boosts("taps=[1 1.025]"), [0.0, 0.025]);
    assert_close(boosts("kvs=[11 10.45]\nSet VoltageBases=[11]"), [-0.05, 0.0]);
    assert_close(boosts("wdg=2 maxtap=1.05\nNew RegControl.c transformer=t winding=2"), [-0.1, 0.05]);
    assert_close(boosts("\nNew RegControl.c transformer=t winding=2 enabled=no"), [0.0, 0.0]);
}

#[test]
fn an_open_delta_regulator_and_its_jumper_are_one_three_phase_line() {
    let read = imported(&then(
        "New Transformer.ab phases=1 buses=[5.1.2 r.1.2] conns='delta delta' kvs='11 11' kvas='500 500' xhl=1
         New Transformer.cb like=ab buses=[5.3.2 r.3.2]
         New RegControl.ab transformer=ab winding=2
         New RegControl.cb like=ab transformer=cb
         New Line.common phases=1 bus1=5.2 bus2=r.2 r1=1e-3 x1=0",
    ));
    let line = read.line("5", "r");
    assert_close([line.limit_kva.unwrap(), line.boost_max_pu], [500.0 * 3_f64.sqrt(), 0.1]);
    assert!(read.bus("r").candidate && read.scenario.feeder.lines.len() == 6);
}

#[test]
fn a_capacitor_gives_all_its_steps_at_the_voltage_of_its_bus() {
    let kvar = |size: &str| imported(&then(&format!("New Capacitor.c {size}"))).bus("4").capacitor_kvar;
    assert_close([kvar("bus1=4 kv=11 numsteps=2 kvar=[100 200] states=[1 0]")], [300.0]);
    assert_close([kvar("bus1=4 kv=11.5 kvar=400")], [400.0]);
    assert_close([kvar("bus1=4 kv=22 kvar=400")], [100.0]);
    assert_close([kvar("bus1=4.2 phases=1 kv=(11 3 sqrt /) kvar=50")], [50.0]);
    assert_close([kvar("bus1=4 kv=11 kvar=400 enabled=no")], [0.0]);
}

#[test]
fn a_generator_is_as_large_as_its_rating() {
    let cases = [
        ("g kw=200", 200.0),
        ("g kw=200\nGenerator.g.kw=0", 200.0),
        ("g kva=250 kw=50 pf=0.95", 200.0),
        ("g kva=250 kw=240", 240.0),
        ("g kva=250 kw=0 kvar=100", 0.0),
        ("g kva=25 kw=-18", 0.0),
        ("g kw=200 enabled=no", 0.0),
        ("WindTurb-1 kw=200", 0.0),
    ];
    for (generator, kw) in cases {
        let read = imported(&then(&format!("New Generator.{}", generator.replacen(' ', " bus1=4 ", 1))));
        assert_eq!(read.bus("4").existing_kw, kw, "{generator}");
    }
}

#[test]
fn a_second_source_keeps_its_higher_voltage() {
    let read = imported(&then("New Vsource.east bus1=e basekv=11 pu=1.04\nNew Line.ef e f"));
    assert_close([read.scenario.voltage.substation_pu, read.line("e", "f").boost_max_pu], [1.0, 0.04]);
}

#[test]
fn a_neutral_is_reduced_out_by_kron_or_by_its_node() {
    let code = "New LineCode.c nphases=2 rmatrix=[3 | 1 2] xmatrix=[0 | 0 0]";
    for line in ["kron=yes\nNew Line.n 5.1 n.1 c", "\nNew Line.n 5.1.0 n.1.0 c", "\nNew Line.n 5.1.4 n.1.4 c"] {
        assert_close([imported(&then(&format!("{code} {line}"))).line("5", "n").r_ohm], [3.0 * (3.0 - 0.5)]);
    }
}

#[test]
fn a_geometry_gives_the_reactance_of_its_spacing() {
    let read = imported(&then(
        "Set EarthModel=Carson
         New WireData.w rac=0.2 runits=km gmrac=1 gmrunits=cm
         New LineSpacing.triangle nconds=3 nphases=3 x=[0 1 0.5] h=[10 10 (10 0.75 sqrt +)] units=m
         New Line.g 5 g spacing=triangle wires=[w w w] length=1 units=km",
    ));
    let per_km = 60.0 * 4e-4 * std::f64::consts::PI * 100_f64.ln();
    assert_close([read.line("5", "g").r_ohm, read.line("5", "g").x_ohm], [0.2, per_km]);
}

#[test]
fn a_switch_to_a_stub_named_as_open_is_pointed_out() {
    imported(&then("New Line.s7 4 3_OPEN switch=yes")).assert_notes("open it: s7 to 3_OPEN");
}

#[test]
fn an_inverter_or_a_solar_shape_is_not_firm_unless_named_as_an_engine() {
    let script = "New Generator.a bus1=4 kw=1 model=7\nNew Loadshape.PVcurve npts=2 mult=[0 1]\n\
                  New Generator.b bus1=4 kw=2 daily=PVcurve\nNew Generator.LNGengine bus1=4 kw=4 model=7\n\
                  New Generator.c bus1=4.1 phases=1 kw=8";
    let read = imported(&then(script));
    assert_eq!(read.supply("4"), [12.0, 2.0, 0.0, 0.0]);
    for part in ["existing_kw: a.", "fuel: Generator.b.", "LNGengine (4 kW)", "count as three-phase: c."] {
        read.assert_notes(part);
    }
}

#[test]
fn a_further_source_is_named_and_is_no_substation_if_it_is_wind() {
    let source = |name: &str| {
        imported(&then(&format!("New Line.l 5 6 r1=1 x1=1 enabled=no\nNew Vsource.{name} bus1=6 basekv=11")))
    };
    source("east").assert_notes("stands for a generator: Vsource.east");
    assert_eq!(source("WindGen").scenario.feeder.buses.iter().filter(|bus| bus.substation).count(), 1);
}

#[test]
fn solar_and_storage_are_kept_at_their_ratings_and_counted_once() {
    let cases = [
        ("PVSystem.p pmpp=110 kva=100 irradiance=0.2", [110.0, 0.0, 0.0], "above 0.90 overstates"),
        ("PVSystem.p kva=12", [12.0, 0.0, 0.0], "no sun"),
        ("PVSystem.p kv=11", [500.0, 0.0, 0.0], "OpenDSS's default: PVSystem.p"),
        (
            "PVSystem.p pmpp=10\nNew PVSystem.q like=p bus1=4\nBatchEdit PVSystem..* pmpp=7",
            [14.0, 0.0, 0.0],
            "14 kW at 4",
        ),
        ("PVSystem.p pmpp=10\nDisable PVSystem.p", [0.0; 3], "Disabled or open: PVSystem.p"),
        ("PVSystem.p pmpp=10\nOpen PVSystem.p 1", [0.0; 3], "Disabled or open: PVSystem.p"),
        ("Storage.b kwrated=100 kwhrated=400 kw=-30 %stored=10", [0.0, 100.0, 400.0], "start full"),
        ("Storage.b kva=50 kwrated=100 kwhrated=400", [0.0, 50.0, 400.0], "50 kW and 400 kWh at 4"),
        ("Storage.b kwhrated=400", [0.0, 25.0, 400.0], "OpenDSS's default: Storage.b"),
        ("Storage.b kwrated=0 kwhrated=400", [0.0; 3], "size of 0"),
        ("Generator.RoofPV kw=70 kva=80", [70.0, 0.0, 0.0], "Generator.RoofPV"),
        ("Generator.RoofPV kv=11", [0.0; 3], "of no size: RoofPV"),
        ("Generator.BESS1 kw=-20 kva=80", [0.0, 80.0, 160.0], "last 2 h"),
        ("Load.PV7 kw=-30", [30.0, 0.0, 0.0], "Load.PV7"),
    ];
    for (unit, [solar_kw, battery_kw, battery_kwh], note) in cases {
        let read = imported(&then(&format!("New {}", unit.replacen(' ', " bus1=4 ", 1))));
        assert_eq!((read.supply("4"), read.bus("4").p_kw), ([0.0, solar_kw, battery_kw, battery_kwh], 80.5), "{unit}");
        read.assert_notes(note);
    }
}

#[test]
fn an_open_switch_is_closed_for_a_battery_and_not_for_solar() {
    let behind = |unit: &str| imported(&then(&format!("New Line.l 5 6 switch=yes\nOpen Line.l 1\nNew {unit} bus1=6")));
    assert_eq!(behind("Storage.b").bus("6").battery_kw, 25.0);
    behind("PVSystem.p").assert_notes("no supply in the normal state are left out, at: 6");
}
