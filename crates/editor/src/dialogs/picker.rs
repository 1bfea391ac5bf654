//! Choosing a file: with the system's dialog, or where there is none, with a plain one of our own.

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant};

use eframe::egui;
use eframe::egui::{Id, Modal, ScrollArea};
use orogen_base::files;
use orogen_formats::read;
use orogen_nodes::FileUse;
use orogen_render::PictureFile;

use crate::actions::AfterClosing;
use crate::session::{Session, Wake};
use crate::theme;

/// rfd reports a missing dialog as a cancelled one. Nobody cancels this fast.
const TOO_QUICK: Duration = Duration::from_millis(500);

/// What the file is wanted for.
#[derive(Clone)]
pub enum FilePurpose {
    Open,
    Photo,
    Import,
    ImportMap,
    /// With what to do once it is saved.
    SaveAs(Option<AfterClosing>),
    MakePreset(Vec<String>),
    /// With the name to suggest.
    ExportFile(String),
    /// The same, to be written at once.
    ExportNow(String),
    /// A picture of the view.
    View,
    /// A picture of the variations.
    Sheet,
    NodeFile {
        node: String,
        input: String,
        leads_to: FileUse,
    },
}

struct Pick {
    purpose: FilePurpose,
    title: &'static str,
    extensions: Vec<&'static str>,
    saves: bool,
    folder: PathBuf,
    name: String,
}

impl Pick {
    fn new(purpose: FilePurpose, session: &Session, folder: Option<PathBuf>) -> Self {
        let stem = Path::new(&session.title()).with_extension("ron").to_string_lossy().into_owned();
        let picture = |of: &str| Some(format!("{}_{of}.png", files::stem_of(stem.as_ref())));
        let (title, extensions, name) = match &purpose {
            FilePurpose::Open => ("Open a graph", vec!["ron"], None),
            FilePurpose::SaveAs(_) => ("Save the graph", vec!["ron"], Some(stem)),
            FilePurpose::MakePreset(_) => {
                ("Save the preset", vec!["ron"], Some("preset.ron".into()))
            }
            FilePurpose::ExportFile(name) | FilePurpose::ExportNow(name) => {
                ("Export to", orogen_formats::Format::extensions().into(), Some(name.clone()))
            }
            FilePurpose::View => {
                ("Save a picture", PictureFile::EXTENSIONS.into(), picture("view"))
            }
            FilePurpose::Sheet => {
                ("Save the sheet", PictureFile::EXTENSIONS.into(), picture("variations"))
            }
            FilePurpose::NodeFile { leads_to: FileUse::Preset, .. } => {
                ("Choose a preset", vec!["ron"], None)
            }
            FilePurpose::Photo | FilePurpose::NodeFile { leads_to: FileUse::Picture, .. } => {
                ("Choose a picture", orogen_formats::read::PICTURE_EXTENSIONS.into(), None)
            }
            FilePurpose::NodeFile { leads_to: FileUse::Code, .. } => {
                ("Choose a WGSL file", vec!["wgsl"], None)
            }
            FilePurpose::ImportMap | FilePurpose::NodeFile { leads_to: FileUse::Map, .. } => {
                ("Choose a GeoJSON or SVG map", read::map::MAP_EXTENSIONS.into(), None)
            }
            FilePurpose::Import | FilePurpose::NodeFile { .. } => {
                ("Choose a heightmap", read::dem::EXTENSIONS.into(), None)
            }
        };
        let folder = folder
            .or(session.path().map(|path| files::folder_of(path).to_owned()))
            // A desktop starts a program in the root folder.
            .or(std::env::current_dir().ok().filter(|folder| folder.parent().is_some()))
            .or(std::env::home_dir())
            .unwrap_or_default();
        Self {
            purpose,
            title,
            extensions,
            saves: name.is_some(),
            folder,
            name: name.unwrap_or_default(),
        }
    }

    /// A name typed without an extension gets the usual one.
    fn completed(&self, path: PathBuf) -> PathBuf {
        if self.saves && !self.extensions.contains(&files::extension(&path).as_str()) {
            path.with_added_extension(self.extensions[0])
        } else {
            path
        }
    }
}

enum Dialog {
    System(Receiver<Option<PathBuf>>, Instant),
    /// With the folder's entries, and whether each is a folder.
    Own(Vec<(String, bool)>),
}

pub struct Picker {
    has_system_dialog: bool,
    open: Option<(Pick, Dialog)>,
}

impl Picker {
    pub fn new(has_system_dialog: bool) -> Self {
        Self { has_system_dialog, open: None }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// It starts in `folder`, or else in the graph's own.
    pub fn start(
        &mut self,
        purpose: FilePurpose,
        session: &Session,
        folder: Option<PathBuf>,
        wake: &Wake,
    ) {
        let pick = Pick::new(purpose, session, folder);
        if !self.has_system_dialog {
            return self.open = Some(with_listing(pick));
        }
        let dialog = rfd::AsyncFileDialog::new()
            .set_title(pick.title)
            .set_directory(&pick.folder)
            .set_file_name(&pick.name)
            .add_filter(pick.extensions.join(", "), &pick.extensions);
        // macOS needs the dialog to be made on this thread; waiting for it can happen elsewhere.
        let answer: std::pin::Pin<Box<dyn Future<Output = _> + Send>> =
            if pick.saves { Box::pin(dialog.save_file()) } else { Box::pin(dialog.pick_file()) };
        let (sender, receiver) = mpsc::channel();
        let wake = wake.clone();
        std::thread::spawn(move || {
            _ = sender.send(pollster::block_on(answer).map(PathBuf::from));
            wake();
        });
        self.open = Some((pick, Dialog::System(receiver, Instant::now())));
    }

    /// Returns the file once one is chosen.
    pub fn show(&mut self, context: &egui::Context) -> Option<(FilePurpose, PathBuf)> {
        let (mut pick, dialog) = self.open.take()?;
        let answer = match &dialog {
            Dialog::System(receiver, started) => match receiver.try_recv() {
                Err(TryRecvError::Empty) => {
                    let waiting = Modal::new(Id::new("waiting")).show(context, |ui| {
                        ui.label(format!("{}…", pick.title)) | ui.button("No dialog appeared")
                    });
                    if waiting.inner.clicked() { Answer::Relist } else { Answer::Waiting }
                }
                // The system's dialog asked about replacing the name as typed, not as completed.
                Ok(Some(path))
                    if pick.completed(path.clone()) != path
                        && pick.completed(path.clone()).exists() =>
                {
                    (pick.folder, pick.name) = (
                        files::folder_of(&path).to_owned(),
                        path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                    );
                    Answer::Relist
                }
                Ok(Some(path)) => Answer::Chosen(pick.completed(path)),
                Ok(None) if started.elapsed() > TOO_QUICK => Answer::Cancelled,
                Ok(None) | Err(TryRecvError::Disconnected) => {
                    self.has_system_dialog = false;
                    Answer::Relist
                }
            },
            Dialog::Own(entries) => {
                let shown = Modal::new(Id::new("file picker"))
                    .show(context, |ui| own_dialog(ui, &mut pick, entries));
                if shown.should_close() { Answer::Cancelled } else { shown.inner }
            }
        };
        self.open = match answer {
            Answer::Chosen(path) => return Some((pick.purpose, path)),
            Answer::Waiting => Some((pick, dialog)),
            Answer::Relist => Some(with_listing(pick)),
            Answer::Cancelled => None,
        };
        if !matches!(answer, Answer::Waiting) {
            context.request_repaint();
        }
        None
    }
}

enum Answer {
    Waiting,
    /// Show our own dialog on the pick's folder.
    Relist,
    Chosen(PathBuf),
    Cancelled,
}

fn with_listing(pick: Pick) -> (Pick, Dialog) {
    let paths =
        std::fs::read_dir(&pick.folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let wanted = paths
        .filter(|path| path.is_dir() || pick.extensions.contains(&files::extension(path).as_str()));
    let mut entries: Vec<_> = wanted
        .filter_map(|path| Some((path.file_name()?.to_str()?.to_owned(), path.is_dir())))
        .filter(|(name, _)| !name.starts_with('.'))
        .collect();
    entries.sort_by_key(|(name, is_folder)| (!is_folder, name.to_lowercase()));
    entries.insert(0, ("..".into(), true));
    (pick, Dialog::Own(entries))
}

fn own_dialog(ui: &mut egui::Ui, pick: &mut Pick, entries: &[(String, bool)]) -> Answer {
    ui.set_width(460.0);
    ui.heading(pick.title);
    ui.label(pick.folder.display().to_string());
    let mut entered = None;
    let mut confirmed = false;
    ScrollArea::vertical()
        .max_height(240.0)
        .min_scrolled_height(240.0)
        .auto_shrink(false)
        .show_rows(ui, 18.0, entries.len(), |ui, rows| {
            for (name, is_folder) in &entries[rows] {
                let response = ui.selectable_label(
                    *name == pick.name,
                    format!("{} {name}", if *is_folder { "🗀" } else { "🗋" }),
                );
                if response.clicked() && *is_folder {
                    entered = Some(pick.folder.join(name));
                } else if response.clicked() {
                    pick.name.clone_from(name);
                    confirmed = response.double_clicked() && !pick.saves;
                }
            }
        });
    super::sole_text_box(ui, &mut pick.name, "Name or path", &mut confirmed);

    let typed = pick.folder.join(pick.name.trim());
    let path = pick.completed(typed.clone());
    let replaces = pick.saves && path.exists();
    if replaces {
        ui.colored_label(theme::ACCENT, "A file of that name is already there.");
    }
    let is_usable = !pick.name.trim().is_empty() && (pick.saves || typed.exists());
    let verb = if replaces {
        "Replace"
    } else if pick.saves {
        "Save"
    } else {
        "Open"
    };
    let (accepted, cancelled) = ui
        .horizontal(|ui| {
            (
                ui.add_enabled(is_usable, egui::Button::new(verb)).clicked(),
                ui.button("Cancel").clicked(),
            )
        })
        .inner;
    let accepted = accepted || (confirmed && is_usable && !replaces);
    if accepted && typed.is_dir() {
        pick.name.clear();
        entered = Some(typed);
    }
    match entered {
        Some(folder) => {
            pick.folder = folder.canonicalize().unwrap_or(folder);
            Answer::Relist
        }
        None if accepted => Answer::Chosen(path),
        None if cancelled => Answer::Cancelled,
        None => Answer::Waiting,
    }
}
