//! Every command, with its label and its shortcut. Menus, keys and the help window all come from
//! here.

use std::path::PathBuf;

use eframe::egui;
use eframe::egui::{Key, KeyboardShortcut, Modifiers};

use super::templates::Template;

/// What follows closing the document, which may need it saved first.
#[derive(Clone, Debug, PartialEq)]
pub enum AfterClosing {
    /// With none, an empty graph. The number is the side of its world.
    Template(Option<&'static Template>, Option<u32>),
    /// Out of presets, until this many are left open.
    Back(usize),
    Open(PathBuf),
    /// A new graph of these files.
    Elevations(Vec<PathBuf>),
    /// A new graph for the map in this file.
    Map(PathBuf),
    BuiltIn(&'static str),
    Quit,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Close(AfterClosing),
    /// Shows the start screen, or leaves it.
    Start,
    Open,
    Save,
    SaveAs,
    Import,
    ImportMap,
    Export,
    Build,
    Undo,
    Redo,
    History,
    Cut,
    Copy,
    Paste(Option<String>),
    Duplicate,
    Delete,
    SelectAll,
    Rename,
    Bypass,
    Upgrade,
    UpgradeAll,
    Pin,
    AddNode,
    AddNote,
    Group,
    Ungroup,
    Collapse,
    Wireless,
    Find,
    FrameAll,
    Arrange,
    Costs,
    Minimap,
    WideCanvas,
    Snapshot,
    SideMap,
    Profile,
    LeavePreset,
    Presets,
    Knobs,
    MakePreset,
    OpenPreset,
    Unpack,
    Variations,
    ExportFavourites,
    SaveSheet,
    SaveView,
    ToggleMap,
    Walk,
    EditLook,
    ResetCamera,
    Pause,
    Help,
    /// Browse for the file of the selected node.
    ChooseFile,
    /// Browse for a photo, for the selected node's ramp.
    ChoosePhoto,
    /// Take up the brush for the material in focus.
    PaintMaterial,
    /// Drag a box over the selected import.
    Crop,
    /// Turn the selected import into a stamp.
    Stamp,
    /// Turn it into an Imitate.
    Imitate,
    Lock,
    LockAllBut,
    /// Shows what unlocking it would change.
    Unlock(String),
    OpenLock(String),
    Extend,
    Resize,
    Changes,
}

impl Action {
    /// Those that have shortcuts. Of two on one key, the one with more modifiers comes first.
    pub const WITH_SHORTCUTS: [Self; 37] = [
        Self::Start,
        Self::Open,
        Self::SaveAs,
        Self::Save,
        Self::Export,
        Self::Build,
        Self::Close(AfterClosing::Quit),
        Self::Redo,
        Self::Undo,
        Self::History,
        Self::Cut,
        Self::Copy,
        Self::Paste(None),
        Self::Duplicate,
        Self::Delete,
        Self::SelectAll,
        Self::Rename,
        Self::Bypass,
        Self::Pin,
        Self::AddNode,
        Self::AddNote,
        Self::Ungroup,
        Self::Group,
        Self::Collapse,
        Self::Wireless,
        Self::Find,
        Self::WideCanvas,
        Self::LeavePreset,
        Self::Snapshot,
        Self::Profile,
        Self::FrameAll,
        Self::Arrange,
        Self::Variations,
        Self::ToggleMap,
        Self::Walk,
        Self::ResetCamera,
        Self::Help,
    ];

    pub fn label(&self) -> String {
        let label = match self {
            Self::Close(AfterClosing::Open(path)) => return path.display().to_string(),
            Self::Close(AfterClosing::BuiltIn(name)) => name,
            Self::Close(AfterClosing::Template(template, _)) => {
                template.map_or("Empty", |template| template.title)
            }
            Self::Close(AfterClosing::Back(_)) | Self::LeavePreset => "Leave Preset or Lock",
            Self::Close(AfterClosing::Elevations(_) | AfterClosing::Map(_)) => "Import",
            Self::Crop => "Crop…",
            Self::Lock => "Lock a Place…",
            Self::LockAllBut => "Lock All But…",
            Self::Unlock(_) => "Unlock…",
            Self::OpenLock(_) => "Open",
            Self::Extend => "Grow or Crop…",
            Self::Resize => "Scale Design…",
            Self::Changes => "Changes",
            Self::Stamp => "Use as Stamp",
            Self::Imitate => "Use as Example",
            Self::Start => "New…",
            Self::Build => "Build All",
            Self::History => "History",
            Self::AddNote => "Note",
            Self::Group => "Group",
            Self::Ungroup => "Ungroup",
            Self::Collapse => "Collapse or Expand",
            Self::Wireless => "Wireless",
            Self::Find => "Find…",
            Self::Costs => "Costs",
            Self::Minimap => "Minimap",
            Self::WideCanvas => "Canvas Only",
            Self::Snapshot => "Snapshot",
            Self::SideMap => "Side Map",
            Self::Profile => "Profile",
            Self::Close(AfterClosing::Quit) => "Quit",
            Self::Open => "Open…",
            Self::Save => "Save",
            Self::SaveAs => "Save As…",
            Self::Import => "Import Heightmap…",
            Self::ImportMap => "Import Map…",
            Self::Export => "Export…",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::Cut => "Cut",
            Self::Copy => "Copy",
            Self::Paste(_) => "Paste",
            Self::Duplicate => "Duplicate",
            Self::Delete => "Delete",
            Self::SelectAll => "Select All",
            Self::Rename => "Rename",
            Self::Bypass => "Bypass",
            Self::Upgrade => "Upgrade",
            Self::UpgradeAll => "Upgrade All",
            Self::Pin => "Pin Preview",
            Self::AddNode => "Add Node…",
            Self::FrameAll => "Frame All",
            Self::Arrange => "Arrange",
            Self::Presets => "Browse Presets…",
            Self::Knobs => "Knobs…",
            Self::MakePreset => "Make Preset…",
            Self::OpenPreset => "Open Preset",
            Self::Unpack => "Unpack Preset",
            Self::Variations => "Variations…",
            Self::ExportFavourites => "Export Favourites",
            Self::SaveSheet => "Save Sheet…",
            Self::SaveView => "Save Picture…",
            Self::ToggleMap => "Map or 3D",
            Self::Walk => "Walk or Orbit",
            Self::EditLook => "Edit This Look",
            Self::ChoosePhoto => "From a Photo…",
            Self::PaintMaterial => "Paint It",
            Self::ResetCamera => "Reset Camera",
            Self::Pause => "Pause or Resume Preview",
            Self::Help => "Keys and Mouse",
            Self::ChooseFile => "Browse…",
        };
        label.into()
    }

    pub fn shortcut(&self) -> Option<KeyboardShortcut> {
        let command = Modifiers::COMMAND;
        let plain = Modifiers::NONE;
        let (modifiers, key) = match self {
            Self::Start => (command, Key::N),
            Self::Build => (command, Key::B),
            Self::History => (plain, Key::Z),
            Self::AddNote => (plain, Key::N),
            Self::Group => (command, Key::G),
            Self::Ungroup => (command | Modifiers::SHIFT, Key::G),
            Self::Collapse => (plain, Key::H),
            Self::Wireless => (plain, Key::K),
            Self::Find => (command, Key::F),
            Self::WideCanvas => (plain, Key::T),
            Self::LeavePreset => (plain, Key::U),
            Self::Snapshot => (plain, Key::J),
            Self::Profile => (plain, Key::I),
            Self::Close(AfterClosing::Quit) => (command, Key::Q),
            Self::Open => (command, Key::O),
            Self::Save => (command, Key::S),
            Self::SaveAs => (command | Modifiers::SHIFT, Key::S),
            Self::Export => (command, Key::E),
            Self::Undo => (command, Key::Z),
            Self::Redo => (command | Modifiers::SHIFT, Key::Z),
            Self::Cut => (command, Key::X),
            Self::Copy => (command, Key::C),
            Self::Paste(_) => (command, Key::V),
            Self::Duplicate => (command, Key::D),
            Self::SelectAll => (command, Key::A),
            Self::Delete => (plain, Key::Delete),
            Self::Rename => (plain, Key::F2),
            Self::Bypass => (plain, Key::B),
            Self::Pin => (plain, Key::P),
            Self::AddNode => (plain, Key::Tab),
            Self::FrameAll => (plain, Key::F),
            Self::Arrange => (plain, Key::L),
            Self::Variations => (plain, Key::V),
            Self::ToggleMap => (plain, Key::M),
            Self::Walk => (plain, Key::G),
            Self::ResetCamera => (plain, Key::Home),
            Self::Help => (plain, Key::F1),
            _ => return None,
        };
        Some(KeyboardShortcut::new(modifiers, key))
    }

    /// Whether it makes sense with no graph in view.
    pub fn is_about_files(&self) -> bool {
        matches!(self, Self::Close(_) | Self::Start | Self::Open | Self::Save | Self::SaveAs)
    }

    /// The actions that this frame's keys ask for. While text is being typed, only saving and the
    /// like get through.
    pub fn from_keys(context: &egui::Context, is_typing: bool) -> Vec<Self> {
        let others = [
            (Modifiers::COMMAND, Key::Y, Self::Redo),
            (Modifiers::NONE, Key::Backspace, Self::Delete),
        ];
        let others = others
            .map(|(modifiers, key, action)| (Some(KeyboardShortcut::new(modifiers, key)), action));
        let all = Self::WITH_SHORTCUTS
            .map(|action| (action.shortcut(), action))
            .into_iter()
            .chain(others);
        let allowed = all
            .filter(|(_, action)| !is_typing || action.is_about_files() || *action == Self::Export);
        context.input_mut(|input| {
            let mut actions: Vec<_> = allowed
                .filter(|(keys, _)| keys.is_some_and(|keys| input.consume_shortcut(&keys)))
                .map(|(_, action)| action)
                .collect();
            if is_typing {
                return actions;
            }
            // The window system turns the clipboard's keys into events of their own.
            actions.extend(input.events.iter().filter_map(|event| match event {
                egui::Event::Cut => Some(Self::Cut),
                egui::Event::Copy => Some(Self::Copy),
                egui::Event::Paste(text) => Some(Self::Paste(Some(text.clone()))),
                _ => None,
            }));
            actions
        })
    }

    /// A menu entry that queues the action.
    pub fn menu_item(self, ui: &mut egui::Ui, enabled: bool, queue: &mut Vec<Self>) {
        let keys = self.shortcut().map(|keys| ui.ctx().format_shortcut(&keys)).unwrap_or_default();
        if ui.add_enabled(enabled, egui::Button::new(self.label()).shortcut_text(keys)).clicked() {
            queue.push(self);
        }
    }

    pub fn button(self, ui: &mut egui::Ui, queue: &mut Vec<Self>) {
        let mut response = ui.button(self.label());
        if let Some(keys) = self.shortcut() {
            response = response.on_hover_text(ui.ctx().format_shortcut(&keys));
        }
        if response.clicked() {
            queue.push(self);
        }
    }
}
