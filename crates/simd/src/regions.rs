//! Where each definition is needed: always, in a loop, or only where one side of a selection is
//! taken.

use naga::FastHashMap;

use super::dataflow::{Dataflow, Definition, Uniformity, Value};
use super::op::Op;

/// Deeper selections get no regions, which keeps the search for a common one short.
const DEEPEST: u32 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RegionId(pub usize);

impl RegionId {
    pub const ALWAYS: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Within {
    Side(Value, bool),
    Loop(u32),
}

struct Region {
    parent: RegionId,
    depth: u32,
    loops: u32,
}

pub struct Regions {
    /// For each definition. One that nothing needs has none.
    pub of: Vec<Option<RegionId>>,
    regions: Vec<Region>,
    children: FastHashMap<(RegionId, Within), RegionId>,
}

impl Regions {
    pub fn new(flow: &Dataflow, results: &[Value]) -> Self {
        let always = Region { parent: RegionId::ALWAYS, depth: 0, loops: 0 };
        let mut all = Self {
            of: vec![None; flow.defined.len()],
            regions: vec![always],
            children: FastHashMap::default(),
        };
        let is_needed = needed(flow, results);
        results.iter().for_each(|result| all.note_use(*result, RegionId::ALWAYS));
        for (index, defined) in
            flow.defined.iter().enumerate().rev().filter(|(index, _)| is_needed[*index])
        {
            let mut region = all.of[index]
                .filter(|_| defined.uniformity == Uniformity::Samples)
                .unwrap_or(RegionId::ALWAYS);
            while all.regions[region.0].loops > defined.depth {
                region = all.regions[region.0].parent;
            }
            all.of[index] = Some(region);
            match defined.definition {
                Definition::Compute(Op::Select, [condition, yes, no])
                    if all.regions[region.0].depth < DEEPEST =>
                {
                    all.note_use(condition, region);
                    for (arm, side) in [(yes, true), (no, false)] {
                        let inner = all.enter(region, Within::Side(condition, side));
                        all.note_use(arm, inner);
                    }
                }
                Definition::Loop(loop_id) => {
                    let body = all.enter(region, Within::Loop(loop_id));
                    let variables = &flow.loops[loop_id as usize].variables;
                    all.regions[body.0].loops = flow.loops[loop_id as usize].depth;
                    for variable in variables
                        .iter()
                        .filter(|own| own.phi.index().is_some_and(|own| is_needed[own]))
                    {
                        all.note_use(variable.first, region);
                        all.note_use(variable.next, body);
                    }
                }
                other => operands(other).for_each(|operand| all.note_use(operand, region)),
            }
        }
        all
    }

    pub fn count(&self) -> usize {
        self.regions.len()
    }

    pub fn child(&self, parent: RegionId, within: Within) -> Option<RegionId> {
        self.children.get(&(parent, within)).copied()
    }

    fn enter(&mut self, parent: RegionId, within: Within) -> RegionId {
        *self.children.entry((parent, within)).or_insert_with(|| {
            let Region { depth, loops, .. } = self.regions[parent.0];
            self.regions.push(Region { parent, depth: depth + 1, loops });
            RegionId(self.regions.len() - 1)
        })
    }

    /// Widens the value's region until it holds `user`.
    fn note_use(&mut self, value: Value, mut user: RegionId) {
        let Some(index) = value.index() else { return };
        let mut own = self.of[index].unwrap_or(user);
        while own != user {
            let deeper = if self.regions[own.0].depth > self.regions[user.0].depth {
                &mut own
            } else {
                &mut user
            };
            *deeper = self.regions[deeper.0].parent;
        }
        self.of[index] = Some(own);
    }
}

fn operands(definition: Definition) -> impl Iterator<Item = Value> {
    let (values, count) = match definition {
        Definition::Compute(op, values) => (values, op.arity()),
        Definition::Lookup(value, _)
        | Definition::Fetch(value, _)
        | Definition::Part(value, _)
        | Definition::ExitValue(value, _) => ([value; 3], 1),
        Definition::Input(_) | Definition::Phi { .. } | Definition::Loop(_) => {
            ([Value::FALSE; 3], 0)
        }
    };
    values.into_iter().take(count)
}

/// For each definition, whether the results hang on it.
fn needed(flow: &Dataflow, results: &[Value]) -> Vec<bool> {
    let mut is_needed = vec![false; flow.defined.len()];
    let mut pending = results.to_vec();
    let variable_of =
        |loop_id: u32, variable: u32| flow.loops[loop_id as usize].variables[variable as usize];
    while let Some(value) = pending.pop() {
        let Some(index) =
            value.index().filter(|index| !std::mem::replace(&mut is_needed[*index], true))
        else {
            continue;
        };
        let definition = flow.defined[index].definition;
        pending.extend(operands(definition));
        match definition {
            Definition::Loop(loop_id) => pending.push(variable_of(loop_id, 0).phi),
            Definition::Phi { loop_id, variable } => {
                let own = variable_of(loop_id, variable);
                pending.extend([own.first, own.next]);
            }
            Definition::ExitValue(whole, variable) => {
                if let Some(Definition::Loop(loop_id)) = flow.definition(whole) {
                    pending.push(variable_of(loop_id, variable).phi);
                }
            }
            _ => {}
        }
    }
    is_needed
}
