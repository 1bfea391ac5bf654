//! The sites that have been read lately.
//!
//! Neighbouring pages share most of their vertices, and nearly all on the coarse levels. Reading
//! one again may mean eroding its land again.

use std::sync::{Mutex, MutexGuard, PoisonError};

use orogen_base::error::Result;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::source::{Site, Survey};
use crate::streams::Vertex;

/// Sites in one generation, which are those of about 1,000 km².
const GENERATION: usize = 100_000;

/// All that a site depends on.
type Key = (Survey, [u32; 4]);

/// The latest first. The older goes when that is full.
#[derive(Default)]
pub struct Surveys(Mutex<[FxHashMap<Key, Site>; 2]>);

impl Surveys {
    /// One for each vertex. `read` is given those that are not known, each once.
    pub fn sites(
        &self,
        survey: Survey,
        vertices: &[Vertex],
        read: impl FnOnce(&[Vertex]) -> Result<Vec<Site>>,
    ) -> Result<Vec<Site>> {
        let key = |vertex: &Vertex| {
            let [.., x, y, bed, area] = vertex.to_words();
            (survey, [x, y, bed, area])
        };
        let mut places = FxHashMap::with_capacity_and_hasher(vertices.len(), FxBuildHasher);
        let mut found = Vec::new();
        let mut unknown = Vec::new();
        let generations = self.generations();
        let mut place_of = |vertex: &Vertex| {
            *places.entry(key(vertex)).or_insert_with_key(|key| {
                let known = generations.iter().find_map(|sites| sites.get(key)).copied();
                unknown.extend(known.is_none().then_some(*vertex));
                found.push((*key, known));
                found.len() - 1
            })
        };
        let order: Vec<_> = vertices.iter().map(&mut place_of).collect();
        drop(generations);
        let mut fresh = read(&unknown)?.into_iter();
        let settled =
            |(key, known): (Key, Option<Site>)| Some((key, known.or_else(|| fresh.next())?));
        let found: Vec<_> = found.into_iter().filter_map(settled).collect();
        let sites = order.into_iter().map(|place| found[place].1).collect();

        let mut generations = self.generations();
        if generations[0].len() + found.len() > GENERATION {
            generations.swap(0, 1);
            generations[0].clear();
        }
        generations[0].extend(found.into_iter().take(GENERATION));
        Ok(sites)
    }

    fn generations(&self) -> MutexGuard<'_, [FxHashMap<Key, Site>; 2]> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
