//! The CPU's atlas. A routine fetches by index from one block of memory, so pages are copied there.

use std::sync::{Arc, Mutex, PoisonError};

use orogen_base::values::Row;

use crate::paging::{Atlas, PageSet};

#[derive(Default)]
pub(super) struct CpuAtlas(Mutex<(Atlas, Arc<Vec<Row>>)>);

/// What one run reads. It stays as it is while other threads add pages.
pub(super) struct Installed {
    pub atlas: Arc<Vec<Row>>,
    pub page_table: Vec<Row>,
}

impl CpuAtlas {
    pub fn install(&self, pages: &PageSet) -> Installed {
        let (places, rows) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let page_table = pages.install(places, |start, page| {
            if Arc::get_mut(rows).is_none() {
                *rows = Arc::new(rows[..start].to_vec());
            }
            let rows = Arc::make_mut(rows);
            rows.truncate(start);
            rows.extend_from_slice(page);
        });
        // A source is never empty.
        let atlas = if rows.is_empty() { Arc::new(vec![[0.0; 4]]) } else { rows.clone() };
        Installed { atlas, page_table }
    }
}
