//! The lines that may fail next under a restoration, by what that could add.

use crate::grid::{LineIx, Loss, Network, PerLine, sort_falling};
use crate::solve::dispatch::Configuration;

/// A line that may fail next, with its position in the forest and its damage.
pub(super) type Target = (Option<usize>, LineIx, Loss);

/// Adds the `exposed` lines that do any damage, the most damaging first. Where only one more may fail, a damage over the
/// `last_slack` is worked out more finely.
pub(super) fn list(
    net: &Network,
    configuration: &mut Configuration,
    exposed: &PerLine<bool>,
    last_slack: Option<f64>,
    targets: &mut Vec<Target>,
) {
    configuration.damages(net, |at, line, damage| {
        if exposed[line] && (damage.cost > 0.0 || damage.critical > 0.0) {
            targets.push((Some(at), line, damage));
        }
    });
    for (at, _, damage) in targets.iter_mut().filter(|target| last_slack.is_some_and(|slack| target.2.cost > slack)) {
        damage.cost =
            at.and_then(|at| configuration.last_damage(net, at)).map_or(damage.cost, |last| last.min(damage.cost));
    }
    sort_falling(targets, |(_, _, damage)| damage.cost);
}
