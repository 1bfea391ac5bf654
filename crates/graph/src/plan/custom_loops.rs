//! Proves that a user's function ends, and bounds its work.
//!
//! The only loop allowed counts an integer up between two constants, and leaves the counter alone.

use std::collections::HashMap;

use naga::{
    BinaryOperator, Block, Expression, Function, Handle, Literal, LocalVariable, Module, Span,
    Statement,
};
use orogen_simd::children;

use super::custom::{NOISE_FUNCTION, Refusal};

/// About one noise octave.
const OPERATIONS_PER_OCTAVE: u64 = 40;
const MOST_OPERATIONS: u64 = 200_000;

const LOOP_RULE: &str = "a loop must count up between constants, as in for (var i = 0; i < 8; \
                         i++), and not change its counter; use break to leave early";

/// The most work that one call of `entry` can do, in noise octaves.
pub fn cost(module: &Module, entry: Handle<Function>) -> Result<u32, Refusal> {
    let mut operations = HashMap::new();
    // naga orders functions with each after those that it calls, and forbids recursion.
    for (handle, function) in module.functions.iter() {
        let own = Walk { module, function, operations: &operations }.block(&function.body)?;
        let is_noise = function.name.as_deref() == Some(NOISE_FUNCTION);
        operations.insert(handle, if is_noise { OPERATIONS_PER_OCTAVE } else { own });
        if own > MOST_OPERATIONS {
            return Err((
                module.functions.get_span(handle),
                format!(
                    "this function could take more than {MOST_OPERATIONS} operations for each \
                     sample"
                ),
            ));
        }
    }
    Ok(operations[&entry].div_ceil(OPERATIONS_PER_OCTAVE) as u32)
}

struct Walk<'a> {
    module: &'a Module,
    function: &'a Function,
    operations: &'a HashMap<Handle<Function>, u64>,
}

impl Walk<'_> {
    fn block(&self, block: &Block) -> Result<u64, Refusal> {
        let mut total = 0u64;
        for (index, (statement, span)) in block.span_iter().enumerate() {
            total = total.saturating_add(self.statement(statement, *span, &block[..index])?);
        }
        Ok(total)
    }

    fn statement(
        &self,
        statement: &Statement,
        span: Span,
        before: &[Statement],
    ) -> Result<u64, Refusal> {
        let nested = children(statement)
            .into_iter()
            .try_fold(1u64, |sum, block| self.block(block).map(|work| sum.saturating_add(work)))?;
        match statement {
            Statement::Emit(range) => Ok(range.clone().count() as u64),
            Statement::Call { function, .. } => Ok(1 + self.operations[function]),
            Statement::Loop { body, continuing, .. } => {
                let rounds =
                    self.rounds(body, continuing, before).ok_or((span, LOOP_RULE.into()))?;
                // The floor keeps a whole kernel's rounds within what `limits::SAMPLE_COST`
                // assumes.
                Ok(rounds.saturating_mul(nested.max(OPERATIONS_PER_OCTAVE)))
            }
            Statement::Block(_)
            | Statement::If { .. }
            | Statement::Switch { .. }
            | Statement::Break
            | Statement::Continue
            | Statement::Return { .. }
            | Statement::Store { .. } => Ok(nested),
            _ => Err((span, "barriers, atomics and discard are not allowed".into())),
        }
    }

    /// How often a loop can run, if it has the allowed form.
    fn rounds(&self, body: &Block, continuing: &Block, before: &[Statement]) -> Option<u64> {
        let Statement::If { condition, accept, reject } = effects(body).next()? else {
            return None;
        };
        let Expression::Binary {
            op: BinaryOperator::Less | BinaryOperator::LessEqual,
            left,
            right,
        } = self.function.expressions[*condition]
        else {
            return None;
        };
        let counter = self.loaded(left)?;
        let end = self.integer(right)?;
        let [Statement::Store { pointer, value }] = effects(continuing).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let Expression::Binary { op: BinaryOperator::Add, left, right } =
            self.function.expressions[*value]
        else {
            return None;
        };
        let step = self.integer(right).filter(|step| *step > 0)?;
        let counts_up =
            self.variable(*pointer) == Some(counter) && self.loaded(left) == Some(counter);
        let leaves_at_end = accept.is_empty() && matches!(reject[..], [Statement::Break]);
        // A `let` from before the loop would hold a stale comparison or sum.
        let fresh = [condition, value]
            .iter()
            .all(|expression| !self.function.named_expressions.contains_key(*expression));
        // Passing the end must not wrap the counter round.
        let fits = end + step < i64::from(i32::MAX);

        // Inside another loop the counter is set just before this one; otherwise at its
        // declaration.
        let (start, writes) = match effects(before).last() {
            Some(Statement::Store { pointer, value })
                if self.variable(*pointer) == Some(counter) =>
            {
                (self.integer(*value)?, 2)
            }
            _ => (
                self.function.local_variables[counter]
                    .init
                    .map_or(Some(0), |init| self.integer(init))?,
                1,
            ),
        };
        let left_alone = self.writes(&self.function.body, counter) == writes;
        (counts_up && fresh && leaves_at_end && fits && left_alone)
            .then(|| ((end - start) / step + 1).max(1) as u64)
    }

    /// How many statements store to `variable` or hand out a pointer to it.
    fn writes(&self, block: &Block, variable: Handle<LocalVariable>) -> usize {
        let is_it = |expression: &Handle<Expression>| self.variable(*expression) == Some(variable);
        let in_statement = |statement: &Statement| match statement {
            Statement::Store { pointer, .. } => usize::from(is_it(pointer)),
            Statement::Call { arguments, .. } => usize::from(arguments.iter().any(is_it)),
            _ => children(statement).into_iter().map(|child| self.writes(child, variable)).sum(),
        };
        block.iter().map(in_statement).sum()
    }

    fn variable(&self, pointer: Handle<Expression>) -> Option<Handle<LocalVariable>> {
        match self.function.expressions[pointer] {
            Expression::LocalVariable(variable) => Some(variable),
            _ => None,
        }
    }

    /// The variable that `value` reads afresh. A `let` could hold a stale copy from before the
    /// loop.
    fn loaded(&self, value: Handle<Expression>) -> Option<Handle<LocalVariable>> {
        match self.function.expressions[value] {
            Expression::Load { pointer }
                if !self.function.named_expressions.contains_key(&value) =>
            {
                self.variable(pointer)
            }
            _ => None,
        }
    }

    fn integer(&self, value: Handle<Expression>) -> Option<i64> {
        let expression = match &self.function.expressions[value] {
            Expression::Constant(constant) => {
                &self.module.global_expressions[self.module.constants[*constant].init]
            }
            other => other,
        };
        match *expression {
            Expression::Literal(Literal::I32(number)) => Some(number.into()),
            Expression::Literal(Literal::U32(number)) => Some(number.into()),
            _ => None,
        }
    }
}

/// The statements that do more than compute values.
fn effects(statements: &[Statement]) -> impl Iterator<Item = &Statement> {
    statements.iter().filter(|statement| !matches!(statement, Statement::Emit(_)))
}
