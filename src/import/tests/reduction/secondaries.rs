use super::*;

fn service(id: &str, from: &str, to: &str) -> Branch {
    transformer(id, from, to, [10.0, 0.4], 100.0)
}

fn cable(from: &str, to: &str) -> Branch {
    Branch::new(&format!("{from}{to}"), from, to, (0.01, 0.01), 0.4)
}

/// A three-phase secondary at `x` and a single-phase one at `y`, both fed from `b`.
fn street() -> Draft {
    let mut branches = vec![switch("s", "a"), line("a", "b"), service("tx", "b", "x"), service("ty", "b", "y").on(1)];
    branches.extend([cable("x", "x1"), cable("x1", "x2"), cable("y", "y1").on(1)]);
    draft(branches, &[("b", 100.0), ("x1", 10.0), ("x2", 20.0), ("y1", 4.0)])
}

#[test]
fn a_secondary_is_lumped_behind_its_fused_transformer() {
    let imported = reduced(street(), &[]);
    assert_eq!(imported.bus_ids(), ["s", "a", "b", "x", "y"]);
    assert_eq!(imported.bus("x").lumped, ["x1", "x2"]);
    assert_eq!(["tx", "ty", "ab"].map(|id| imported.dark_kw(&[id])), [30.0, 4.0, 134.0]);
    assert_eq!(["x", "y"].map(|id| imported.bus(id).candidate), [true, false]);
}

#[test]
fn secondaries_can_be_kept_or_put_on_the_primary() {
    assert_eq!(reduced(street(), &[("secondaries", "keep")]).dark_kw(&["x1x2"]), 30.0);
    let imported = reduced(street(), &[("secondaries", "primary")]);
    assert_eq!((imported.bus_ids(), imported.bus("b").p_kw), (vec!["s", "a", "b", "x"], 104.0));
    assert_eq!(imported.bus("b").lumped, ["y", "y1"]);
}

#[test]
fn a_generator_or_a_tie_keeps_a_secondary_whole_and_a_second_cable_does_not() {
    let is_kept = |change: fn(&mut Draft)| {
        let mut draft = street();
        change(&mut draft);
        reduced(draft, &[]).bus_ids().contains(&"x2")
    };
    assert!(is_kept(|draft| draft.bus("x1").existing_kw = 5.0));
    assert!(is_kept(|draft| draft.bus("x1").battery_kw = 5.0));
    assert!(is_kept(|draft| draft.branches.push(cable("x1", "y1").open(true))));
    assert!(!is_kept(|draft| draft.branches.push(cable("x1", "x2"))));
}

#[test]
fn a_low_voltage_network_stays_whole() {
    for supply in [switch("s", "a"), line("s", "a")] {
        let mut branches = vec![supply, service("t", "a", "0")];
        branches.extend((0..12).map(|bus| cable(&bus.to_string(), &(bus + 1).to_string())));
        let imported = reduced(draft(branches, &[("12", 5.0)]), &[("isolation", "line")]);
        assert_eq!(imported.bus_ids().len(), 15);
    }
}

#[test]
fn the_size_limit_applies_after_lumping() {
    let feeder = || {
        let mut branches = vec![switch("s", "p0")];
        for pole in 0..3000 {
            let [here, next, low] = [format!("p{pole}"), format!("p{}", pole + 1), format!("x{pole}")];
            branches.extend([line(&here, &next), service("", &here, &low).on(1)]);
            branches.extend((0..4).map(|house| cable(&low, &format!("{low}h{house}")).on(1)));
        }
        draft(branches, &[])
    };
    assert_eq!(reduced(feeder(), &[]).bus_ids().len(), 3002);
    let refusal = try_reduce(feeder(), &[("secondaries", "keep")]).unwrap_err();
    assert!(matches!(refusal, ImportError::Refused(message) if message.contains("too large")));
}

#[test]
fn a_loop_within_a_lumped_secondary_needs_no_question() {
    let looped = || {
        let mut draft = street();
        draft.branches.push(cable("x2", "x"));
        draft
    };
    assert_eq!(reduced(looped(), &[]).bus("x").p_kw, 30.0);
    assert!(matches!(try_reduce(looped(), &[("secondaries", "keep")]), Err(ImportError::Unanswered(_))));
}

#[test]
fn solar_moves_with_the_load_and_a_battery_keeps_its_transformer() {
    let mut draft = street();
    (draft.bus("x1").solar_kw, draft.bus("x2").solar_kw, draft.bus("y1").solar_kw) = (5.0, 6.0, 7.0);
    let imported = reduced(draft, &[("secondaries", "primary")]);
    assert_eq!(["x", "b"].map(|id| imported.bus(id).solar_kw), [11.0, 7.0]);
    let mut draft = street();
    (draft.bus("y1").battery_kw, draft.bus("y1").battery_kwh) = (5.0, 13.5);
    let imported = reduced(draft, &[("secondaries", "primary")]);
    assert_eq!((imported.bus_ids().len(), imported.supply("y")), (5, [0.0, 0.0, 5.0, 13.5]));
    imported.assert_notes("Batteries on fewer than three phases");
}
