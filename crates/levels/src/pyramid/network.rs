//! The streams of the levels, for rivers to follow and for export.

use std::collections::HashMap;

use orogen_base::error::Result;
use orogen_base::polyline::Polyline;
use orogen_base::progress::Progress;
use orogen_base::values::Zone;
use rayon::prelude::*;

use super::{Layout, Pyramid};
use crate::polylines::{self, Coverage, Fineness, Traced};
use crate::source::Source;
use crate::streams::{Streams, Vertex};
use crate::tracing;
use crate::water::Network;
use crate::window::{METRES, Window};
use crate::wishes::Wishes;

impl<S: Source + Send> Network for Pyramid<S> {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn wishes(&self) -> Option<&Wishes> {
        self.source.wishes()
    }

    fn streams(
        &self,
        windows: &[Window],
        _: &[Streams],
        least_area: f32,
        progress: &Progress,
    ) -> Result<Vec<Streams>> {
        let parts = self.parts_of(windows);
        let tiles = self.land_under(parts.iter().copied(), progress)?;
        let within = |part: &Window| {
            let large = |streams: &Streams| -> Vec<_> {
                let counts = |vertex: &Vertex| {
                    vertex.area >= least_area
                        || self.source.wishes().is_some_and(|own| own.is_always_wet(vertex.id))
                };
                streams.inside(*part).filter(counts).collect()
            };
            if let Some(top) = self.solved(part.level) {
                return large(&top.streams);
            }
            let land = self.joined(*part, &tiles);
            let mut vertices = match tracing::may_find(&land, least_area, &self.tuning) {
                true => large(&tracing::with_tributaries(&land, &self.tuning)),
                false => large(&land.streams),
            };
            // Streams run on into the sea, in case a finer level finds the coast further out.
            vertices.retain(|vertex| vertex.id.is_drawn() || !land.is_offshore(vertex.position));
            vertices
        };
        let found: Vec<_> = parts.par_iter().map(within).collect();
        let gathered = |window: &Window| {
            let near = parts.iter().zip(&found).filter(|(part, _)| part.overlaps(*window));
            let is_inside = |vertex: &&Vertex| window.contains(vertex.position.cell(window.level));
            Streams::new(near.flat_map(|(_, own)| own).filter(is_inside).copied().collect())
        };
        Ok(windows.par_iter().map(gathered).collect())
    }
}

impl<S: Source + Send> Pyramid<S> {
    /// Whether its great streams near a lock are that lock's own already, so that it need not be
    /// held. `reach` is in metres.
    pub fn agrees_with(
        &self,
        locked: &dyn Network,
        zone: &Zone,
        reach: f64,
        progress: &Progress,
    ) -> Result<bool> {
        /// Metres apart and up, and the ratio of their areas, that do not count.
        const SLACK: [f32; 3] = [4.0, 1.0, 1.2];
        let whole = [self.layout.extent(self.layout.top)];
        if locked.layout().map != self.layout.map {
            return Ok(false);
        }
        let near = |network: &dyn Network| -> Result<Vec<_>> {
            let all = network.streams(&whole, &[], 0.0, progress)?.remove(0);
            let is_near = |own: &Vertex| zone.clearance(own.position.metres()).abs() < reach;
            Ok(all.vertices().iter().copied().filter(is_near).collect())
        };
        let is_same = |(a, b): (&Vertex, &Vertex)| {
            (a.id, a.next) == (b.id, b.next)
                && a.position.to(b.position, METRES).length() < SLACK[0]
                && (a.bed - b.bed).abs() < SLACK[1]
                && a.area < SLACK[2] * b.area
                && b.area < SLACK[2] * a.area
        };
        let (own, theirs) = (near(self)?, near(locked)?);
        Ok(!own.is_empty() && own.len() == theirs.len() && own.iter().zip(&theirs).all(is_same))
    }

    /// Windows that cover these and do not overlap, so that no place is traced twice.
    fn parts_of(&self, windows: &[Window]) -> Vec<Window> {
        let mut parts = HashMap::new();
        for window in windows {
            for tile in self.layout.tiles_over(*window) {
                let own = window.intersection(tile);
                parts
                    .entry(tile)
                    .and_modify(|part: &mut Window| *part = part.with(own))
                    .or_insert(own);
            }
        }
        parts.into_values().collect()
    }

    /// The streams that always have a bed of their own.
    pub fn polylines(
        &self,
        fineness: Fineness,
        wanted: Coverage,
        progress: &Progress,
    ) -> Result<Vec<Polyline>> {
        let channels = &self.tuning.channels;
        let traced = |vertex: &Vertex| Traced {
            vertex: *vertex,
            width: 2.0 * channels.half_width(vertex.area),
            is_at_sea: false,
        };
        polylines::of_map(self.layout, fineness, wanted, |tiles| {
            let streams = self.streams(tiles, &[], channels.lasting_areas[1], progress)?;
            Ok(streams.iter().flat_map(Streams::vertices).map(traced).collect())
        })
    }
}
