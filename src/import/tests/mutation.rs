//! Seeded damage to each sample. The result may be a scenario or an error, but never a panic or a hang.

use fastrand::Rng;

use super::{SourceFile, answered, samples, zipped};
use crate::import::{MAX_BYTES, archive};

const INSERTS: [&str; 36] = [
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "'",
    "\"",
    ";",
    ",",
    ":",
    "=",
    "-",
    ".",
    "\n",
    "\t",
    "%",
    "\\",
    "~",
    "|",
    "0",
    "-1",
    "1e308",
    "1e-320",
    "NaN",
    "Inf",
    "null",
    "end",
    "1:1e9",
    "99999999999999999999",
    "é",
    "\u{2212}",
    "for k = 1:9\n",
    "...",
    "kV",
    "XFD1048576",
];

fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let at = rng.usize(..=bytes.len());
    let span = at..(at + rng.usize(1..40)).min(bytes.len());
    let number = at..at + bytes[at..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
    match rng.u8(..8) {
        0 => drop(bytes.drain(span)),
        1 => bytes.truncate(at),
        2 => bytes.insert(at, rng.u8(..)),
        3 => drop(bytes.splice(at..at, bytes[span].repeat(rng.usize(1..60)))),
        _ => drop(bytes.splice(number, INSERTS[rng.usize(..INSERTS.len())].bytes())),
    }
}

fn damaged(sample: &[SourceFile], rng: &mut Rng) -> Vec<SourceFile> {
    let mut files = sample.to_vec();
    let file = &mut files[rng.usize(..sample.len())];
    // Damage to a workbook's bytes stops at a checksum, so most of it goes into the parts inside.
    if archive::is_zip(file) && rng.u8(..5) > 0 {
        file.bytes = zipped(&damaged(&archive::unpack(file, &mut { MAX_BYTES }).unwrap(), rng)).bytes;
    } else {
        (0..rng.u8(1..4)).for_each(|_| mutate(&mut file.bytes, rng));
    }
    files
}

#[test]
fn damaged_files_give_an_error_or_a_valid_scenario() {
    let rounds: u64 = std::env::var("HOLDFAST_MUTATIONS").map_or(600, |rounds| rounds.parse().unwrap());
    for sample in samples() {
        let mut accepted = 0;
        for seed in 0..rounds {
            let files = damaged(&sample, &mut Rng::with_seed(seed));
            let outcome = std::panic::catch_unwind(|| answered(&files, &[]));
            if let Ok(read) = outcome.unwrap_or_else(|_| panic!("{} with seed {seed}", sample[0].path)) {
                assert_eq!(read.scenario.validate(), Ok(()));
                accepted += 1;
            }
        }
        assert!(0 < accepted && accepted < rounds, "{}: {accepted}", sample[0].path);
    }
}
