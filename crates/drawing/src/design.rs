//! What the shapes of a map mean together.

use std::sync::Arc;

use glam::Vec2;
use orogen_base::extremes::{greater, lesser};
use orogen_base::values::{Setting, Shape, ShapeKind, World};

use crate::conflicts::{self, Conflict};
use crate::line::bounds;
use crate::outline::{Outline, Wobble};
use crate::regions::Region;
use crate::ridges::{self, Ridge};
use crate::rivers::{self, River};

/// Lengths that follow the size of a map are given for one this many metres wide.
const USUAL_SIDE: f32 = 8000.0;

/// On a map of the usual size.
pub(crate) const SHORE: Wobble =
    Wobble { amplitude: 38.0, wavelength: 400.0, margin: 0.0, coves: 80.0 };

/// A plateau strays only outward, so that all that was drawn is level. A wide one strays further.
pub(crate) fn brink_of(plateau: &Shape) -> Wobble {
    const BRINK: Wobble = Wobble { amplitude: 56.0, wavelength: 160.0, margin: 60.0, coves: 0.0 };
    /// Metres from corner to corner of the box around the widest that strays so far.
    const SMALL: f32 = 700.0;
    let [low, high] = bounds(plateau.positions().map(|own| own.as_vec2()));
    BRINK.scaled(greater(1.0, low.distance(high) / SMALL).sqrt())
}

pub(crate) fn scale_of(world: &World) -> f32 {
    world.unextended().longer_side() as f32 / USUAL_SIDE
}

/// Where two wishes conflict, the earlier of these wins: coast, lake, river, plateau, peak or pass,
/// ridge.
#[derive(Clone)]
pub struct Design {
    /// Metres.
    pub size: Vec2,
    /// The longer side, over [`USUAL_SIDE`].
    pub scale: f32,
    /// Metres. It is 0 in a world with no sea.
    pub sea_level: f32,
    /// Around the land. With none, all is land.
    pub coasts: Vec<Outline>,
    pub lakes: Vec<Flat>,
    /// Each comes after any that it flows into.
    pub rivers: Vec<River>,
    pub plateaus: Vec<Flat>,
    pub marks: Vec<Mark>,
    pub ridges: Vec<Ridge>,
    pub regions: Vec<Region>,
    pub conflicts: Vec<Conflict>,
}

/// A lake or a plateau.
#[derive(Clone)]
pub struct Flat {
    pub shape: Arc<Shape>,
    pub outline: Outline,
}

/// A place whose height is given: a peak, a pass or a point of a ridge.
#[derive(Clone)]
pub struct Mark {
    pub shape: Arc<Shape>,
    pub position: Vec2,
    /// Metres.
    pub height: f32,
}

impl Mark {
    pub fn is_peak(&self) -> bool {
        self.shape.kind == ShapeKind::Peak
    }
}

impl Design {
    pub fn new(shapes: &[Arc<Shape>], world: &World) -> Self {
        let scale = scale_of(world);
        let usable: Vec<_> = shapes.iter().filter(|shape| shape.has_enough_points()).collect();
        let of_kind = |kind| -> Vec<_> {
            usable
                .iter()
                .filter(|shape| shape.kind == kind)
                .map(|shape| Arc::clone(shape))
                .collect()
        };
        let flats = |kind, wobble: &dyn Fn(&Shape) -> Wobble, anchors: &[Vec2]| -> Vec<_> {
            let outline = |shape: &Shape| Outline::new(shape, wobble(shape), anchors);
            of_kind(kind)
                .into_iter()
                .map(|shape| Flat { outline: outline(&shape), shape })
                .collect()
        };
        let shore = SHORE.scaled(scale);
        let ends = |river: &Arc<Shape>| {
            [0, river.points.len() - 1].map(|index| river.points[index].position.as_vec2())
        };
        // The coast keeps to its line at a river's mouth, and beside a town.
        let mut anchors: Vec<_> = of_kind(ShapeKind::River).iter().flat_map(ends).collect();
        for shape in [ShapeKind::Plateau, ShapeKind::Peak].into_iter().flat_map(of_kind) {
            anchors.extend(shape.positions().map(|own| own.as_vec2()));
        }
        let mut design = Self {
            size: Vec2::from(world.size.map(|side| side as f32)),
            scale,
            sea_level: world.sea_level.unwrap_or(0.0) as f32,
            coasts: of_kind(ShapeKind::Coast)
                .iter()
                .map(|own| Outline::new(own, shore, &anchors))
                .collect(),
            lakes: flats(ShapeKind::Lake, &|_| Wobble { coves: 0.0, ..shore }, &[]),
            rivers: Vec::new(),
            plateaus: Vec::new(),
            marks: Vec::new(),
            ridges: Vec::new(),
            regions: of_kind(ShapeKind::Region)
                .into_iter()
                .map(|own| Region::new(own, world))
                .collect(),
            conflicts: Vec::new(),
        };
        rivers::settle(&mut design, &of_kind(ShapeKind::River), &of_kind(ShapeKind::Waterfall));
        let banks = design.rivers.iter().flat_map(|river| river.line.stations.iter().copied());
        design.plateaus = flats(ShapeKind::Plateau, &brink_of, &Vec::from_iter(banks));
        let peaks = of_kind(ShapeKind::Peak);
        ridges::settle(&mut design, &of_kind(ShapeKind::Ridge), &peaks, &of_kind(ShapeKind::Pass));
        conflicts::settle(&mut design, shapes);
        design
    }

    pub fn is_land(&self, place: Vec2) -> bool {
        self.coasts.is_empty() || self.coasts.iter().any(|coast| coast.contains(place))
    }

    /// Metres within which two shapes are taken to meet.
    pub(crate) fn snap(&self) -> f32 {
        80.0 * self.scale
    }

    /// Metres around a peak within which nothing is higher.
    pub fn dominance(&self) -> f32 {
        340.0 * self.scale
    }

    /// Metres by which the ground may be higher than a mark, so many metres from it. At a
    /// `sharpness` of 0 a peak is only just the highest, and at 1 it is a horn.
    pub fn headroom(&self, mark: &Mark, distance: f32, sharpness: f32) -> f32 {
        /// How much of its height a peak loses within its dominance, and its steepest slope.
        const LOSS: [f32; 2] = [0.05, 0.4];
        const STEEPEST: [f32; 2] = [0.1, 0.55];
        /// The steepest that the land rises from a pass, and what it adds beyond the dominance.
        const RISE: [f32; 2] = [0.45, 1.0];
        let [loss, steepest] =
            [LOSS, STEEPEST].map(|[least, most]| least + sharpness * (most - least));
        let down = lesser(steepest, loss * (mark.height - self.sea_level).abs() / self.dominance());
        let beyond = RISE[1] * greater(0.0, distance - self.dominance());
        beyond + distance * if mark.is_peak() { -down } else { RISE[0] }
    }

    /// Whether the ground around a peak or a pass is kept down. It is not if another mark would be.
    pub fn is_dominant(&self, mark: &Mark) -> bool {
        mark.shape.kind != ShapeKind::Ridge && self.has_room(mark, 0.0)
    }

    /// The most that a peak can have, and leave the other marks their heights.
    pub fn sharpness(&self, mark: &Mark) -> f32 {
        [1.0, 0.6, 0.3].into_iter().find(|own| self.has_room(mark, *own)).unwrap_or(0.0)
    }

    fn has_room(&self, mark: &Mark, sharpness: f32) -> bool {
        self.marks.iter().all(|other| {
            let distance = other.position.distance(mark.position);
            other.height <= mark.height + self.headroom(mark, distance, sharpness)
        })
    }

    /// Metres: the height of a shape, or else this fraction of that of a usual peak.
    pub(crate) fn height_of(&self, shape: &Shape, fraction: f32) -> f32 {
        let usual = lesser(2600.0, 800.0 * lesser(self.scale, self.scale.sqrt()));
        shape.setting(Setting::Height).unwrap_or(self.sea_level + fraction * usual)
    }

    /// Metres from a place to the map's edge, and less than 0 off the map.
    pub(crate) fn inset(&self, place: Vec2) -> f32 {
        let inset = place.min(self.size - place);
        lesser(inset.x, inset.y)
    }

    pub(crate) fn note(&mut self, position: Vec2, text: String) {
        self.conflicts.push(Conflict { position, text });
    }
}
