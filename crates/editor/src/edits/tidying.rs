//! Groups, notes and reroutes.

use std::sync::Arc;

use easy_ext::ext;
use orogen_base::error::{Error, Result};
use orogen_base::values::{Rgb, Value, check_name};
use orogen_graph::document::{Graph, Listing, Node, socket_name};
use orogen_nodes::holds::Number;
use orogen_nodes::{GROUP, Key, NOTE, REROUTE};

use crate::edits::EditError;

pub const GROUP_COLORS: [Rgb; 8] = [
    Rgb::hex(0x5c_7699),
    Rgb::hex(0x5e_9160),
    Rgb::hex(0xb0_8442),
    Rgb::hex(0x9c_628f),
    Rgb::hex(0x48_9496),
    Rgb::hex(0xb0_5f50),
    Rgb::hex(0x7d_6fb5),
    Rgb::hex(0x85_8585),
];

fn place_keys(listing: Listing) -> [Key<Number>; 2] {
    if listing == Listing::Notes { NOTE.position } else { REROUTE.position }
}

#[ext(GraphTidying)]
pub impl Graph {
    /// `stem`, or the same with the first number that no entry has.
    fn free_item_name(&self, listing: Listing, stem: &str) -> String {
        let stem: String = stem.chars().take(orogen_base::limits::NAME_CHARS - 8).collect();
        let mut names =
            std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
        names.find(|name| !self.listed(listing).contains_key(name)).unwrap_or_default()
    }

    /// Adds an entry under a free name like `stem`, and returns that name.
    fn add_item(&mut self, listing: Listing, stem: &str, entry: Node) -> Result<String> {
        if self.listed(listing).len() >= orogen_base::limits::NODES {
            return Err(EditError::TooMany(listing).into());
        }
        let name = self.free_item_name(listing, stem);
        self.listed_mut(listing).insert(name.clone(), Arc::new(entry));
        Ok(name)
    }

    fn item_mut(&mut self, listing: Listing, name: &str) -> Result<&mut Node> {
        let missing = || Error::from(EditError::Missing(listing, name.into()));
        self.listed_mut(listing).get_mut(name).map(Arc::make_mut).ok_or_else(missing)
    }

    fn rename_item(&mut self, listing: Listing, old: &str, new: &str) -> Result<()> {
        check_name(new)?;
        let Some(index) = self.listed(listing).get_index_of(old) else { return Ok(()) };
        let taken = |_| Error::from(EditError::NameTaken(listing, new.into()));
        self.listed_mut(listing).replace_index(index, new.into()).map(drop).map_err(taken)
    }

    /// Of a note or a reroute.
    fn item_position(&self, listing: Listing, name: &str) -> [i32; 2] {
        let entry = self.listed(listing).get(name);
        place_keys(listing)
            .map(|axis| entry.and_then(|entry| axis.of(entry.as_ref())).unwrap_or(0.0) as i32)
    }

    fn move_item(&mut self, listing: Listing, name: &str, position: [i32; 2]) {
        if let Ok(entry) = self.item_mut(listing, name) {
            for (axis, at) in place_keys(listing).into_iter().zip(position) {
                entry.store(axis, Value::Number(entry.kind.input(axis.id).clamp(at.into())));
            }
        }
    }

    fn members(&self, group: &str) -> &[String] {
        self.listed(Listing::Groups).get(group).map_or(&[], |group| GROUP.nodes.of(group.as_ref()))
    }

    fn group_of(&self, node: &str) -> Option<&str> {
        self.listed(Listing::Groups)
            .keys()
            .find(|group| self.members(group).iter().any(|member| member == node))
            .map(String::as_str)
    }

    /// Makes a group of these nodes, in the colour that is least used, and returns its name. They
    /// may be one already.
    fn group(&mut self, names: &[String]) -> Result<String> {
        let is_just_them = |group: &&str| {
            self.members(group).len() == names.len()
                && names.iter().all(|name| self.members(group).contains(name))
        };
        if let Some(group) = names.first().and_then(|name| self.group_of(name)).filter(is_just_them)
        {
            return Ok(group.into());
        }
        self.ungroup(names);
        let groups = self.listed(Listing::Groups);
        let uses = |color: &Rgb| {
            groups.values().filter(|group| GROUP.color.of(group.as_ref()) == Some(*color)).count()
        };
        let mut group = Node::new(&GROUP.kind);
        group.store(
            GROUP.color,
            Value::Color(GROUP_COLORS.into_iter().min_by_key(uses).unwrap_or(GROUP_COLORS[0])),
        );
        group.store(
            GROUP.nodes,
            Value::Names(self.nodes.keys().filter(|name| names.contains(name)).cloned().collect()),
        );
        self.add_item(Listing::Groups, "Group", group)
    }

    fn ungroup(&mut self, names: &[String]) {
        self.edit_members(Listing::Groups, |_, members| {
            members.retain(|member| !names.contains(member))
        });
    }

    fn join_group(&mut self, group: &str, names: &[String]) {
        let strangers: Vec<_> =
            names.iter().filter(|name| !self.members(group).contains(name)).cloned().collect();
        self.ungroup(&strangers);
        let members = [self.members(group), &strangers].concat();
        if let Ok(group) = self.item_mut(Listing::Groups, group) {
            group.store(GROUP.nodes, Value::Names(members));
        }
    }

    fn toggle_collapsed(&mut self, group: &str) -> Result<()> {
        let group = self.item_mut(Listing::Groups, group)?;
        if GROUP.collapsed.of(group) {
            group.values.remove(group.name_of(GROUP.collapsed));
        } else {
            group.store(GROUP.collapsed, Value::Flag(true));
        }
        Ok(())
    }

    fn add_note(&mut self, corner: [i32; 2]) -> Result<String> {
        let name = self.add_item(Listing::Notes, "note", Node::new(&NOTE.kind))?;
        self.move_item(Listing::Notes, &name, corner);
        Ok(name)
    }

    /// Those that the wire into an input passes, in order.
    fn reroutes_into(&self, node: &str, input: &str) -> Vec<&str> {
        let socket = socket_name(node, input);
        let passed = self
            .listed(Listing::Reroutes)
            .iter()
            .filter(|(_, point)| REROUTE.into.of(point.as_ref()).contains(&socket));
        passed.map(|(name, _)| name.as_str()).collect()
    }

    /// Leads the wire into an input through `point`, after the first `passed` of its reroutes.
    fn add_reroute(
        &mut self,
        (node, input): (&str, &str),
        passed: usize,
        point: [i32; 2],
    ) -> Result<String> {
        let next = self
            .reroutes_into(node, input)
            .get(passed)
            .and_then(|next| self.listed(Listing::Reroutes).get_full(*next));
        // Wires that share the next reroute share this stretch too.
        let sockets = next.map_or(vec![socket_name(node, input)], |(.., next)| {
            REROUTE.into.of(next.as_ref()).to_vec()
        });
        let before = next.map(|(index, ..)| index);
        let mut entry = Node::new(&REROUTE.kind);
        entry.store(REROUTE.into, Value::Names(sockets));
        let name = self.add_item(Listing::Reroutes, "reroute", entry)?;
        self.move_item(Listing::Reroutes, &name, point);
        let last = self.listed(Listing::Reroutes).len() - 1;
        self.listed_mut(Listing::Reroutes).move_index(last, before.unwrap_or(last));
        Ok(name)
    }

    /// Has the wire into an input come by way of this reroute, and of those before it.
    fn branch_at(&mut self, reroute: &str, (node, input): (&str, &str)) -> Result<()> {
        let socket = socket_name(node, input);
        let sibling = REROUTE.into.of(self.item_mut(Listing::Reroutes, reroute)?)[0].clone();
        let last = self.listed(Listing::Reroutes).get_index_of(reroute);
        let mut indices = 0..;
        self.edit_members(Listing::Reroutes, |_, sockets| {
            let is_on_the_way = indices.next() <= last && sockets.contains(&sibling);
            sockets.retain(|other| *other != socket);
            sockets.extend(is_on_the_way.then(|| socket.clone()));
        });
        Ok(())
    }
}
