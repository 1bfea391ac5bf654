//! Water that shares itself among all lower neighbours, and moves on by one cell in each pass.
//!
//! Choosing one neighbour would let a centimetre turn a stream into another valley.

use orogen_base::extremes::{greater, lesser};

use crate::plane::Plane;
use crate::stencil::{NEARNESS, SIDES};
use crate::wide::wide;

/// The fourth power of the slope keeps water together in a valley, yet favours no direction.
#[inline(always)]
fn weight(fall: f32) -> f32 {
    let square = fall * fall;
    square * square
}

/// On a plane, the weighted mean of the falls is this fraction of the steepest, whichever way it
/// faces.
const MEAN_FALL: f32 = 0.905;

pub struct Flow<'a> {
    /// Cells that drain through each cell.
    pub catchment: Plane,
    /// Metres that the ground falls over one cell's length, along the way of the water.
    pub fall: Plane,
    /// What each cell sends for a weight of 1.
    sent: Plane,
    rain: &'a Plane,
    /// 0 in the streams and the sea, which keep what they get, and otherwise 1.
    open: &'a Plane,
    /// Scales the falls to the corners.
    diagonal: &'a Plane,
}

impl<'a> Flow<'a> {
    pub fn new(rain: &'a Plane, open: &'a Plane, diagonal: &'a Plane) -> Self {
        let zero = Plane::filled(rain.window, 0.0);
        Self { catchment: rain.clone(), fall: zero.clone(), sent: zero, rain, open, diagonal }
    }

    pub fn pass(&mut self, ground: &Plane) {
        let Self { catchment, fall, sent, rain, open, diagonal } = self;
        wide(
            #[inline(always)]
            || send(sent.inner_mut(), fall.inner_mut(), catchment, ground, open, diagonal),
        );
        // A pit's share is vast, and a copy of it on the border would have somewhere to fall to.
        sent.clear_border();
        fall.close_border();
        wide(
            #[inline(always)]
            || gather(catchment.inner_mut(), sent, ground, rain, diagonal),
        );
        catchment.close_border();
    }
}

#[inline(always)]
fn send(
    sent: &mut [f32],
    fall: &mut [f32],
    catchment: &Plane,
    ground: &Plane,
    open: &Plane,
    diagonal: &Plane,
) {
    let count = sent.len();
    let fall = &mut fall[..count];
    let ground = ground.taps(count);
    let catchment = catchment.inner(count);
    let open = open.inner(count);
    let diagonal = diagonal.inner(count);
    for index in 0..count {
        let here = ground.centre[index];
        let around = ground.around(index);
        // Not zero, so that a pit divides by something.
        let mut weights = 1e-30;
        let mut falls = 0.0;
        for (way, beside) in around.into_iter().enumerate() {
            let nearness = if way < SIDES { 1.0 } else { diagonal[index] };
            let fall = greater(0.0, here - beside) * nearness;
            weights += weight(fall);
            falls += weight(fall) * fall;
        }
        let per_weight = 1.0 / weights;
        sent[index] = open[index] * catchment[index] * per_weight;
        fall[index] = falls * per_weight / MEAN_FALL;
    }
}

#[inline(always)]
fn gather(catchment: &mut [f32], sent: &Plane, ground: &Plane, rain: &Plane, diagonal: &Plane) {
    let count = catchment.len();
    let sent = sent.taps(count);
    let ground = ground.taps(count);
    let diagonal = diagonal.taps(count);
    let rain = rain.inner(count);
    for index in 0..count {
        let here = ground.centre[index];
        let around = ground.around(index);
        let sent = sent.around(index);
        let diagonal = diagonal.around(index);
        let mut sum = rain[index];
        for way in 0..8 {
            let nearness = if way < SIDES { 1.0 } else { diagonal[way] };
            sum += sent[way] * weight(greater(0.0, around[way] - here) * nearness);
        }
        catchment[index] = sum;
    }
}

/// Fills hollows of up to `depth` metres deep and `passes` cells wide, so that they fall by
/// `least_fall` metres in each cell. It lowers a flood onto the ground, and reads `passes` cells
/// far.
pub fn filled(ground: &Plane, depth: &Plane, least_fall: f32, passes: usize) -> Plane {
    let mut flood = Plane::combine([ground, depth], |[ground, depth]| ground + depth);
    let mut next = flood.clone();
    for _ in 0..passes {
        wide(
            #[inline(always)]
            || lower(next.inner_mut(), &flood, ground, least_fall),
        );
        next.close_border();
        std::mem::swap(&mut flood, &mut next);
    }
    flood
}

#[inline(always)]
fn lower(next: &mut [f32], flood: &Plane, ground: &Plane, least_fall: f32) {
    let count = next.len();
    let flood = flood.taps(count);
    let ground = ground.inner(count);
    for index in 0..count {
        let [a, b, c, d, e, f, g, h] = flood.around(index);
        let side = lesser(lesser(a, b), lesser(c, d)) + least_fall;
        let corner = lesser(lesser(e, f), lesser(g, h)) + least_fall / NEARNESS[SIDES];
        next[index] = greater(ground[index], lesser(flood.centre[index], lesser(side, corner)));
    }
}

#[cfg(test)]
mod tests {
    use glam::{IVec2, Vec2};

    use super::*;
    use crate::window::{Level, Window};

    const WINDOW: Window =
        Window { level: Level::of_exponent(3), start: IVec2::splat(-20), end: IVec2::splat(21) };

    #[test]
    fn a_plane_has_one_fall_whichever_way_it_faces() {
        let one = Plane::filled(WINDOW, 1.0);
        let diagonal = Plane::filled(WINDOW, NEARNESS[SIDES]);
        for degrees in (0..360).step_by(11) {
            let way = Vec2::from_angle((degrees as f32).to_radians());
            let mut flow = Flow::new(&one, &one, &diagonal);
            flow.pass(&Plane::from_fn(WINDOW, |cell| 3.0 * way.dot(cell.as_vec2())));
            assert!((flow.fall.at(IVec2::ZERO) - 3.0).abs() < 0.02, "{degrees}°");
        }
    }

    #[test]
    fn all_the_rain_on_a_funnel_reaches_its_bottom() {
        let rain = Plane::from_fn(WINDOW, |cell| f32::from(cell.abs().max_element() <= 10));
        let open = Plane::from_fn(WINDOW, |cell| f32::from(cell != IVec2::ZERO));
        let diagonal = Plane::from_fn(WINDOW, |cell| 0.7 + 0.005 * cell.x as f32);
        let funnel = Plane::from_fn(WINDOW, |cell| cell.as_vec2().length());
        let mut flow = Flow::new(&rain, &open, &diagonal);
        (0..40).for_each(|_| flow.pass(&funnel));
        assert!((flow.catchment.at(IVec2::ZERO) - 21.0 * 21.0).abs() < 0.01);
    }

    #[test]
    fn a_pit_beside_the_border_makes_no_water() {
        let one = Plane::filled(WINDOW, 1.0);
        let diagonal = Plane::filled(WINDOW, NEARNESS[SIDES]);
        let pit = IVec2::new(WINDOW.start.x + 1, 0);
        let funnel = Plane::from_fn(WINDOW, |cell| 100.0 * (cell - pit).as_vec2().length());
        let mut flow = Flow::new(&one, &one, &diagonal);
        (0..5).for_each(|_| flow.pass(&funnel));
        assert!(flow.catchment.values.iter().all(|cells| *cells <= WINDOW.cells() as f32));
    }

    #[test]
    fn a_pit_is_filled_to_its_lip_and_the_slope_around_it_is_left_alone() {
        let slope = Plane::from_fn(WINDOW, |cell| cell.x as f32);
        let mut pitted = slope.clone();
        pitted[WINDOW.index_of(IVec2::ZERO)] = -3.0;
        let inside = WINDOW.grown(-10);
        let mut expected = slope.cropped(inside);
        expected[inside.index_of(IVec2::ZERO)] = -0.75;
        assert_eq!(filled(&pitted, &Plane::filled(WINDOW, 4.0), 0.25, 8).cropped(inside), expected);
    }
}
