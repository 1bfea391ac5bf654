//! The sites that have been read lately.
//!
//! Neighbouring pages share most of their vertices, and nearly all on the coarse levels. Reading
//! one again may mean eroding its land again.

use std::collections::{HashMap, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

use orogen_base::error::Result;

use super::source::{Site, Survey};
use crate::streams::Vertex;

/// Sites in one generation, which are those of about 1,000 km².
const GENERATION: usize = 100_000;

/// All that a site depends on.
type Key = (Survey, [u32; 4]);

/// The latest first. The older goes when that is full.
#[derive(Default)]
pub struct Surveys(Mutex<[HashMap<Key, Site>; 2]>);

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
        let mut found = HashMap::new();
        let mut unknown = Vec::new();
        let mut seen = HashSet::new();
        let generations = self.generations();
        for vertex in vertices.iter().filter(|vertex| seen.insert(key(vertex))) {
            match generations.iter().find_map(|sites| sites.get(&key(vertex))) {
                Some(site) => _ = found.insert(key(vertex), *site),
                None => unknown.push(*vertex),
            }
        }
        drop(generations);
        found.extend(unknown.iter().map(key).zip(read(&unknown)?));
        let sites = vertices.iter().map(|vertex| found[&key(vertex)]).collect();

        let mut generations = self.generations();
        if generations[0].len() + found.len() > GENERATION {
            *generations = [HashMap::new(), std::mem::take(&mut generations[0])];
        }
        generations[0].extend(found.into_iter().take(GENERATION));
        Ok(sites)
    }

    fn generations(&self) -> MutexGuard<'_, [HashMap<Key, Site>; 2]> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
