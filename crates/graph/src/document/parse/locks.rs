//! Reads the locks.

use std::collections::BTreeMap;
use std::mem::{replace, take};
use std::sync::Arc;

use indexmap::IndexMap;
use orogen_base::error::Cause;
use orogen_base::values::{Zone, check_range};
use orogen_base::{limits, names};

use super::Parser;
use crate::document::lock::LOCKS_SINCE;
use crate::document::parse_value::{flag, list, pair};
use crate::document::syntax::Syntax;
use crate::document::{Graph, Location, Lock, validate};

const SETTINGS: [&str; 11] = [
    "box", "outline", "all_but", "rim", "unlocked", "after", "world", "nodes", "outputs",
    "presets", "files",
];

type Fields<'a> = [(&'a str, Syntax<'a>)];
type Locks = IndexMap<String, Arc<Lock>>;

impl<'a> Parser<'a> {
    pub(super) fn locks(&mut self, syntax: Syntax<'a>) {
        let entries = self.entries(syntax, "lock");
        let counted =
            check_range("the number of locks", entries.len() as f64, (0.0, limits::LOCKS as f64));
        if self.accept(syntax, counted).is_none() {
            return;
        }
        let mut locks = Locks::new();
        for (name, key, value) in entries {
            self.mark(Location::Lock(name.clone()), key);
            let lock = self.lock(value, &locks);
            locks.extend(lock.map(|lock| (name, Arc::new(lock))));
        }
        self.graph.locks = locks;
    }

    fn lock(&mut self, syntax: Syntax<'a>, earlier: &Locks) -> Option<Lock> {
        let fields = self.fields(syntax, "lock setting", &SETTINGS, &[]);
        let find = |wanted| fields.iter().find(|(name, _)| *name == wanted).map(|(_, own)| *own);
        let [is_all_but, is_unlocked] = ["all_but", "unlocked"].map(|name| {
            let read =
                |own| self.accept(own, flag(own).ok_or(format!("{name} takes true or false")));
            find(name).and_then(read) == Some(true)
        });
        let place = find("box").or(find("outline")).unwrap_or(syntax);
        let zone = self.accept(place, zone(find("box"), find("outline"), is_all_but));
        let graph = self.inner_graph(&fields, earlier);
        let rim = find("rim").and_then(|own| self.accept(own, rim(own)));
        let mut lock = Lock {
            zone: zone?,
            rim: rim.unwrap_or(Lock::usual_rim(graph.world.longer_side())),
            graph,
            presets: IndexMap::new(),
            files: BTreeMap::new(),
            after: Vec::new(),
            is_unlocked,
        };
        if let Some(after) = find("after") {
            let items =
                self.accept(after, after.items().ok_or("after takes a list of locks' names"));
            let known =
                items.into_iter().flatten().filter_map(|own| self.earlier_lock(own, earlier));
            lock.after = known.map(|(name, _)| name).collect();
        }
        for (name, _, value) in
            find("presets").map(|own| self.entries(own, "preset")).unwrap_or_default()
        {
            let preset = match value.string() {
                Some(_) => self.shared(value, earlier, |other| other.presets.get(&name).cloned()),
                None => {
                    let fields = self.fields(value, "section", &SETTINGS[6..9], &[]);
                    Some(self.inner_graph(&fields, &Locks::new()).into())
                }
            };
            lock.presets.extend(preset.map(|preset| (name, preset)));
        }
        if let Some(files) = find("files") {
            let file = |(path, own): (Syntax, Syntax)| path.string().zip(own.string());
            let all = files.entries().and_then(|entries| entries.into_iter().map(file).collect());
            let expected = "files takes a map from each path to its fingerprint, both in quotes";
            lock.files = self.accept(files, all.ok_or(expected)).unwrap_or_default();
        }
        Some(lock)
    }

    fn earlier_lock<'l>(
        &mut self,
        syntax: Syntax,
        earlier: &'l Locks,
    ) -> Option<(String, &'l Lock)> {
        let name =
            self.accept(syntax, syntax.string().ok_or("expected a lock's name in quotes"))?;
        let unknown = || {
            names::unknown("earlier lock", &name, earlier.keys().map(String::as_str))
                .with_hint(". To take a lock away, use orogen unlock")
        };
        let lock = self.accept(syntax, earlier.get(&name).ok_or_else(unknown))?;
        Some((name, lock))
    }

    /// What the lock that `syntax` names has.
    fn shared<T>(
        &mut self,
        syntax: Syntax,
        earlier: &Locks,
        part: impl Fn(&Lock) -> Option<T>,
    ) -> Option<T> {
        let (name, lock) = self.earlier_lock(syntax, earlier)?;
        self.accept(syntax, part(lock).ok_or(format!("the lock {name:?} has nothing of this name")))
    }

    fn inner_graph(&mut self, fields: &Fields<'a>, earlier: &Locks) -> Graph {
        let inner = Graph { origin: self.graph.origin.clone(), ..Graph::default() };
        let outer = (
            replace(&mut self.graph, inner),
            take(&mut self.positions),
            take(&mut self.unreadable),
        );
        for (name, value) in fields.iter().copied() {
            match name {
                "world" => self.world(value, LOCKS_SINCE),
                "nodes" => self.inner_nodes(value, earlier),
                "outputs" => self.outputs(value),
                _ => {}
            }
        }
        self.graph.positions = Arc::new(replace(&mut self.positions, outer.1));
        self.problems
            .extend(validate::wiring(&self.graph, &replace(&mut self.unreadable, outer.2)));
        Graph { origin: Default::default(), ..replace(&mut self.graph, outer.0) }
    }

    fn inner_nodes(&mut self, syntax: Syntax<'a>, earlier: &Locks) {
        for (name, key, value) in self.entries(syntax, "node") {
            if value.string().is_none() {
                self.named_node(name, key, value);
                continue;
            }
            self.mark(Location::Node(name.clone()), key);
            match self.shared(value, earlier, |other| other.graph.nodes.get(&name).cloned()) {
                Some(node) => _ = self.graph.nodes.insert(name, node),
                None => _ = self.unreadable.insert(name),
            }
        }
    }
}

fn zone(as_box: Option<Syntax>, outline: Option<Syntax>, is_all_but: bool) -> Result<Zone, Cause> {
    Ok(match (as_box, outline) {
        (Some(own), None) => {
            let numbers = list(own, Syntax::number).and_then(|own| own.try_into().ok());
            Zone::of_box(numbers.ok_or("box takes (x, y, width, length)")?, is_all_but)?
        }
        (None, Some(own)) => {
            let corners = list(own, |own| pair(own).map(Into::into));
            Zone::new(corners.ok_or("outline takes a list of (x, y)")?, is_all_but)?
        }
        _ => return Err("a lock has either a box or an outline".into()),
    })
}

fn rim(syntax: Syntax) -> Result<f64, Cause> {
    let metres = syntax.number().ok_or("rim takes metres")?;
    Lock::check_rim(metres)?;
    Ok(metres)
}
