//! Merging one node input by input, with its comments.

use std::collections::HashSet;
use std::sync::Arc;

use orogen_base::values::Value;
use orogen_nodes::{Input, InputType};

use super::Side;
use super::merger::{Merger, Three, by_key, quietly};
use crate::document::remarks::Remarks;
use crate::document::{ARGUMENT_PREFIX, Node, value_text, write};

pub const DELETED: &str = "deleted";

/// What a conflict over the whole of a node is called.
pub fn title(name: &str) -> String {
    format!("the node {name:?}")
}

pub fn text_of(node: &Option<&Arc<Node>>) -> String {
    node.map_or(DELETED.into(), |node| write::node("", node))
}

/// Comments never conflict.
pub fn lines(all: Three<&[String]>) -> Vec<String> {
    Merger::new(&|_| Side::Ours, true).list("", all)
}

pub fn remarks(all: Three<&Remarks>) -> Remarks {
    let above = by_key(all.map(|own| &own.above), |_, own| {
        Some(lines(own.map(|own| own.map_or(&[][..], Vec::as_slice)))).filter(|own| !own.is_empty())
    });
    let beside = by_key(all.map(|own| &own.beside), |_, own| {
        let kept = lines(own.map(|own| own.map_or(&[][..], std::slice::from_ref)));
        (!kept.is_empty()).then(|| kept.join(";"))
    });
    Remarks { above, beside, end: lines(all.map(|own| &own.end[..])) }
}

/// The lists that are merged item by item.
fn has_items(input: &Input) -> bool {
    use InputType::*;
    matches!(input.ty, Strokes(_) | Shapes(_) | Spots | Materials | Names | Files(_))
}

impl Merger<'_> {
    /// `whole` is what to call it, and `name` what its inputs' names follow.
    pub fn node(
        &mut self,
        [whole, name]: [&str; 2],
        all: Three<Option<&Arc<Node>>>,
    ) -> Option<Arc<Node>> {
        if self.settled(&all).is_none()
            && let [base, Some(ours), Some(theirs)] = all
            && [base.unwrap_or(ours), theirs].iter().all(|own| own.kind.name == ours.kind.name)
        {
            let known = self.conflicts.len();
            let node = self.by_input(name, base.map(|own| &**own), [ours, theirs]);
            if node.is_some() {
                return node.map(Arc::new);
            }
            self.conflicts.truncate(known);
        }
        self.pick(whole, all, text_of).cloned()
    }

    /// None if one side's values have no place in the other's revision.
    fn by_input(
        &mut self,
        name: &str,
        base: Option<&Node>,
        [ours, theirs]: [&Node; 2],
    ) -> Option<Node> {
        let empty = Node::new(ours.kind);
        let all = [base.unwrap_or(&empty), ours, theirs];
        let side = self.settled(&all.map(|own| own.revision))?;
        let mut node = Node { revision: side.of(all).revision, ..Node::new(side.of(all).kind) };
        let had_base = self.has_base;
        node.values = by_key(all.map(|own| &own.values), |key, values| {
            let input = node.input_at(key);
            // Two who each began the same mask both keep their strokes.
            self.has_base = had_base && (base.is_some() || has_items(&input));
            self.value(&format!("{name}.{}", input.name), &input, values)
        });
        self.has_base = had_base;
        let mut flag = |word: &str, of: fn(&Node) -> bool| {
            self.pick(&format!("{name}.{word}"), all.map(of), bool::to_string)
        };
        node.bypass = flag("bypass", |own| own.bypass);
        node.is_over_locks = flag("over_locks", |own| own.is_over_locks);
        node.is_wireless = quietly(all.map(|own| own.is_wireless));
        node.comment = lines(all.map(|own| &own.comment[..]));
        node.input_remarks = remarks(all.map(|own| &own.input_remarks));
        node.argument_remarks = remarks(all.map(|own| &own.argument_remarks));
        let fits = |(key, value): (&String, &Value)| {
            key.starts_with(ARGUMENT_PREFIX)
                || node.kind.input_named(key).is_some_and(|input| input.check(value).is_ok())
        };
        node.values.iter().all(fits).then_some(node)
    }

    fn value(&mut self, what: &str, input: &Input, all: Three<Option<&Value>>) -> Option<Value> {
        if let Some(side) = self.settled(&all) {
            return side.of(all).cloned();
        }
        if self.has_base
            && has_items(input)
            && let Some(list) = self.items(what, all.map(|own| own.unwrap_or(&input.default)))
        {
            return Some(list);
        }
        self.pick(what, all, |own| own.map_or("not set".into(), value_text)).cloned()
    }

    fn items(&mut self, what: &str, all: Three<&Value>) -> Option<Value> {
        use Value::*;
        Some(match all {
            [Strokes(a), Strokes(b), Strokes(c)] => Strokes(self.list(what, [a, b, c]).into()),
            [Shapes(a), Shapes(b), Shapes(c)] => Shapes(self.list(what, [a, b, c]).into()),
            [Points(a), Points(b), Points(c)] => Points(self.list(what, [a, b, c])),
            [Names(a), Names(b), Names(c)] => {
                let all = lines([a, b, c]);
                // Two values of a build for one input would hide each other.
                let subjects = HashSet::<_>::from_iter(all.iter().map(|own| own.split('=').next()));
                Names((subjects.len() == all.len()).then_some(all)?)
            }
            // An empty stack stands for a biome's, and so is no list of nothing.
            [Materials(a), Materials(b), Materials(c)]
                if [a, b, c].iter().all(|own| !own.is_empty()) =>
            {
                Materials(self.list(what, [a, b, c]))
            }
            _ => return None,
        })
    }
}
