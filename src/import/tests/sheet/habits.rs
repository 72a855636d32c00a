//! What people put in tables besides the data, and formats that are no tables at all.

use super::{PRINTED, table};
use crate::import::tests::{
    answered, assert_close, assert_refused, file, fixture, imported, open_questions, text, zipped,
};
use crate::import::{MAX_BYTES, SheetFormat, SourceFile, archive, export};
use crate::scenario::Isolation;

#[test]
fn totals_are_not_buses_or_lines() {
    for total in
        ["Total,,,4.36,2.505,1830.5,470", ",,Total load,4.36,2.505,1830.5,470", ",,,,,1830.5,470", "Σ,-,-,,,1831,470"]
    {
        imported(&table(&format!("{PRINTED}{total}"))).assert_network();
    }
    assert_refused(&table(&format!("{PRINTED}6,,,1,1,20,10")), &["row 9", "a bus is needed"]);
    let unnamed = "from,to,r_ohm,x_ohm,p_kw\n1,2,1,1,50\n2,3,1,1,50\n,4,1,1,100";
    assert_refused(&table(unnamed), &["row 4", "a bus is needed"]);
    let named = imported(&table("from,to,r_ohm,x_ohm,p_kw\nGrid,Max Street,1,1,50\nMax Street,Total Depot,1,1,50"));
    assert_eq!(named.bus("Total Depot").p_kw, 50.0);
}

#[test]
fn a_ditto_mark_repeats_the_cell_above() {
    for ditto in ["\"", "\"\"\"\"", "〃", "''", "-do-"] {
        let rows = "from,to,r_ohm,x_ohm,p_kw,wire\n1,2,0.3,0.4,100,ACSR\n2,3,D,D,50,D\nD,4,0.5,D,D,D\n";
        let read = imported(&table(&rows.replace('D', ditto)));
        assert_close([read.line("2", "3").r_ohm, read.line("2", "4").x_ohm, read.bus("4").p_kw], [0.3, 0.4, 50.0]);
    }
    let inches = "from,to,r_ohm,x_ohm,p_kw,duct\n1,2,0.3,0.4,100,\"4\n2,3,0.3,0.4,50,6\"\n";
    assert_refused(&table(inches), &["row 2", "quotation mark"]);
}

#[test]
fn a_percentage_is_the_same_under_any_heading() {
    for (r, critical) in [("R (%)", "Critical (%)"), ("R (pu)", "Critical"), ("R", "critical_share")] {
        let rows = format!("Base 10 MVA, 20 kV\nfrom,to,{r},x_ohm,p_kw,{critical}\na,b,2%,1,100,50%");
        let read = imported(&table(&rows));
        assert_close([read.line("a", "b").r_ohm, read.bus("b").critical_share], [0.8, 0.5]);
    }
}

#[test]
fn ends_with_a_number_and_a_name_go_by_what_the_bus_table_has() {
    let lines = file("lines.csv", "From No,From Name,To No,To Name,r_ohm,x_ohm\n1,Sub,2,Mill,1,1");
    for (heading, id) in [("Bus", "2"), ("Name", "Mill")] {
        let buses = file("buses.csv", &format!("{heading},p_kw\n{id},40"));
        assert_eq!(imported(&[lines.clone(), buses]).bus(id).p_kw, 40.0);
    }
}

#[test]
fn a_copy_of_the_line_table_is_no_second_circuit() {
    let files = [fixture("buses.csv"), fixture("lines.csv"), file("old.csv", &text("lines.csv").replace("1.21", "9"))];
    let read = imported(&files);
    read.assert_harbour();
    read.assert_notes("left out: old.csv");
    assert_eq!(answered(&files, &[("lines", "old.csv")]).unwrap().line("2", "3").r_ohm, 9.0);
}

#[test]
fn a_hidden_sheet_is_read_only_if_nothing_visible_replaces_it() {
    let workbook = |stem: &str, r_ohm: f64, hidden: &str| {
        let mut feeder = export::template();
        feeder.lines[0].r_ohm = r_ohm;
        let mut parts = archive::unpack(&export::write(&feeder, stem, SheetFormat::Xlsx), &mut { MAX_BYTES }).unwrap();
        for part in &mut parts {
            part.bytes = String::from_utf8_lossy(&part.bytes).replace(" sheetId", &format!("{hidden} sheetId")).into();
        }
        SourceFile { path: format!("{stem}.xlsx"), ..zipped(&parts) }
    };
    let old = workbook("old", 9.0, " state=\"hidden\"");
    let read = imported(&[old.clone(), workbook("new", 0.4, "")]);
    assert_eq!(read.scenario.feeder, export::template());
    read.assert_notes("Hidden sheets: old.xlsx, sheet Buses");
    assert_eq!(imported(&[old]).scenario.feeder.lines[0].r_ohm, 9.0);
}

#[test]
fn an_export_keeps_how_the_feeder_is_operated() {
    let mut feeder = export::template();
    feeder.buses[1].lumped = ["-a", "b, \"c\"", "7"].map(String::from).into();
    feeder.buses[2].lumped = vec!["ditto".into()];
    for switched in 0..=4 {
        feeder.lines[..4].iter_mut().zip(0..).for_each(|(line, at)| line.switchable = at < switched);
        for isolation in [Isolation::Line, Isolation::Zone] {
            for format in [SheetFormat::Csv, SheetFormat::Xlsx] {
                let read =
                    imported(&[export::write_with(&feeder, Some(isolation), "feeder", format).unwrap()]).scenario;
                assert_eq!((&read.feeder, read.event.isolation), (&feeder, isolation));
            }
        }
    }
}

#[test]
fn a_workbook_loses_no_names() {
    let mut feeder = export::template();
    feeder.buses[1].lumped = vec!["_x0041_".into(), "a & <b>".into()];
    assert_eq!(imported(&[export::write(&feeder, "feeder", SheetFormat::Xlsx)]).scenario.feeder, feeder);
    feeder.buses[1].lumped = (0..4000).map(|at| format!("service {at}")).collect();
    let refusal = export::write_with(&feeder, None, "feeder", SheetFormat::Xlsx).unwrap_err();
    assert!(refusal.contains("bus Shops") && refusal.contains("CSV"), "{refusal}");
}

#[test]
fn an_export_from_before_zones_keeps_line_isolation() {
    let files = table(
        "id,substation,p_kw,q_kvar,critical_share,candidate,existing_kw,x,y,base_kv\n\
         a,yes,0,0,0,yes,0,,,11\nb,no,50,20,1,no,0,,,11\nc,no,60,20,0,yes,0,,,11\n\n\
         id,from,to,r_ohm,x_ohm,normally_open,switchable,attackable,limit_kva,hardening_cost,build_cost\n\
         1,a,b,0.4,0.2,no,yes,yes,,,\n2,b,c,0.4,0.2,no,no,yes,900,,\n",
    );
    let read = imported(&files);
    assert_eq!(read.scenario.event.isolation, Isolation::Line);
    assert!(!read.bus("b").candidate && !read.line("b", "c").switchable);
    assert_eq!(answered(&files, &[("isolation", "zone")]).unwrap().scenario.event.isolation, Isolation::Zone);
}

#[test]
fn a_format_that_is_not_read_is_named_with_a_way_to_convert_it() {
    let samples = [
        ("feeder.glm", "", ["GridLAB-D", "DiTTo"]),
        ("Pasted feeder", "module powerflow;\nobject node { name a; }", ["GridLAB-D", "DiTTo"]),
        ("network.txt", "[SECTION]\nFORMAT_SECTION=SectionID,FromNodeID,ToNodeID,Phase\ns1,1,2,ABC", ["CYME", "DiTTo"]),
        ("EQ.xml", "<rdf:RDF xmlns:cim=\"x\"><cim:ACLineSegment/></rdf:RDF>", ["CIM", "from_cim"]),
        ("case.txt", "0, 100.0\n\n\n1,'A',11.0,3\n0 / END OF BUS DATA", ["PSS/E", "psse2mpc"]),
        ("model.mdb", "\0\u{1}", ["Synergi", "DiTTo"]),
        ("grid.pfd", "\0\u{1}", ["PowerFactory", "to_json"]),
        ("grid.sin", "", ["Sincal", "tables"]),
        ("grid.wm", "", ["WindMil", "tables"]),
        ("grid.pwb", "", ["PowerWorld", ".raw"]),
    ];
    for (name, text, parts) in samples {
        assert_refused(&[file("readme.txt", "Our feeder"), file(name, text)], &[name, parts[0], parts[1]]);
    }
    imported(&[fixture("buses.csv"), fixture("lines.csv"), file("feeder.raw", "")]).assert_harbour();
}

/// A bus table for three buses in a row.
fn with_lines(buses: &str) -> [SourceFile; 2] {
    [file("buses.csv", buses), file("lines.csv", "from,to,r_ohm,x_ohm\n1,2,0.1,0.1\n2,3,0.1,0.1")]
}

#[test]
fn a_fuel_or_a_type_tells_which_generators_are_firm() {
    for (heading, first, kw) in
        [("Fuel", "Diesel", [70.0, 0.0]), ("Type", "Wind", [0.0; 2]), ("Type", "PQ", [70.0, 80.0])]
    {
        let read = imported(&with_lines(&format!("bus,p_kw,existing_kw,{heading}\n2,10,70,{first}\n3,10,80,PV")));
        assert_eq!(["2", "3"].map(|id| read.bus(id).existing_kw), kw);
    }
}

#[test]
fn a_column_of_switches_makes_zones() {
    for (heading, [head, plain, tie]) in
        [("Switch", ["yes", "NO", "open"]), ("Switch", ["CB", "", "N.O."]), ("Type", ["Fuse", "Cable", "tie"])]
    {
        let rows = format!("from,to,r_ohm,x_ohm,p_kw,{heading}\n1,2,1,1,5,{head}\n2,3,1,1,5,{plain}\n1,3,1,1,,{tie}");
        let scenario = imported(&table(&rows)).scenario;
        let states: Vec<_> = scenario.feeder.lines.iter().map(|line| (line.switchable, line.normally_open)).collect();
        assert_eq!(states, [(true, false), (false, false), (true, true)], "{rows}");
        assert_eq!(scenario.event.isolation, Isolation::Zone);
    }
}

#[test]
fn the_loads_of_three_phases_are_summed() {
    for headings in [
        "Ph-1 kW,Ph-2 kW,Ph-3 kW,Ph-1 kVAr,Ph-2 kVAr,Ph-3 kVAr",
        "Pa (kW),Pb (kW),Pc (kW),Qa,Qb,Qc",
        "kW A,kW B,kW C,kvar_L1,kvar_L2,kvar_L3",
    ] {
        let read = imported(&with_lines(&format!("bus,{headings}\n2,10,20,40,1,2,4\n3,,5,-,,1,")));
        assert_close([read.bus("2").p_kw, read.bus("2").q_kvar, read.bus("3").p_kw], [70.0, 7.0, 5.0]);
    }
}

#[test]
fn customers_on_one_bus_are_summed_and_hours_are_not() {
    let read = imported(&with_lines("bus,customer,p_kw,critical\n2,Clinic,30,yes\n3,Mill,5,\n2,Shop,10,"));
    assert_close([read.bus("2").p_kw, read.bus("2").critical_share], [40.0, 0.75]);
    read.assert_notes("several rows");
    assert_refused(&with_lines("bus,hour,p_kw\n2,1,30\n2,2,10"), &["listed twice"]);
    assert_refused(&with_lines("bus,p_kw\n2,30\n2,30"), &["listed twice"]);
}

#[test]
fn a_cell_may_carry_its_unit() {
    let read = imported(&with_lines("bus,P,Q (Mvar)\n2,100 kW,50kvar\n3,0.2 MW,0.01"));
    assert_close([read.bus("2").p_kw, read.bus("2").q_kvar, read.bus("3").p_kw], [100.0, 50.0, 200.0]);
    assert_refused(&with_lines("bus,p_kw\n2,100 kW\n3,5 A"), &["row 3"]);
}

#[test]
fn a_cost_may_be_in_any_common_currency() {
    for (unit, cost) in [("", "€40000"), ("(EUR)", "40 000 €"), ("(k€)", "40"), ("($)", "$40000"), ("", "CHF 40'000.-")]
    {
        let read = imported(&table(&format!("from,to,r_ohm,x_ohm,p_kw,Hardening cost {unit}\na,b,1,1,100,{cost}")));
        assert_eq!(read.line("a", "b").hardening_cost, Some(40_000.0), "{unit} {cost}");
    }
}

#[test]
fn solar_and_batteries_may_be_headed_in_many_ways() {
    for (headings, cells) in [
        ("solar_kw,max_new_solar_kw,battery_kw,battery_kwh", "30,80,50,200"),
        ("PV (MW),Solar potential (MW),BESS (MW),BESS (MWh)", "0.03,0.08,0.05,0.2"),
        ("Installed PV [kWp],Room for solar (kW),Storage power kW,Storage capacity in kWh", "30,80,50,200"),
        ("kWp,PV hosting capacity (kVA),BatteryKW,BatteryKWh", "30,80,50,200"),
        ("Rooftop solar,New PV,Battery,Battery energy", "30 kW,80 kW,50 kW,0.2 MWh"),
        ("PV,New PV,Battery,\n,,kW,kW,kW,kWh", "30,80,50,200"),
        ("PV (kW),New PV (kW),Battery (kW),Battery (kWh)\n,,kW,-,-,kWh", "30,80,50,200"),
    ] {
        let read = imported(&with_lines(&format!("bus,p_kw,{headings}\n2,10,{cells}\n3,10,,,,")));
        assert_eq!([read.supply("2"), read.supply("3")], [[0.0, 30.0, 50.0, 200.0], [0.0; 4]], "{headings}");
        assert_eq!([read.bus("2").max_new_solar_kw, read.bus("2").p_kw], [80.0, 10.0], "{headings}");
        read.assert_notes("New solar costs $1,920");
    }
}

#[test]
fn solar_and_batteries_that_are_in_doubt_are_asked_about_or_refused() {
    let sheet = |headings: &str, cells: &str| with_lines(&format!("bus,p_kw,{headings}\n2,10,{cells}\n3,10,,"));
    assert_eq!(open_questions(&sheet("PV,Notes", "30,a"), &[]), ["solar_unit"]);
    assert_eq!(imported(&sheet("PV,Battery", "1,yes")).supply("2"), [0.0; 4]);
    assert_eq!(imported(&sheet("PV output (kW),Solar (kWh)", "5,900")).supply("2"), [0.0; 4]);
    assert_eq!(imported(&sheet("existing_kw,Fuel", "70,Solar")).supply("2"), [0.0, 70.0, 0.0, 0.0]);
    assert_eq!(imported(&sheet("battery_kw,battery_kwh", "70,")).supply("2"), [0.0, 0.0, 70.0, 140.0]);
    assert_refused(&sheet("battery_kw,battery_kwh", ",200"), &["row 2", "battery_kwh", "no rating"]);
    assert_refused(&sheet("solar_kw,battery_kw", "-5,"), &["row 2", "solar_kw", "negative"]);
}

#[test]
fn solar_and_batteries_survive_an_export() {
    let mut feeder = export::template();
    (feeder.buses[1].solar_kw, feeder.buses[1].max_new_solar_kw, feeder.buses[3].battery_kw) = (1.0, 120.5, 10.0);
    (feeder.buses[2].battery_kw, feeder.buses[2].battery_kwh) = (250.0, 1000.25);
    for format in [SheetFormat::Xlsx, SheetFormat::Csv] {
        assert_eq!(imported(&[export::write(&feeder, "feeder", format)]).scenario.feeder, feeder);
    }
}
