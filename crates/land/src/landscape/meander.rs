//! Bends grow and move downstream, at a rate set by the curvature just upstream (Howard and Knutson
//! 1984).

use glam::Vec2;

use super::noise;
use super::stems::{Station, Stem};

pub struct Meandering<'a> {
    /// Metres between stations. A pair of bends takes about fifteen.
    pub spacing: &'a dyn Fn(&Station) -> f32,
    /// From 0 to 1: how freely a station may move to where it now says that it is.
    pub freedom: &'a dyn Fn(&Station) -> f32,
}

impl Meandering<'_> {
    /// Gives a straight stream the first slight bends to grow from.
    pub fn unsettle(&self, stem: &mut Stem, seed: u32) {
        stem.respace(self.spacing);
        let push = |index: usize| {
            0.7 * noise::along(index as f32 / 6.3, seed)
                + 0.25 * noise::along(index as f32 / 2.7, !seed)
        };
        for _ in 0..3 {
            self.shift(
                stem,
                &(0..stem.stations.len()).map(|index| 0.4 * push(index)).collect::<Vec<_>>(),
            );
        }
    }

    pub fn migrate(&self, stem: &mut Stem, rounds: usize) {
        const MEMORY: f32 = 0.62;
        for round in 0..rounds {
            let mut upstream = 0.0;
            let mut pushes = vec![0.0; stem.stations.len()];
            for (push, three) in pushes[1..].iter_mut().zip(stem.stations.windows(3)) {
                let [before, after] = [0, 1].map(|first| {
                    (three[first + 1].position - three[first].position).normalize_or_zero()
                });
                let turn = before.perp_dot(after);
                upstream = MEMORY * upstream + (1.0 - MEMORY) * turn;
                *push = -0.3 * (2.8 * upstream - turn);
            }
            self.shift(stem, &pushes);
            if round % 3 == 2 {
                self.cut_off_loops(stem);
                stem.respace(self.spacing);
            }
        }
    }

    /// Moves each station sideways, by a number of spacings.
    fn shift(&self, stem: &mut Stem, pushes: &[f32]) {
        let sideways: Vec<Vec2> =
            (0..stem.stations.len()).map(|index| stem.heading(index).perp()).collect();
        for index in 1..stem.stations.len() - 1 {
            let here = stem.stations[index];
            let there = Station {
                position: here.position + sideways[index] * pushes[index] * (self.spacing)(&here),
                ..here
            };
            stem.stations[index] = here.toward(there, (self.freedom)(&there));
        }
    }

    fn cut_off_loops(&self, stem: &mut Stem) {
        const LOOP_STATIONS: std::ops::Range<usize> = 6..40;
        let mut index = 0;
        while index < stem.stations.len() {
            let here = stem.stations[index];
            let neck = 1.6 * (self.spacing)(&here);
            let mut ahead = (index + LOOP_STATIONS.start
                ..stem.stations.len().min(index + LOOP_STATIONS.end))
                .rev();
            if let Some(across) = ahead.find(|other| {
                stem.stations[*other].position.distance_squared(here.position) < neck * neck
            }) {
                stem.stations.drain(index + 1..across);
            }
            index += 1;
        }
    }
}
