//! Runs a check on many seeded feeders.
//!
//! `HOLDFAST_CASES` sets how many feeders each test draws, and `HOLDFAST_SEED` the first seed. A feeder that fails is
//! saved under the target folder.

use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use fastrand::Rng;
use holdfast::Scenario;

use crate::random::{self, Kind};
use crate::storage_draw::add_storage;
use crate::weak_feeders::{self, Draw};

/// After this long a check counts as endless. It is far more than any feeder needs.
const PATIENCE: Duration = Duration::from_secs(120);

pub fn awkward(kind: Kind) -> impl Fn(u64) -> Scenario {
    move |seed| random::scenario(seed, kind)
}

pub fn weak(draw: Draw) -> impl Fn(u64) -> Scenario {
    move |seed| crate::scenario(&weak_feeders::draw(seed, draw))
}

/// The same feeders with batteries, solar and fuel.
pub fn stored(draw: impl Fn(u64) -> Scenario) -> impl Fn(u64) -> Scenario {
    move |seed| {
        let mut file = serde_json::to_value(draw(seed)).unwrap();
        add_storage(seed, &mut file);
        crate::scenario(&file)
    }
}

pub fn save(name: &str, scenario: &Scenario) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.json"));
    std::fs::write(&path, scenario.to_json()).unwrap();
    path
}

/// Runs `check` on each feeder. Each flag that it returns must be set on the share of them that `floors` gives, so that
/// a test cannot pass by drawing only dull feeders.
pub fn for_each<const N: usize>(
    name: &str,
    default_cases: u64,
    draw: impl Fn(u64) -> Scenario,
    floors: [f64; N],
    check: impl Fn(&Scenario, &mut Rng) -> [bool; N] + Copy + Send + 'static,
) {
    let setting = |name: &str, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (first, cases) = (setting("HOLDFAST_SEED", 0), setting("HOLDFAST_CASES", default_cases));
    let (mut counts, mut failures) = ([0.0; N], Vec::new());
    for seed in first..first + cases {
        let (scenario, (sender, receiver)) = (draw(seed), mpsc::channel());
        // The check's numbers must not repeat those that drew the feeder.
        let mut random = Rng::with_seed(seed).fork();
        std::thread::spawn(move || sender.send(check(&scenario, &mut random)));
        match receiver.recv_timeout(PATIENCE) {
            Ok(flags) => counts.iter_mut().zip(flags).for_each(|(count, flag)| *count += f64::from(flag)),
            Err(error) => {
                println!("saved as {}", save(&format!("{name}-{seed}"), &draw(seed)).display());
                // Its thread cannot be stopped, and would slow every later feeder.
                assert!(error != RecvTimeoutError::Timeout, "seed {seed} does not end; {failures:?} failed before it");
                failures.push(seed);
            }
        }
    }
    let shares = counts.map(|count| count / cases as f64);
    println!("{name}: shares {shares:.3?}");
    assert!(failures.is_empty(), "{} of {cases} feeders failed, with seeds {failures:?}", failures.len());

    // Other seeds are a sample. By Chernoff's bound it falls five deviations short less than once in 250,000 runs.
    let deviations = if (first, cases) == (0, default_cases) { 0.0 } else { 5.0 };
    let least = floors.map(|floor| floor * cases as f64).map(|mean| mean - deviations * mean.sqrt());
    assert!(counts.iter().zip(least).all(|(count, least)| *count >= least), "shares {shares:?} are under {floors:?}");
}
