//! The cost of dispatching one piece of the network, with the marginal value of generation in it.
//!
//! A search prices millions of these small LPs, and needs their duals for cuts, which microlp does not give. So they
//! run on a dense simplex of our own. Its lower bounds come from weak duality and hold whatever the rounding; every
//! restoration that is reported is dispatched again through `formulation`, on microlp.

mod island;
mod loss;
mod simplex;
mod zone;

pub(super) use island::{Island, Tangent};
pub(super) use loss::{Loss, Weights, under_cap};
pub(super) use zone::{Priced, Zone};
