//! Linear equations that are taken one at a time. One that contradicts the earlier ones is left
//! out.

use std::collections::BTreeMap;

const NOUGHT: f64 = 1e-9;

/// A constant, and so many times each unknown.
#[derive(Clone, Default)]
pub struct Sum {
    pub constant: f64,
    pub terms: BTreeMap<usize, f64>,
}

impl Sum {
    pub fn constant(constant: f64) -> Self {
        Self { constant, ..Self::default() }
    }

    fn add(&mut self, other: &Self, times: f64) {
        self.constant += times * other.constant;
        for (unknown, count) in &other.terms {
            *self.terms.entry(*unknown).or_default() += times * count;
        }
    }
}

/// Each solved unknown is a sum of lower ones.
#[derive(Default)]
pub struct Equations(BTreeMap<usize, Sum>);

impl Equations {
    /// With only unsolved unknowns left in it.
    fn reduced(&self, mut sum: Sum) -> Sum {
        let mut free = BTreeMap::new();
        while let Some((unknown, count)) = sum.terms.pop_last() {
            match self.0.get(&unknown) {
                _ if count.abs() < NOUGHT => {}
                Some(solved) => sum.add(solved, count),
                None => _ = free.insert(unknown, count),
            }
        }
        Sum { terms: free, ..sum }
    }

    pub fn require(&mut self, mut left: Sum, right: &Sum) {
        left.add(right, -1.0);
        let mut rest = self.reduced(left);
        if let Some((unknown, count)) = rest.terms.pop_last() {
            let mut solved = Sum::default();
            solved.add(&rest, -1.0 / count);
            self.0.insert(unknown, solved);
        }
    }

    /// The values of the first `count` unknowns. One that nothing decides is 0.
    pub fn solution(&self, count: usize) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(count);
        for unknown in 0..count {
            let value = |own: &Sum| {
                own.terms.iter().map(|(own, times)| times * values[*own]).sum::<f64>()
                    + own.constant
            };
            values.push(self.0.get(&unknown).map_or(0.0, value));
        }
        values
    }
}
