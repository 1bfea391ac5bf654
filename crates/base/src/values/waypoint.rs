//! A point of a path, which may have a width and a height of its own.

use super::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    pub position: [f64; 2],
    pub width: Option<f64>,
    pub height: Option<f64>,
}

impl Waypoint {
    pub fn at(position: [f64; 2]) -> Self {
        Self { position, width: None, height: None }
    }

    pub fn is_plain(&self) -> bool {
        *self == Self::at(self.position)
    }
}

impl Value {
    /// Plain points if they all are, so that a list has one form.
    pub fn of_waypoints(points: Vec<Waypoint>) -> Self {
        if points.iter().all(Waypoint::is_plain) {
            Self::Points(points.iter().map(|point| point.position).collect())
        } else {
            Self::Waypoints(points)
        }
    }

    /// Those of either form of list.
    pub fn waypoints(&self) -> Vec<Waypoint> {
        match self {
            Self::Points(points) => points.iter().copied().map(Waypoint::at).collect(),
            Self::Waypoints(points) => points.clone(),
            _ => Vec::new(),
        }
    }
}
