//! The dispatch model under AC power flow.
//!
//! A dispatch *holds* if it is one of the linear model and also keeps every limit under the AC check's flow, in which
//! an island's slack covers the losses, out of its fuel or charge, and each regulator aims at its linear voltage. So
//! whatever bounds the linear model's cost from below bounds the cost of a dispatch that holds, and nothing here is
//! used as a bound.
//!
//! | Step | Where |
//! |---|---|
//! | one dispatch's flow, its limits and their tangents | `limits` |
//! | the cheapest dispatch that holds, by adding tangents to a circuit's LP | `cuts` |
//! | the controls that keep a given dispatch furthest from its limits | `easing` |
//! | dispatches that hold whichever subtrees are cut off | `enclosure`, `fallback` |
//! | a forest's slopes in the ratings, which guide the sizing | `slopes` |

mod cuts;
mod easing;
mod enclosure;
mod fallback;
mod limits;
mod slopes;

pub(super) use cuts::{Cut, Cuts, HOLDING_SHARES};
pub(super) use easing::Easing;
pub(super) use enclosure::Enclosed;
pub(super) use limits::Tangent;
pub(crate) use slopes::Slopes;
