use super::ieee33;
use crate::edit::builder::Recipe;
use crate::edit::steps::{BLOCKS, PERIODS};
use crate::edit::{Field, List, Pasted, Table};
use crate::scenario::Scenario;

/// The fields from `column` on, in a table that shows no batteries or solar.
fn from(table: Table, column: usize) -> Vec<&'static Field> {
    table.fields().iter().filter(|field| !field.is_of_storage()).skip(column).collect()
}

fn paste(
    table: Table,
    scenario: &Scenario,
    text: &str,
    rows: &[usize],
    column: usize,
) -> Option<Result<Pasted, String>> {
    table.paste(scenario, text, rows, &from(table, column))
}

/// Pastes into the buses, shown in the order 6, 4, 2.
fn buses(text: &str, column: usize) -> Result<Scenario, String> {
    paste(Table::Feeder(List::Buses), &ieee33(), text, &[5, 3, 1], column).unwrap().map(|pasted| pasted.scenario)
}

fn loads(scenario: &Scenario) -> [[f64; 2]; 2] {
    [5, 3].map(|row| [scenario.feeder.buses[row].p_kw, scenario.feeder.buses[row].q_kvar])
}

fn periods(text: &str, column: usize) -> Result<Vec<(f64, f64)>, String> {
    let rows: Vec<usize> = (0..PERIODS.sizes.1).collect();
    let periods = paste(Table::Steps(&PERIODS), &ieee33(), text, &rows, column).unwrap()?.scenario.event.periods;
    Ok(periods.iter().map(|period| (period.hours, period.load_factor)).collect())
}

fn day(row: impl Fn(usize, usize) -> String, separator: &str) -> String {
    (0..24).map(|hour| row(hour, 54 + 2 * hour)).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_block_fills_the_rows_as_they_are_shown() {
    for (text, column) in [
        ("1200\t1.5\n7\t-8", 1),
        ("1.200\t1,5\r\n7\t−8\r\n", 1),
        ("\"1,200\"\t1.5 kvar\n7 kW\t-8\n", 1),
        ("Demand\tQ\n1200\t1.5\n7\t-8", 1),
        ("Q (kvar)\tLoad (kW)\n1.5\t1200\n-8\t7", 1),
        ("Q\tP\n1.5\t1\u{a0}200\n-8\t7", 1),
        ("Bus\tQd\tPd\n6\t1.5\t1200\n4\t-8\t7", 0),
        ("4\t7\t-8\n6\t1200\t1.5", 0),
        ("Bus\tp_kw\tq_kvar\n4\t7\t-8\n6\t1200\t1.5", 1),
    ] {
        assert_eq!(buses(text, column).map(|scenario| loads(&scenario)), Ok([[1200.0, 1.5], [7.0, -8.0]]), "{text}");
    }
    assert!(paste(Table::Feeder(List::Buses), &ieee33(), "120\r\n", &[1], 1).is_none());
}

#[test]
fn names_flags_and_shares_are_pasted_too() {
    let renamed = buses("Name\nMill\nFarm", 0).unwrap();
    assert_eq!([&renamed.feeder.buses[5].id, &renamed.feeder.buses[3].id], ["Mill", "Farm"]);
    renamed.validate().unwrap();
    let flagged = buses("FALSE\n\nx", 6).unwrap();
    assert_eq!([5, 3, 1].map(|row| flagged.feeder.buses[row].candidate), [false, false, true]);
    for text in ["50\n0", "50%\n0%", "critical_share\n0.5\n0", "0,5\n1", "Critical (%)\n50\n1"] {
        assert_eq!(buses(text, 3).unwrap().feeder.buses[5].critical_share, 0.5, "{text}");
    }
}

#[test]
fn a_block_that_does_not_fit_is_refused_with_the_cause() {
    for (text, column, cause) in [
        ("1\t2\n3\tlots", 1, "Reactive load (kvar) of bus 4: \"lots\" is not a number."),
        ("120 150\n130 160", 1, "could be one number or several"),
        ("120 150 kW\n3", 1, "could be one number or several"),
        ("n/a\n3", 1, "Load (kW) of bus 6"),
        ("12O\n3", 1, "Load (kW) of bus 6"),
        ("1\n\n3", 1, "Load (kW) of bus 4: A number is needed."),
        ("1.200\n3", 1, "could mean 1200 or 1.2"),
        ("yes\nmaybe", 6, "Generator site of bus 4: Must be yes or no."),
        ("a\na", 0, "That name is taken."),
        ("1\n2\n3\n4", 1, "4 rows, and from here the table has room for 3"),
        ("1\t2\t3", 8, "3 columns, and from here the table has room for 2"),
        ("Load (MW)\n1\n2", 1, "is not in the unit of Load (kW)"),
        ("Bus\tOwner\n2\tMe", 1, "no column “Owner”"),
    ] {
        let found = buses(text, column).map(drop).unwrap_err();
        assert!(found.contains(cause), "{text:?}: {found}");
    }
}

#[test]
fn a_list_of_steps_grows_to_its_limit() {
    let paste = |text: &str| paste(Table::Steps(&BLOCKS), &ieee33(), text, &[3, 4, 5], 0).unwrap();
    let blocks = paste("10\t€4\n15\t5,5").unwrap().scenario.demand_response.blocks;
    assert_eq!((blocks.len(), blocks[4].share, blocks[4].price_per_kwh), (5, 0.15, 5.5));
    assert!(paste("1\n2\n3\n4").is_err());
    assert_eq!(periods("2\t50\n6\t60", 0).unwrap()[..2], [(2.0, 0.5), (6.0, 0.6)]);
    assert_eq!(periods("50\n60\n70", 1).unwrap(), [(4.0, 0.5), (4.0, 0.6), (4.0, 0.7)]);
    assert_eq!(periods("1\n0.85\n0.5", 1).unwrap(), [(4.0, 1.0), (4.0, 0.85), (4.0, 0.5)]);
    assert_eq!(periods("2\t1\n6\t0,85", 0).unwrap()[..2], [(2.0, 1.0), (6.0, 0.85)]);
    for heading in ["", "hours\tload_factor\n", "Hours\tLoad\n"] {
        for lengths in [&[2.0, 3.0, 4.0][..], &[1.0, 2.0, 4.0, 8.0, 12.0, 24.0]] {
            let text: String = lengths.iter().map(|hours| format!("{hours}\t0.5\n")).collect();
            let expected: Vec<_> = lengths.iter().map(|&hours| (hours, 0.5)).collect();
            assert_eq!(periods(&format!("{heading}{text}"), 0), Ok(expected));
        }
    }
    assert_eq!(periods("1%\n0.5%", 1).unwrap()[..2], [(4.0, 0.01), (4.0, 0.005)]);
    assert_eq!(periods("Length\tLoad\n1\t50\n2\t60\n3\t70", 0).unwrap(), [(1.0, 0.5), (2.0, 0.6), (3.0, 0.7)]);
}

#[test]
fn a_day_s_profile_becomes_the_periods_however_it_is_laid_out() {
    let expected: Vec<(f64, f64)> = (0..24).map(|hour| (1.0, f64::from(54 + 2 * hour) / 100.0)).collect();
    let share = |percent: usize| (percent as f64 / 100.0).to_string();
    let twelve = |hour: usize| format!("{}:00 {}", (hour + 11) % 12 + 1, if hour < 12 { "AM" } else { "PM" });
    for text in [
        day(|_, load| load.to_string(), "\n"),
        day(|_, load| format!("{load}%"), "\t"),
        day(|_, load| share(load), "\r\n") + "\r\n",
        day(|_, load| share(load).replace('.', ","), "\n"),
        day(|_, load| share(load), ", "),
        day(|_, load| share(load), ","),
        day(|_, load| share(load).replace('.', ","), " "),
        day(|_, load| (37 * load).to_string(), "\n"),
        format!("Load (kW)\n{}", day(|_, load| (load / 2).to_string(), "\n")),
        format!("Hour\tLoad\n{}", day(|hour, load| format!("{hour}\t{load}"), "\n")),
        format!("hour,load\n{}", day(|hour, load| format!("{hour},{load}"), "\n")),
        day(|hour, load| format!("{}\t{}", hour + 1, share(load)), "\n"),
        day(|hour, load| format!("{}-{}\t{load}", (hour + 18) % 24, (hour + 19) % 24), "\n"),
        day(|hour, load| format!("{}\t{load}", 100 * hour), "\n"),
        day(|hour, load| format!("{:.5}\t{load}", 46_000.0 + hour as f64 / 24.0), "\n"),
        day(|hour, load| format!("2024-01-31T{hour:02}:00;{load}"), "\n"),
        day(|hour, load| format!("{}\t{load}", twelve(hour)), "\n"),
        format!("Hour\t{}\nLoad\t{}", day(|hour, _| hour.to_string(), "\t"), day(|_, load| load.to_string(), "\t")),
    ] {
        assert_eq!([periods(&text, 0), periods(&text, 1)], [Ok(expected.clone()), Ok(expected.clone())], "{text}");
    }
}

#[test]
fn a_profile_may_have_other_lengths() {
    assert_eq!(periods("0\t40\n6\t90\n22\t50", 0).unwrap(), [(6.0, 0.4), (16.0, 0.9), (2.0, 0.5)]);
    assert_eq!(periods("23:30\t1\n00:00\t0.5", 0).unwrap(), [(0.5, 1.0), (0.5, 0.5)]);
    assert_eq!(periods("1\n0.9\n0.8\n0.7", 1).unwrap(), [(1.0, 1.0), (1.0, 0.9), (1.0, 0.8), (1.0, 0.7)]);
    assert!(periods(&"1\n".repeat(169), 1).unwrap_err().contains("at most 168"));
    assert!(periods("1\t0.9\tx\t0.7", 1).unwrap_err().starts_with("Value 3 of the profile"));
    assert!(periods("1.5\t3.8\t2", 1).unwrap_err().contains("a power or a percentage"));
    assert!(periods("1\t-0.9\t0.7", 1).unwrap_err().contains("negative"));
}

/// The hours, load and sun of the periods after a paste.
fn with_sun(scenario: &Scenario, text: &str, column: usize) -> Result<Vec<[f64; 3]>, String> {
    let rows: Vec<usize> = (0..PERIODS.sizes.1).collect();
    let periods = paste(Table::Steps(&PERIODS), scenario, text, &rows, column).unwrap()?.scenario.event.periods;
    Ok(periods.iter().map(|period| [period.hours, period.load_factor, period.solar_factor]).collect())
}

#[test]
fn a_day_of_sun_keeps_the_load_of_each_hour() {
    let sun = |hour: usize| if (7..18).contains(&hour) { 60 } else { 0 };
    let expected: Vec<_> =
        (0..24).map(|hour| [1.0, [1.0, 0.85, 0.7][hour / 4 % 3], sun(hour) as f64 / 100.0]).collect();
    for (text, column) in [
        (day(|hour, _| sun(hour).to_string(), "\n"), 2),
        (day(|hour, _| (sun(hour) as f64 / 100.0).to_string(), "\t"), 2),
        (day(|hour, _| format!("{hour}:00\t{}%", sun(hour)), "\n"), 2),
        (format!("Sun\n{}", day(|hour, _| sun(hour).to_string(), "\n")), 1),
        (format!("Hour\tGHI (W/m²)\n{}", day(|hour, _| format!("{hour}\t{}", 10 * sun(hour)), "\n")), 0),
    ] {
        assert_eq!(with_sun(&ieee33(), &text, column), Ok(expected.clone()), "{text}");
    }
    for text in ["0\t600\t0", "PV (kW)\t0\t60\t0", "0\t1.5\t0"] {
        assert!(with_sun(&ieee33(), text, 2).unwrap_err().contains("share of the rating"), "{text}");
    }
}

#[test]
fn load_and_sun_are_pasted_together_or_leave_each_other_be() {
    let sun = |hour: usize| hour % 5 * 10;
    let expected: Vec<_> =
        (0..24).map(|hour| [1.0, (54 + 2 * hour) as f64 / 100.0, sun(hour) as f64 / 100.0]).collect();
    for text in [
        day(|hour, load| format!("{hour}\t{load}\t{}", sun(hour)), "\n"),
        day(|hour, load| format!("1\t{load}\t{}", sun(hour)), "\n"),
        format!("Solar\tLoad\n{}", day(|hour, load| format!("{}\t{load}", sun(hour)), "\n")),
        format!("hour,load,pv\n{}", day(|hour, load| format!("{hour},{load},{}", sun(hour)), "\n")),
    ] {
        assert_eq!(with_sun(&ieee33(), &text, 0), Ok(expected.clone()), "{text}");
    }
    assert_eq!(with_sun(&ieee33(), "2\t50\t30", 0).unwrap()[..2], [[2.0, 0.5, 0.3], [4.0, 0.85, 0.0]]);
    for text in ["0\n40\n10", "0\t40\t10"] {
        assert_eq!(with_sun(&ieee33(), text, 2).unwrap(), [[4.0, 1.0, 0.0], [4.0, 0.85, 0.4], [4.0, 0.7, 0.1]]);
    }
    let mut sunny = ieee33();
    sunny.event.periods[1].solar_factor = 0.4;
    assert_eq!(with_sun(&sunny, "0:00\t50\n6:00\t90", 0).unwrap(), [[6.0, 0.5, 0.133333], [6.0, 0.9, 0.133333]]);
}

#[test]
fn a_day_of_sun_meets_a_built_event_s_load_at_the_same_time_of_day() {
    let mut built = ieee33();
    let recipe = Recipe::of(&built);
    recipe.build(&mut built);
    for (text, start) in
        [(day(|_, _| "10".into(), "\n"), 0), (day(|hour, _| format!("{}:00\t10", (hour + 6) % 24), "\n"), 6)]
    {
        assert_eq!(with_sun(&built, &text, 2).unwrap()[0], [1.0, recipe.load[start], 0.1]);
    }
}

#[test]
fn a_heading_reaches_a_column_that_is_not_shown() {
    let pasted = buses("Bus\tsolar_kw\tBattery (kWh)\n6\t40\t200", 0).unwrap();
    assert_eq!([pasted.feeder.buses[5].solar_kw, pasted.feeder.buses[5].battery_kwh], [40.0, 200.0]);
}

#[test]
fn no_text_makes_a_paste_panic() {
    let pieces =
        ["\t", "\n", "\r", "\"", ";", ",", " ", ":", "0", "1", "2.5", "-", "€", "Load", "Bus", "%", "İ", "pm", "Sun"];
    let (scenario, mut random) = (ieee33(), fastrand::Rng::with_seed(1));
    for _ in 0..3000 {
        let text: String = (0..random.usize(..14)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        for table in [Table::Feeder(List::Buses), Table::Feeder(List::Lines), Table::Steps(&PERIODS)] {
            drop(paste(table, &scenario, &text, &[0, 1, 2], random.usize(..from(table, 0).len())));
        }
    }
}
