//! Where each definition is needed: always, in a loop, or only where one side of a selection is taken.

use naga::FastHashMap;

use super::dataflow::{Dataflow, Definition, Spread, Term};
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
    Side(Term, bool),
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
    pub fn new(flow: &Dataflow, results: &[Term]) -> Self {
        let always = Region { parent: RegionId::ALWAYS, depth: 0, loops: 0 };
        let mut all =
            Self { of: vec![None; flow.defined.len()], regions: vec![always], children: FastHashMap::default() };
        let is_needed = needed(flow, results);
        results.iter().for_each(|result| all.note_use(*result, RegionId::ALWAYS));
        for (index, defined) in flow.defined.iter().enumerate().rev().filter(|(index, _)| is_needed[*index]) {
            let mut region = all.of[index].filter(|_| defined.spread == Spread::Samples).unwrap_or(RegionId::ALWAYS);
            while all.regions[region.0].loops > defined.depth {
                region = all.regions[region.0].parent;
            }
            all.of[index] = Some(region);
            match defined.definition {
                Definition::Compute(Op::Select, [condition, yes, no]) if all.regions[region.0].depth < DEEPEST => {
                    all.note_use(condition, region);
                    for (arm, side) in [(yes, true), (no, false)] {
                        let inner = all.enter(region, Within::Side(condition, side));
                        all.note_use(arm, inner);
                    }
                }
                Definition::Loop(cycle) => {
                    let (body, variables) =
                        (all.enter(region, Within::Loop(cycle)), &flow.cycles[cycle as usize].variables);
                    all.regions[body.0].loops = flow.cycles[cycle as usize].depth;
                    for variable in variables.iter().filter(|own| own.carried.index().is_some_and(|own| is_needed[own]))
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

    /// Widens the term's region until it holds `user`.
    fn note_use(&mut self, term: Term, mut user: RegionId) {
        let Some(index) = term.index() else { return };
        let mut own = self.of[index].unwrap_or(user);
        while own != user {
            let deeper = if self.regions[own.0].depth > self.regions[user.0].depth { &mut own } else { &mut user };
            *deeper = self.regions[deeper.0].parent;
        }
        self.of[index] = Some(own);
    }
}

fn operands(definition: Definition) -> impl Iterator<Item = Term> {
    let (terms, count) = match definition {
        Definition::Compute(op, terms) => (terms, op.arity()),
        Definition::Lookup(term, _)
        | Definition::Fetch(term, _)
        | Definition::Part(term, _)
        | Definition::Final(term, _) => ([term; 3], 1),
        Definition::Input(_) | Definition::Carried { .. } | Definition::Loop(_) => ([Term::FALSE; 3], 0),
    };
    terms.into_iter().take(count)
}

/// For each definition, whether the results hang on it.
fn needed(flow: &Dataflow, results: &[Term]) -> Vec<bool> {
    let (mut is_needed, mut pending) = (vec![false; flow.defined.len()], results.to_vec());
    let variable_of = |cycle: u32, variable: u32| flow.cycles[cycle as usize].variables[variable as usize];
    while let Some(term) = pending.pop() {
        let Some(index) = term.index().filter(|index| !std::mem::replace(&mut is_needed[*index], true)) else {
            continue;
        };
        let definition = flow.defined[index].definition;
        pending.extend(operands(definition));
        match definition {
            Definition::Loop(cycle) => pending.push(variable_of(cycle, 0).carried),
            Definition::Carried { cycle, variable } => {
                let own = variable_of(cycle, variable);
                pending.extend([own.first, own.next]);
            }
            Definition::Final(whole, variable) => {
                if let Some(Definition::Loop(cycle)) = flow.definition(whole) {
                    pending.push(variable_of(cycle, variable).carried);
                }
            }
            _ => {}
        }
    }
    is_needed
}
