//! Planning a graph's locks. Each has a plan of its own, and the outputs are put together from
//! them.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DVec2;
use orogen_base::digest::Digest;
use orogen_base::error::{Diagnostic, Result};
use orogen_base::values::{Material, Signal, Zone};
use orogen_nodes::Role;

use super::joints::Joints;
use super::{Arg, Assets, Blocked, Plan, PlannedOutput, Source, planner};
use crate::document::{Graph, Location, Lock, Origin, fingerprint};

/// A lock as one plan sees it. Its places are in metres from that plan's north-west corner.
#[derive(Debug)]
pub struct PlannedLock {
    pub name: String,
    pub zone: Zone,
    /// Metres.
    pub rim: f64,
    /// What to add to a place to get the same one on the lock's own map.
    pub shift: DVec2,
    pub plan: Arc<Plan>,
}

/// A field of a lock's own plan.
#[derive(Clone, Debug)]
pub struct LockPart {
    pub lock: Arc<PlannedLock>,
    pub field: Arg,
}

/// A field that comes from the locks inside them, and from the live graph elsewhere.
#[derive(Debug)]
pub struct LockedField {
    pub live: Arg,
    pub role: Role,
    /// From the earliest, which lies over the others.
    pub parts: Vec<LockPart>,
    /// For layers: those of the locks, and then the live graph's, each name once.
    pub(super) materials: Vec<Material>,
    pub(super) digest: Digest,
}

impl PartialEq for LockedField {
    fn eq(&self, other: &Self) -> bool {
        self.live == other.live && self.digest == other.digest
    }
}

impl LockPart {
    pub fn digest(&self) -> Digest {
        let PlannedLock { zone, rim, shift, plan, .. } = &*self.lock;
        plan.digest(&self.field).and(zone.digest()).with_numbers([*rim, shift.x, shift.y])
    }
}

/// `start` with each of `parts` added, up to the first from which all the rest are `the_same` as
/// what has been made. So a new lock changes nothing.
pub(super) fn in_effect<T>(
    start: T,
    parts: &[LockPart],
    add: impl Fn(T, &[LockPart]) -> T,
    is_the_same: impl Fn(&T, &LockPart) -> bool,
) -> T {
    let mut made = start;
    for count in 0..parts.len() {
        if parts[count..].iter().all(|part| is_the_same(&made, part)) {
            break;
        }
        made = add(made, &parts[..=count]);
    }
    made
}

/// Each lock's own plan, by its name.
type Plans<'a> = HashMap<&'a str, Arc<Plan>>;

/// That of one of the locks of `root`, with `own` for its graph.
fn plan_lock(lock: &Lock, own: &Graph, root: &Graph, plans: &Plans, assets: &mut Assets) -> Plan {
    let earlier = planned(own, lock.after.iter().map(String::as_str), root, plans);
    assets.within(lock, &root.origin, |assets| joined(own, earlier, &[], assets))
}

pub fn plan(graph: &Graph, including: Vec<Origin>, assets: &mut Assets) -> Plan {
    let mut plans = Plans::new();
    let mut faults = Vec::new();
    for (name, lock) in &graph.locks {
        let plan = plan_lock(lock, &lock.graph.with_those_over_locks(graph), graph, &plans, assets);
        let fault = changed_file(lock, graph).or(plan.first_fault());
        let in_the_lock = |cause| format!("in the lock {name:?}: {cause}");
        let place = Location::Lock(name.clone());
        faults.extend(fault.map(|cause| graph.diagnostic(&place, in_the_lock(cause))));
        plans.insert(name.as_str(), Arc::new(plan));
    }
    let locks = planned(graph, graph.lock_names(), graph, &plans);
    let mut plan = joined(graph, locks, &including, assets);
    for lock in plan.locks.iter().filter(|lock| lock.zone.is_off(graph.world.size.into())) {
        let cause = format!("the lock {:?} is off the map, so it keeps nothing", lock.name);
        plan.warnings.push(graph.diagnostic(&Location::Lock(lock.name.clone()), cause));
    }
    let marked = graph.nodes.iter().filter(|(_, node)| node.is_over_locks && !plans.is_empty());
    for (name, _) in marked.filter(|(name, _)| !graph.acts_over_locks(name)) {
        let cause = "it does not act on locked land, since a node between it and the output is not \
                     over_locks; put that node before this one";
        plan.warnings.push(graph.diagnostic(&Location::Node(name.clone()), cause));
    }
    // Without its locks, no output would be the terrain that was meant.
    for fault in faults {
        let blocked = Blocked(plan.problems.len());
        plan.problems.push(fault);
        plan.outputs.iter_mut().for_each(|own| own.field = own.field.clone().and(Err(blocked)));
    }
    plan
}

fn changed_file(lock: &Lock, graph: &Graph) -> Option<String> {
    lock.imports().find_map(|written| {
        let path = graph.origin.resolve(written);
        let now = fingerprint(&path).ok()?;
        let remedy = match lock.is_unlocked {
            true => "unlock the later locks that name this one in their `after`",
            false => "unlock that land",
        };
        (lock.files.get(written) != Some(&now)).then(|| {
            format!(
                "{} has changed since that land was locked, or a file that describes it has. Put \
                 it back and import the new one under another name, or {remedy}",
                path.display()
            )
        })
    })
}

/// Some of the locks of `root`, as `user` sees them.
fn planned<'a>(
    user: &Graph,
    names: impl Iterator<Item = &'a str>,
    root: &Graph,
    plans: &Plans,
) -> Vec<Arc<PlannedLock>> {
    let one = |name: &str| {
        let (lock, plan) = (root.locks.get(name)?, plans.get(name)?.clone());
        let shift = user.world.corner() - plan.world.corner();
        // Land that was added since is no part of it.
        let [low, high] = [-shift, DVec2::from(plan.world.size) - shift];
        let limits = [
            DVec2::select(low.cmpgt(DVec2::ZERO), low, DVec2::NEG_INFINITY),
            DVec2::select(high.cmplt(user.world.size.into()), high, DVec2::INFINITY),
        ];
        let zone = lock.zone.moved(-user.world.corner()).within(limits);
        Some(Arc::new(PlannedLock { name: name.into(), zone, rim: lock.rim, shift, plan }))
    };
    names.filter_map(one).collect()
}

fn joined(
    graph: &Graph,
    locks: Vec<Arc<PlannedLock>>,
    including: &[Origin],
    assets: &mut Assets,
) -> Plan {
    let bare = planner::plan(graph, including.to_vec(), Joints::default(), assets);
    if locks.is_empty() {
        return bare;
    }
    let mut plan = planner::plan(graph, including.to_vec(), Joints::of(&bare, &locks), assets);
    plan.locks = locks;
    plan.add_outputs_of_locks();
    for index in 0..plan.outputs.len() {
        let PlannedOutput { name, field: Ok(live), .. } = &plan.outputs[index] else { continue };
        match plan.locked_output(name, live) {
            Ok(field) => plan.outputs[index].field = Ok(field),
            Err(cause) => {
                let fault = graph.diagnostic(&Location::Output(name.clone()), cause);
                plan.outputs[index].field = Err(Blocked(plan.problems.len()));
                plan.problems.push(fault);
            }
        }
    }
    plan
}

impl Plan {
    /// The whole map as one of a graph's locks has it, if there is such a lock.
    pub fn of_lock(graph: &Graph, name: &str, assets: &mut Assets) -> Option<Self> {
        let (place, _, wanted) = graph.locks.get_full(name)?;
        let mut plans = Plans::new();
        for (name, lock) in graph.locks.iter().take(place) {
            let own = lock.graph.with_those_over_locks(graph);
            plans.insert(name, plan_lock(lock, &own, graph, &plans, assets).into());
        }
        let mut own = wanted.graph.clone();
        own.origin = graph.origin.clone();
        Some(plan_lock(wanted, &own, graph, &plans, assets))
    }

    pub fn locks(&self) -> &[Arc<PlannedLock>] {
        &self.locks
    }

    /// The names of the locks that bear on anything, and of those before them.
    pub(crate) fn locks_in_effect(&self) -> impl Iterator<Item = &str> {
        let fields = self.outputs.iter().filter_map(|own| own.field.as_ref().ok());
        let parts =
            fields.flat_map(Arg::lock_parts).chain(self.steps.iter().flat_map(|own| &own.held));
        let names = Vec::from_iter(parts.map(|part| &part.lock.name));
        let last = self.locks.iter().rposition(|lock| names.contains(&&lock.name));
        self.locks[..last.map_or(0, |last| last + 1)].iter().map(|lock| lock.name.as_str())
    }

    /// The first of its outputs that `other` lacks, or gives other values for.
    pub(crate) fn output_unlike(&self, other: &Self) -> Option<&str> {
        let digest = |plan: &Self, name: &str| {
            plan.field(&Source::Output(name.into())).ok().map(|own| plan.digest(&own))
        };
        self.output_names().find(|name| digest(self, name) != digest(other, name))
    }

    fn first_fault(&self) -> Option<String> {
        let Blocked(index) = self.outputs.iter().find_map(|own| own.field.as_ref().err())?;
        let fault = &self.problems[*index];
        Some(Diagnostic::new(&fault.message).of_node(fault.node.clone()).to_string())
    }

    /// An output that is deleted goes on inside the locks.
    fn add_outputs_of_locks(&mut self) {
        for lock in self.locks.clone() {
            for own in &lock.plan.outputs {
                let source = Source::Output(own.name.clone());
                if self.output(&source).is_none() {
                    let role = lock.plan.role(&source);
                    let field = Ok(Arg::Fixed(role.nothing()));
                    self.outputs.push(PlannedOutput {
                        former_names: Vec::new(),
                        name: own.name.clone(),
                        role,
                        field,
                    });
                }
            }
        }
    }

    fn locked_output(&self, name: &str, live: &Arg) -> Result<Arg, String> {
        let source = Source::Output(name.into());
        let (role, signal) = (self.role(&source), self.signal(live));
        let mut parts = Vec::new();
        for lock in &self.locks {
            let field = match lock.plan.field(&source) {
                Ok(field) if lock.plan.signal(&field) == signal => field,
                Ok(field) => {
                    return Err(format!(
                        "the output {name:?} gives {}, but in the lock {:?} it gives {}; give it \
                         another name",
                        signal.noun(),
                        lock.name,
                        lock.plan.signal(&field).noun()
                    ));
                }
                // New points and lines keep out of a lock.
                Err(_) if matches!(signal, Signal::Points | Signal::Lines) => {
                    Arg::Fixed(role.nothing())
                }
                Err(_) => continue,
            };
            parts.push(LockPart { lock: lock.clone(), field });
        }
        Ok(self.locked(live.clone(), role, &parts))
    }

    fn locked(&self, live: Arg, role: Role, parts: &[LockPart]) -> Arg {
        let add = |made: Arg, parts: &[LockPart]| {
            let live = made.live().clone();
            let stacks = parts.iter().map(|part| part.lock.plan.materials(&part.field));
            let materials = Material::union(stacks.chain([self.materials(&live)]));
            let digest = parts.iter().map(LockPart::digest).fold(self.digest(&live), Digest::and);
            let parts = parts.to_vec();
            Arg::Locked(Arc::new(LockedField { live, role, parts, materials, digest }))
        };
        let is_the_same = |made: &Arg, LockPart { lock, field }: &LockPart| {
            self.digest(made) == lock.plan.digest(field)
                && self.materials(made) == lock.plan.materials(field)
        };
        in_effect(live, parts, add, is_the_same)
    }

    /// What `find` gives for a field's live part, with what it gives in each lock.
    pub(super) fn derived(
        &self,
        field: &Arg,
        find: &dyn Fn(&Self, &Arg) -> Option<Arg>,
    ) -> Option<Arg> {
        let Arg::Locked(locked) = field else { return find(self, field) };
        let part = |LockPart { lock, field }: &LockPart| {
            Some(LockPart { lock: lock.clone(), field: lock.plan.derived(field, find)? })
        };
        let mut parts = Vec::from_iter(locked.parts.iter().map(|own| (own, part(own))));
        let live = find(self, &locked.live);
        let mut found = parts.iter().filter_map(|(_, own)| own.as_ref());
        let role = live.as_ref().and_then(|own| self.role_of(own));
        let role = role.or_else(|| found.find_map(|own| own.lock.plan.role_of(&own.field)))?;
        let nothing = || Arg::Fixed(role.nothing());
        let filled = parts.drain(..).map(|(whole, own)| {
            own.unwrap_or_else(|| LockPart { lock: whole.lock.clone(), field: nothing() })
        });
        Some(self.locked(live.unwrap_or_else(nothing), role, &Vec::from_iter(filled)))
    }

    fn role_of(&self, field: &Arg) -> Option<Role> {
        match field {
            Arg::Locked(own) => Some(own.role),
            _ => field.link().map(|link| self[link.step].kind.outputs[link.output].default_role()),
        }
    }

    /// As [`Self::digest`], for the values inside a box alone. Deep in a lock, they owe nothing to
    /// the live graph.
    pub fn digest_within(&self, field: &Arg, [low, high]: [DVec2; 2]) -> Digest {
        let touches = |part: &&LockPart| {
            let [own_low, own_high] = part.lock.zone.bounds();
            (own_low.cmple(high) & own_high.cmpge(low)).all()
        };
        match field.lock_parts().iter().find(touches) {
            Some(LockPart { lock, field }) if lock.zone.covers([low, high]) => {
                lock.plan.digest_within(field, [low + lock.shift, high + lock.shift])
            }
            _ => self.digest(field),
        }
    }
}
