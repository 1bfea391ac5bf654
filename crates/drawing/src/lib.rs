//! From the shapes on a designer's map to a design that land can obey, and land that obeys it.
//!
//! [`Design`] settles what the shapes mean together, and lists what had to give way. [`Heights`]
//! gives its water and its plateaus their heights on some ground. [`landform`] invents that ground.
//!
//! What is drawn gets its natural wobble from fixed noise, so that no seed moves it. Only
//! arithmetic and square roots are used, so every machine gives the same bits.

mod conflicts;
mod design;
mod distance;
mod heights;
pub mod landform;
mod lattice;
mod line;
mod outline;
mod regions;
mod ridges;
mod rivers;

pub use conflicts::Conflict;
pub use design::{Design, Flat, Mark};
pub use distance::{contour, distances_to};
pub use heights::Heights;
pub use lattice::Lattice;
pub use line::{Line, as_drawn};
pub use outline::Outline;
pub use regions::Region;
pub use rivers::{Outlet, River, Waterfall};

#[cfg(test)]
mod tests;
