//! Which `var<private>` each function can read or write, itself or through those that it calls.

use naga::{
    AddressSpace, Expression, FastHashMap, Function, GlobalVariable, Handle, Module, Statement,
};

use super::children;

/// Functions that use none have no entry.
pub struct PrivateUses(FastHashMap<*const Function, Vec<Handle<GlobalVariable>>>);

impl PrivateUses {
    pub fn new(module: &Module) -> Self {
        let mut uses = Self(FastHashMap::default());
        // naga lists a function after all that it calls.
        for (_, function) in module.functions.iter() {
            let private = |(_, expression): (_, &Expression)| match *expression {
                Expression::GlobalVariable(global) => (module.global_variables[global].space
                    == AddressSpace::Private)
                    .then_some(global),
                _ => None,
            };
            let mut globals: Vec<_> = function.expressions.iter().filter_map(private).collect();
            uses.list_for_calls(module, &function.body, &mut globals);
            globals.sort_unstable();
            globals.dedup();
            if !globals.is_empty() {
                uses.0.insert(function, globals);
            }
        }
        uses
    }

    pub fn of(&self, function: &Function) -> &[Handle<GlobalVariable>] {
        self.0.get(&std::ptr::from_ref(function)).map_or(&[], Vec::as_slice)
    }

    fn list_for_calls(
        &self,
        module: &Module,
        statements: &[Statement],
        globals: &mut Vec<Handle<GlobalVariable>>,
    ) {
        for statement in statements {
            if let Statement::Call { function, .. } = statement {
                globals.extend(self.of(&module.functions[*function]));
            }
            for block in children(statement) {
                self.list_for_calls(module, block, globals);
            }
        }
    }
}
