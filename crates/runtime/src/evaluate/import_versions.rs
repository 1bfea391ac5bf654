//! Which cached results come from which version of an imported file, so that they can go when the
//! file is overwritten.

use std::collections::{HashMap, HashSet};
use std::mem::{Discriminant, discriminant};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use orogen_base::digest::Digest;
use orogen_graph::plan::{Plan, StepId};
use orogen_nodes::{ImportedFile, Reader};

#[derive(Default)]
pub struct ImportVersions(Mutex<HashMap<Import, Version>>);

/// A picture and elevations that are read from one file have different digests of its contents.
type Import = (Vec<PathBuf>, Discriminant<ImportedFile>);

#[derive(Default)]
struct Version {
    contents: Digest,
    keys: HashSet<Digest>,
}

impl ImportVersions {
    /// Notes that `key` names the preparation of a step. Returns the keys of all that was made from
    /// earlier contents of the files that it reads.
    pub fn record(&self, plan: &Plan, id: StepId, key: Digest) -> Vec<Digest> {
        let mut versions = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut outdated = Vec::new();
        let read =
            plan.reached_from(
                [id],
                |step| if step == id { Reader::feeds_preparation } else { |_| true },
            );
        for file in read.into_iter().filter_map(|step| plan[step].file.as_deref()) {
            let version = versions.entry((file.paths().to_vec(), discriminant(file))).or_default();
            if std::mem::replace(&mut version.contents, file.contents()) != file.contents() {
                outdated.extend(version.keys.drain());
            }
            version.keys.insert(key);
        }
        outdated
    }
}
