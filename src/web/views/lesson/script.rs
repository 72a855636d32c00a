//! What the lesson says and shows. Every figure in it is solved on the spot.

use crate::scenario::{Generator, Plan, Scenario, examples};
use crate::web::worker::Question;

pub(super) struct Step {
    pub short_title: &'static str,
    pub title: &'static str,
    pub paragraphs: [&'static str; 2],
    pub setup: Setup,
    /// What to compare the step with, and its name.
    pub before: Option<(&'static str, Setup)>,
}

/// The village with some measures taken, and what is asked of it.
#[derive(Clone, Copy)]
pub(super) struct Setup {
    tie: bool,
    generator: bool,
    demand_response: bool,
    ask: Ask,
    /// What is on offer, if the outage lasts two days and fuel is limited.
    long_outage: Option<Offer>,
}

#[derive(Clone, Copy, PartialEq)]
enum Offer {
    Generators,
    Everything,
}

#[derive(Clone, Copy)]
enum Ask {
    Restore(&'static str),
    WorstAttack,
    BestPlan,
}

const RADIAL: Setup = Setup {
    tie: false,
    generator: false,
    demand_response: false,
    ask: Ask::Restore("Market-School"),
    long_outage: None,
};
const TIED: Setup = Setup { tie: true, ..RADIAL };
const CUT_OFF: Setup = Setup { ask: Ask::Restore("Homes-Farm"), ..TIED };
const MICROGRID: Setup = Setup { generator: true, ..CUT_OFF };
const ATTACKED: Setup = Setup { ask: Ask::WorstAttack, ..MICROGRID };
const CONTRACTED: Setup = Setup { demand_response: true, ..MICROGRID };
const GUESS: Setup = Setup { ask: Ask::WorstAttack, ..CONTRACTED };

pub(super) static STEPS: [Step; 7] = [
    Step {
        short_title: "A line fails",
        title: "A radial feeder fails",
        paragraphs: [
            "A feeder is a tree: power reaches each bus by exactly one path from the substation.",
            "So when the line from the market to the school fails, everything beyond it goes dark, the hospital \
             included. Its load is critical, and far dearer to lose than the rest.",
        ],
        setup: RADIAL,
        before: None,
    },
    Step {
        short_title: "Ties help",
        title: "Ties help",
        paragraphs: [
            "A tie is a spare line that normally stands open. Here one runs from the homes to the waterworks.",
            "After the same failure the operator closes it, and power comes round the other way. This is \
             reconfiguration. The feeder is still a tree, but a different one.",
        ],
        setup: TIED,
        before: Some(("Without the tie", RADIAL)),
    },
    Step {
        short_title: "A microgrid",
        title: "A generator forms a microgrid",
        paragraphs: [
            "No tie reaches past the homes. If the line to the farm fails, no switching can bring the hospital back.",
            "A generator at the hospital can. It feeds an island of its own, a microgrid, and serves the critical \
             load first. What is left over goes to the farm.",
        ],
        setup: MICROGRID,
        before: Some(("Without the generator", CUT_OFF)),
    },
    Step {
        short_title: "The attacker adapts",
        title: "The attacker adapts",
        paragraphs: [
            "We guarded against one failure, but a plan must hold against the worst. Picture an attacker who sees \
             what we bought and then chooses a line.",
            "With the hospital safe, the attack moves elsewhere. Each purchase changes the worst attack, and that \
             is what makes planning hard.",
        ],
        setup: ATTACKED,
        before: Some(("The failure we guarded against", MICROGRID)),
    },
    Step {
        short_title: "Demand response",
        title: "Demand response",
        paragraphs: [
            "Back to the hospital's microgrid. At peak load its generator cannot carry all of the farm too, so some of \
             the farm's load has to go.",
            "With demand response, the farm has agreed beforehand to turn load down, for a price that rises in steps. \
             The first steps cost less than cutting it off unasked, so the same event costs less, with nothing more built.",
        ],
        setup: CONTRACTED,
        before: Some(("Without demand response", MICROGRID)),
    },
    Step {
        short_title: "The optimum",
        title: "The optimum",
        paragraphs: [
            "Our generator was a guess. The best plan has the least total a year: its investment, plus its own worst \
             event as often as events come.",
            "Holdfast proposes a plan, finds the attack that breaks it, and repeats, until it has proven that no \
             plan costs less.",
        ],
        setup: Setup { ask: Ask::BestPlan, ..CONTRACTED },
        before: Some(("Our guess, a year", GUESS)),
    },
    Step {
        short_title: "Fuel runs out",
        title: "Fuel runs out: batteries and solar",
        paragraphs: [
            "Now outages last two days and come four times a year, and generators are small, with fuel for 12 hours. \
             Solar brings new energy, but only by day, and only where a generator or a battery forms the grid. A \
             battery carries it into the night. The best plan mixes all three.",
            "Equipment is at the prices of NREL's REopt, and lost load at those of a Berkeley Lab survey. The event, \
             its sun, the fuel and the sizes on offer are assumed.",
        ],
        setup: Setup { ask: Ask::BestPlan, long_outage: Some(Offer::Everything), ..TIED },
        before: Some((
            "With generators alone",
            Setup { ask: Ask::BestPlan, long_outage: Some(Offer::Generators), ..TIED },
        )),
    },
];

impl Setup {
    pub(super) fn scenario(self) -> Scenario {
        let slug = if self.long_outage.is_some() { "village-storage" } else { "village" };
        let mut village = examples::find(slug).expect("the village is built in").scenario();
        if self.long_outage == Some(Offer::Generators) {
            village.batteries.max_count = 0;
            village.feeder.buses.iter_mut().for_each(|bus| bus.max_new_solar_kw = 0.0);
        }
        (village.reconfiguration, village.demand_response.enabled) = (self.tie, self.demand_response);
        village
    }

    pub(super) fn question(self) -> Question {
        let generators = self.generator.then(|| Generator::new("Hospital", 240.0)).into_iter().collect();
        let plan = Plan { generators, ..Plan::default() };
        match self.ask {
            Ask::Restore(line) => Question::Restore { plan, outages: vec![line.into()] },
            Ask::WorstAttack => Question::Attack { plan, count: 1 },
            Ask::BestPlan => Question::Plan,
        }
    }

    /// Whether the step compares totals a year, not the costs of one event.
    pub(super) fn is_yearly(self) -> bool {
        matches!(self.ask, Ask::BestPlan)
    }
}
