//! The one level that sees the whole world: it drains every basin and finds the rivers.
//!
//! It cuts along one tree of drainage, and does not route again. Over many steps of time, a small
//! edit would grow until it moved every river.

mod lowlands;
mod outflows;
mod routing;

use std::collections::{HashMap, HashSet};

use orogen_base::extremes::{greater, lesser};
use orogen_base::grid::smoothstep;

use self::lowlands::GreatRivers;
use self::outflows::{Channel, Lie};
use self::routing::{Routed, Router};
use crate::alluvium::Deposition;
use crate::incision::UPLIFT_STRIDES;
use crate::land::{Land, ashore, with_coast};
use crate::noise::{Purpose, Seed};
use crate::plane::{Plane, rounded};
use crate::source::Samples;
use crate::streams::{Streams, Vertex, VertexId};
use crate::tuning::Tuning;
use crate::window::Point;
use crate::wishes::Near;

pub fn solve(samples: &Samples, near: Option<&Near>, seed: Seed, tuning: &Tuning) -> Land {
    let window = samples.height.window;
    let cell = window.level.cell();
    let form = samples.height.map(|height| rounded(height, tuning.top.rounding));
    let router = Router::new(&form, &samples.sea_level, &samples.rain, seed);
    let router = near.into_iter().fold(router, Router::obeying);
    let waters = near.map(Near::waters).unwrap_or_default();
    let with_waters = |mut ground: Plane| {
        ground.values.iter_mut().zip(&waters).for_each(|(own, water)| *own = water.unwrap_or(*own));
        ground
    };
    let as_wished = |ground: Plane| {
        let mut surfaces = [ground.clone(), ground];
        near.inspect(|near| near.hold(&mut surfaces, None));
        samples.hold(&mut surfaces, None);
        let [ground, _] = surfaces;
        with_waters(ground)
    };
    let slope = form.slope().blurred(&[1, 2]);
    let lumps = seed.smooth(Purpose::Lumps, window.level, window);
    let activity = samples.activity();
    let lumpy =
        Plane::combine([&form, &slope, &lumps, &activity], |[form, slope, lump, activity]| {
            form + tuning.top.lumps * cell * slope * lump * activity
        });
    let wanted = Plane::combine([&samples.lowlands, &activity], |[wanted, active]| wanted * active);
    let valleys_of = |router: &Router, ground: &Plane, steepness: &Plane| {
        let routed = router.route(ground);
        let graded = Plane::combine([&routed.area, steepness], |[area, steepness]| {
            greater(tuning.incision.least_steepness, steepness) * tuning.rivers.graded_slope(area)
        });
        Valleys { routed, graded, form: &form, samples, tuning }
    };
    let broad =
        with_coast(&lowlands::broad_forms(&lumpy, &tuning.lowlands), &form, &samples.sea_level);
    let rivers = valleys_of(&router, &broad, &slope.blurred(&[2, 4])).great_rivers(&broad);
    let (worn, lowland) =
        lowlands::wear(&lumpy, &broad, &wanted, &samples.sea_level, &rivers, &tuning.lowlands);
    let mut start = with_coast(&as_wished(worn), &form, &samples.sea_level);

    let mut channels = Vec::new();
    let mut rain = samples.rain.clone();
    if let Some(outflows) = near.map(Near::outflows).filter(|own| !own.is_empty()) {
        let lie = Lie::new(&start, &router.route(&start), samples, &waters);
        channels.extend(outflows.into_iter().filter_map(|outflow| lie.channel(outflow)));
        outflows::cut(&channels, &mut start);
        channels
            .iter()
            .for_each(|own| rain[own.cells[0].0] += own.outflow.area / window.level.cell_area());
    }
    let least_area = tuning.top.source_cells * window.level.cell_area();
    let around = |router, locked| Router::around(router, locked, &start, least_area);
    let router = samples.locked.iter().fold(router.with_rain(&rain), around);

    let steepness = start.slope().blurred(&[1, 2, 2, 4]);
    let valleys = valleys_of(&router, &start, &steepness);
    let breached = with_waters(valleys.breached(&start));
    let cut = valleys.cut(&breached);
    let is_plain = Plane::combine([&breached, &cut], |[rock, top]| f32::from(rock < top));
    let mut ground = as_wished(valleys.lifted(&cut, &start, &lowland.higher(&is_plain)));
    outflows::cut(&channels, &mut ground);
    let onward = valleys.onward(&channels, &waters);
    let streams = valleys.streams(&ground, &channels);
    let streams = near
        .iter()
        .fold(streams, |own, near| near.with_rivers(&own, &valleys.routed.area, &onward));

    // A hollow of a cell or two is too small to be a plain.
    let around = is_plain.blurred(&[1]);
    let is_plain = Plane::combine([&is_plain, &around], |[is_plain, around]| {
        is_plain * f32::from(around > 0.55)
    });
    let mut bedrock =
        Plane::combine(
            [&breached, &ground, &is_plain],
            |[rock, top, is_plain]| {
                if is_plain > 0.0 { rock } else { top }
            },
        );
    let mut alluvium = valleys.alluvium(&ground, &is_plain, &steepness);
    Deposition { streams: &streams, steepness: &steepness, samples, seed, tuning }.plane_floors(
        &mut bedrock,
        &mut alluvium,
        true,
    );
    let bedrock = with_coast(&bedrock, &form, &samples.sea_level);
    let alluvium = ashore(&alluvium, &form, &samples.sea_level);
    Land { bedrock, alluvium, catchment: samples.rain.clone(), form, lowland, streams }
}

struct Valleys<'a> {
    routed: Routed,
    /// The slope at which each cell's stream cuts no further.
    graded: Plane,
    form: &'a Plane,
    samples: &'a Samples,
    tuning: &'a Tuning,
}

impl Valleys<'_> {
    /// Metres between two neighbours.
    fn run(&self, cell: usize, receiver: usize) -> f32 {
        self.routed.drainage.lattice.distance(cell, receiver)
    }

    fn great_rivers(self, broad: &Plane) -> GreatRivers {
        let bed = self.cut(&self.breached(broad)).higher(&self.samples.sea_level);
        GreatRivers { area: self.routed.area, bed }
    }

    /// With a gorge cut part of the way down through the rim of each basin.
    fn breached(&self, ground: &Plane) -> Plane {
        let tuning = &self.tuning.top;
        let mut lowest = ground.clone();
        for (cell, receiver) in self.routed.drainage.links() {
            let fall = tuning.gorge_slope * self.graded[cell] * self.run(cell, receiver);
            lowest[receiver] = lesser(lowest[receiver], lowest[cell] - fall);
        }
        let planes = [ground, &lowest, &self.samples.sediment];
        let mut depth = Plane::combine(planes, |[ground, lowest, sediment]| {
            (ground - lowest) * (1.0 - tuning.fill * sediment)
        });
        // A gorge one cell wide would show the grid.
        let mut spread = depth.clone();
        for strides in [&[1][..], &[1, 1]] {
            spread = spread.blurred(strides).map(|depth| tuning.gorge_spread * depth);
            depth = depth.higher(&spread);
        }
        let breached = Plane::combine([ground, &depth], |[ground, depth]| ground - depth);
        with_coast(&breached, self.form, &self.samples.sea_level)
    }

    /// From the mouths up, cuts what is steeper than graded (Braun and Willett 2013), and fills
    /// what is left of the basins.
    fn cut(&self, breached: &Plane) -> Plane {
        let Samples { erodibility, talus, sea_level, .. } = self.samples;
        let tuning = &self.tuning.top;
        let cell_area = breached.window.level.cell_area();
        let mut ground = breached.clone();
        let on_land = |(cell, _): &(usize, usize)| self.form[*cell] >= sea_level[*cell];
        for (cell, receiver) in self.routed.drainage.links().rev().filter(on_land) {
            let base = greater(ground[receiver], sea_level[receiver]);
            let run = self.run(cell, receiver);
            let fall = ground[cell] - base;
            let graded = self.graded[cell] * run;
            let force =
                tuning.pace * erodibility[cell] * (self.routed.area[cell] / cell_area).sqrt();
            ground[cell] = base
                + if fall > graded {
                    lesser(
                        (fall + force * graded) / (1.0 + force),
                        greater(graded, talus[cell] * run),
                    )
                } else {
                    greater(fall, tuning.plain_slope * graded)
                };
        }
        ground
    }

    /// Gives the hills back what the land has lost. `held` is from 0 to 1.
    fn lifted(&self, ground: &Plane, start: &Plane, held: &Plane) -> Plane {
        let [hill, valley] =
            self.tuning.top.unlifted_cells.map(|cells| cells * ground.window.level.cell_area());
        let lost = Plane::combine([start, ground], |[start, now]| greater(0.0, start - now))
            .blurred(UPLIFT_STRIDES);
        let ceiling = start.dilated().dilated().higher(ground);
        let planes = [ground, &lost, held, &self.routed.area, &ceiling];
        Plane::combine(planes, |[ground, lost, held, area, ceiling]| {
            lesser(ceiling, ground + lost * (1.0 - held) * (1.0 - smoothstep(hill, valley, area)))
        })
    }

    /// The last vertex of each locked stream, and the one that it flows on to. One whose water
    /// would come back to it is left out.
    fn onward(&self, channels: &[Channel], waters: &[Option<f32>]) -> HashMap<VertexId, VertexId> {
        let window = self.form.window;
        let link = |Channel { outflow, cells }: &Channel| {
            let mouth = self.way_from(cells[0].0).last()?;
            let id = VertexId::of_cell(window.cell_at(cells[0].0), window.level);
            waters[mouth].is_none_or(|level| level < outflow.bed).then_some((outflow.last, id))
        };
        channels.iter().filter_map(link).collect()
    }

    fn way_from(&self, cell: usize) -> impl Iterator<Item = usize> {
        let next = |cell: &usize| {
            Some(self.routed.drainage.receivers[*cell] as usize).filter(|own| own != cell)
        };
        std::iter::successors(Some(cell), next)
    }

    fn streams(&self, ground: &Plane, channels: &[Channel]) -> Streams {
        let Routed { drainage, area } = &self.routed;
        let window = ground.window;
        let mut beds = ground.higher(&self.samples.sea_level);
        for (cell, receiver) in drainage.links() {
            beds[receiver] = lesser(beds[receiver], beds[cell]);
        }
        let least_area = self.tuning.top.source_cells * window.level.cell_area();
        let id = |index| VertexId::of_cell(window.cell_at(index), window.level);
        let vertex = |index: usize| {
            let receiver = drainage.receivers[index] as usize;
            Vertex {
                id: id(index),
                next: (receiver != index).then(|| id(receiver)),
                position: Point::centre_of(window.cell_at(index), window.level),
                bed: beds[index],
                area: area[index],
            }
        };
        let fed: HashSet<_> =
            channels.iter().flat_map(|own| self.way_from(own.cells[0].0)).collect();
        let is_stream = |index: &usize| area[*index] >= least_area || fed.contains(index);
        let mut streams = Streams::new((0..window.cells()).filter(is_stream).map(vertex).collect());
        streams.smooth(window.level);
        streams
    }

    /// The surface of the plains, carried on nearly level under the hills.
    fn alluvium(&self, ground: &Plane, is_plain: &Plane, steepness: &Plane) -> Plane {
        /// Its slope under the hills.
        const RISE: f32 = 0.003;
        /// The least that it is under them away from a plain, over the rise across a cell.
        const HIDDEN: f32 = 0.5;
        /// The weight of that, beside the plains within two cells.
        const HIDDEN_WEIGHT: f32 = 0.002;
        let cell = ground.window.level.cell();
        let mut hidden =
            Plane::combine([ground, is_plain, steepness], |[top, is_plain, steepness]| {
                top - (1.0 - is_plain) * HIDDEN * cell * steepness
            });
        let under_hills = |(index, _): &(usize, usize)| is_plain[*index] == 0.0;
        for (index, receiver) in self.routed.drainage.links().rev().filter(under_hills) {
            hidden[index] = lesser(hidden[index], hidden[receiver] + RISE * cell);
        }
        let weights = is_plain.blurred(&[1, 1]);
        let plains =
            Plane::combine([is_plain, ground], |[is_plain, top]| is_plain * top).blurred(&[1, 1]);
        Plane::combine([&plains, &weights, &hidden, ground], |[plains, weights, hidden, ground]| {
            lesser(ground, (plains + HIDDEN_WEIGHT * hidden) / (weights + HIDDEN_WEIGHT))
        })
    }
}
