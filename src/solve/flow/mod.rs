//! The cost of dispatching one piece of the network, with the marginal value of generation in it.
//!
//! A search prices millions of these small LPs, and needs their duals for cuts, which microlp does not give. So they
//! run on a dense simplex of our own. Its lower bounds come from weak duality and hold whatever the rounding; the
//! restoration that is reported is dispatched again through `formulation`, on microlp, unless its trees are very large.

mod columns;
mod island;
mod loss;
mod probe;
mod program;
mod simplex;
mod zone;

pub(super) use island::{ByClass, Island, MeritOrder, add_by_class, load_by_class};
pub(super) use loss::{Loss, Weights, under_cap};
pub(super) use probe::{Probe, Step, Strain};
pub(super) use simplex::{Bounds, Simplex};
pub(super) use zone::{Inlet, Priced, Zone};
