//! The command's grammar. The doc comments are its help text.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use super::Failure;
use crate::report::SweepAxis;
use crate::scenario::number::parse_typed;
use crate::scenario::{Battery, Generator, Plan, Solar};
use crate::solve::{Method, Options, Solver};

const EXAMPLES: &str = "\
Examples:
  holdfast plan ieee33
  holdfast plan village --explain
  holdfast plan ieee33 --xlsx plan.xlsx --svg plan.svg
  holdfast examples village > village.json
  holdfast attack village.json --generator Hospital=200
  holdfast restore ieee33 --generator 24=500 --outage 3-23 --outage 25-29
  holdfast restore ieee33 --battery 24=250:1000 --outage 3-23 --outage 25-29
  holdfast sweep ieee33 --over outages --values 1,2,3

Exit codes: 0 for an answer, 2 for bad input, 1 for a fault in the solver.";

#[derive(Parser)]
#[command(name = "holdfast", version, about, after_help = EXAMPLES)]
pub(super) struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Find the purchases with the least yearly cost against the worst attack
    Plan {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        method: MethodChoice,
        /// Say what each purchase guards against, where else it could be, and which limits bind
        #[arg(long)]
        explain: bool,
        #[command(flatten)]
        limits: Limits,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        drawings: Drawings,
    },
    /// Find the worst attack on a plan of your own
    Attack {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        purchases: Purchases,
        /// Rank this many of the worst distinct attacks
        #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=100))]
        top: u8,
        #[command(flatten)]
        limits: Limits,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        drawings: Drawings,
    },
    /// Find the cheapest restoration of given outages
    Restore {
        #[command(flatten)]
        source: Source,
        #[command(flatten)]
        purchases: Purchases,
        /// A line that has failed; repeat for more
        #[arg(long, value_name = "LINE")]
        outage: Vec<String>,
        #[command(flatten)]
        limits: Limits,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        drawings: Drawings,
    },
    /// Plan at several values of one term, to see the trade-off
    Sweep {
        #[command(flatten)]
        source: Source,
        /// The term to vary
        #[arg(long, value_name = "TERM", default_value = "outages")]
        over: Term,
        /// Its values, between commas [default: a range that suits the scenario]
        #[arg(long, value_name = "A,B,C", value_delimiter = ',', value_parser = sweep_value)]
        values: Vec<f64>,
        #[command(flatten)]
        limits: Limits,
        #[command(flatten)]
        output: Output,
    },
    /// Make a scenario from MATPOWER, pandapower, OpenDSS or spreadsheet files
    Import(super::import::Sources),
    /// List the built-in examples, or print one as a scenario file
    Examples {
        /// The example to print
        name: Option<String>,
    },
}

#[derive(Args)]
pub(super) struct Source {
    /// A scenario file, the name of a built-in example, or - for standard input
    pub file: PathBuf,
}

#[derive(Args)]
pub(super) struct Purchases {
    /// A new generator and its rating; repeat for more
    #[arg(long, value_name = "BUS=KW", value_parser = generator)]
    generator: Vec<Generator>,
    /// A new battery, its rating and the energy that it holds; repeat for more
    #[arg(long, value_name = "BUS=KW:KWH", value_parser = battery)]
    battery: Vec<Battery>,
    /// New solar and its rating; repeat for more
    #[arg(long, value_name = "BUS=KW", value_parser = solar)]
    solar: Vec<Solar>,
    /// A line that is hardened, and so cannot fail; repeat for more
    #[arg(long, value_name = "LINE")]
    harden: Vec<String>,
    /// A candidate tie that is built; repeat for more
    #[arg(long, value_name = "LINE")]
    build: Vec<String>,
}

#[derive(Args)]
pub(super) struct Limits {
    /// The relative gap between the bounds that counts as a proof
    #[arg(long, value_name = "G", default_value_t = Options::default().gap, value_parser = gap)]
    #[arg(allow_negative_numbers = true)]
    gap: f64,
    /// Stop after this many seconds with the best answer so far (in a sweep, for each solve; with --explain, as
    /// long again for the explanation)
    #[arg(long, value_name = "S", value_parser = amount, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Accept only restorations that pass the AC check, losses included
    #[arg(long)]
    ac: bool,
    /// The threads that a long plan, sweep or explanation uses; with 1, a run is repeatable [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256), allow_negative_numbers = true)]
    threads: Option<u16>,
}

#[derive(Args)]
pub(super) struct MethodChoice {
    /// The algorithm; both are exact
    #[arg(long, default_value = "fast")]
    method: MethodName,
    /// The MILP solver under --method nccg
    #[arg(long, default_value = "microlp")]
    solver: SolverName,
}

#[derive(Args)]
pub(super) struct Output {
    /// Print one JSON object in place of the report
    #[arg(long)]
    pub json: bool,
    /// Print a CSV table in place of the report
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// Also write an Excel workbook
    #[arg(long, value_name = "FILE")]
    pub xlsx: Option<PathBuf>,
}

#[derive(Args, Default)]
pub(super) struct Drawings {
    /// Also write the diagram as SVG
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Also write the buses and lines as GeoJSON; their coordinates must be degrees
    #[arg(long, value_name = "FILE")]
    pub geojson: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    /// One search tree with lazy cuts
    Fast,
    /// The paper's nested column-and-constraint generation; slow beyond about ten buses
    Nccg,
}

#[derive(Clone, Copy, ValueEnum)]
enum SolverName {
    /// Built in
    Microlp,
    /// Needs a build with the cargo feature `highs`
    Highs,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Term {
    Outages,
    Budget,
    EventsPerYear,
    /// The event's length
    Hours,
    /// The hour at which it begins
    StartHour,
}

impl Purchases {
    pub fn plan(self) -> Plan {
        let Self { generator: generators, battery: batteries, solar, harden: hardened_lines, build: built_lines } =
            self;
        Plan { generators, batteries, solar, hardened_lines, built_lines }
    }
}

impl Limits {
    pub fn options(&self) -> Options {
        let threads =
            self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);
        Options { gap: self.gap, time_limit_s: self.time_limit, ac: self.ac, threads, ..Options::default() }
    }
}

impl MethodChoice {
    pub fn apply(&self, options: Options) -> Result<Options, Failure> {
        let (method, solver) = match (self.method, self.solver) {
            (MethodName::Fast, SolverName::Microlp) => (Method::Fast, Solver::Microlp),
            (MethodName::Nccg, SolverName::Microlp) => (Method::Nccg, Solver::Microlp),
            (MethodName::Nccg, SolverName::Highs) => (Method::Nccg, Solver::Highs),
            (MethodName::Fast, SolverName::Highs) => {
                return Err(Failure::Input("--solver highs runs only the paper's method; add --method nccg".into()));
            }
        };
        Ok(Options { method, solver, ..options })
    }
}

impl From<Term> for SweepAxis {
    fn from(term: Term) -> Self {
        match term {
            Term::Outages => Self::Outages,
            Term::Budget => Self::Budget,
            Term::EventsPerYear => Self::EventsPerYear,
            Term::Hours => Self::Hours,
            Term::StartHour => Self::StartHour,
        }
    }
}

fn amount(text: &str) -> Result<f64, String> {
    let value = parse_typed(text).map_err(|error| error.to_string())?;
    if value >= 0.0 { Ok(value) } else { Err("must not be negative".into()) }
}

fn gap(text: &str) -> Result<f64, String> {
    let value = amount(text)?;
    if value < 1.0 { Ok(value) } else { Err("must be a fraction under 1, such as 0.01 for 1%".into()) }
}

/// `50,000` arrives here as `50` and `000`.
fn sweep_value(text: &str) -> Result<f64, String> {
    if matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]) {
        return Err("commas separate the values, so write them without thousands separators".into());
    }
    amount(text)
}

/// A bus id may itself hold `=`.
fn rated(text: &str) -> Result<(&str, f64), String> {
    let parts = text.rsplit_once('=').filter(|(_, kw)| !kw.contains(':'));
    let (bus, kw) = parts.ok_or("write it as BUS=KW, such as 24=500")?;
    Ok((bus, amount(kw)?))
}

fn generator(text: &str) -> Result<Generator, String> {
    rated(text).map(|(bus, kw)| Generator::new(bus, kw))
}

fn solar(text: &str) -> Result<Solar, String> {
    rated(text).map(|(bus, kw)| Solar::new(bus, kw))
}

fn battery(text: &str) -> Result<Battery, String> {
    let parts = text.rsplit_once('=').and_then(|(bus, size)| Some((bus, size.split_once(':')?)));
    let (bus, (kw, kwh)) = parts.ok_or("write it as BUS=KW:KWH, such as 24=250:1000")?;
    let part = |text: &str, unit: &str| amount(text).map_err(|why| format!("its {unit}: {why}"));
    Ok(Battery::new(bus, part(kw, "kW")?, part(kwh, "kWh")?))
}
