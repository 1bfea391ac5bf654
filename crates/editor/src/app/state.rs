//! All that the window holds.

use std::path::PathBuf;
use std::sync::{Arc, Weak};

use orogen_base::error::{Error, Result};
use orogen_engine::GpuEngine;
use orogen_gpu::{Gpu, GpuBackend};
use orogen_graph::document::{Graph, Node};
use orogen_graph::plan::Plan;

use crate::autosave::{Autosave, Recovery};
use crate::canvas::Canvas;
use crate::costs::Costs;
use crate::dialogs::{Dialogs, ExportDialog};
use crate::focus::Focus;
use crate::preferences::Preferences;
use crate::recent::RecentFiles;
use crate::session::{Dispute, Session, Wake};
use crate::start::StartScreen;
use crate::viewport::Viewport;
use crate::workers::{Preview, RunningExport, Thumbnails};
use crate::{autosave, theme};

pub struct Options {
    /// A file, or the name of a built-in graph.
    pub graph: Option<PathBuf>,
    pub paused: bool,
    /// Where autosaves, recent files and the user's presets are kept.
    pub home: Option<PathBuf>,
    pub native_dialogs: bool,
}

/// A graph that waits while one of its presets is open. Its unsaved work stays on the disk
/// meanwhile.
pub struct Outer {
    pub(super) autosave: Option<Autosave>,
    pub(super) session: Session,
    pub(super) focus: Focus,
    pub(super) canvas: Canvas,
    pub(super) export: ExportDialog,
    /// The Preset node that was opened.
    pub(super) node: String,
    /// That node as the open preset had it, when it last passed its values on.
    pub(super) passed: Arc<Node>,
    /// Its `scale`.
    pub(super) scale: f64,
}

impl Outer {
    pub(super) fn keep_unsaved_work(&self) {
        if let Some(autosave) = &self.autosave {
            autosave.update(self.session.unsaved(), None);
        }
    }
}

pub struct Editor {
    // First, so that it is flushed before any worker is waited for.
    pub autosave: Option<Autosave>,
    /// Unsaved work that a reload put aside. Only Undo holds it, so it is kept until the document
    /// is saved or closed.
    displaced: Vec<Autosave>,
    /// The graphs that wait while a preset is open in place, the outermost first.
    pub(super) trail: Vec<Outer>,
    pub session: Session,
    pub focus: Focus,
    pub canvas: Canvas,
    pub viewport: Viewport,
    pub dialogs: Dialogs,
    pub preview: Preview,
    pub thumbnails: Thumbnails,
    pub export: Option<RunningExport>,
    pub pictures: Vec<crate::workers::RunningPictures>,
    /// On the window's own device.
    pub engine: Arc<GpuEngine>,
    /// On a second device, so that thumbnails and exports never queue up in front of a frame.
    pub background: Arc<GpuEngine>,
    /// With the plan and the scene that they were found for.
    pub costs: ((Weak<Plan>, u64), Costs),
    pub start: Option<StartScreen>,
    pub preferences: Preferences,
    pub saved_preferences: Preferences,
    pub is_canvas_wide: bool,
    pub recent: RecentFiles,
    pub home: Option<PathBuf>,
    pub wake: Wake,
    pub is_paused: bool,
    pub is_closing: bool,
    /// Files that become a new graph once they are read.
    pub waiting_land: Option<Vec<PathBuf>>,
    /// The graph that the autosave last received.
    pub autosaved: Option<Graph>,
    pub title: String,
    pub(super) losses: super::sharing::Losses,
}

impl Editor {
    pub(super) fn assemble(creation: &eframe::CreationContext, options: Options) -> Result<Self> {
        let context = creation.egui_ctx.clone();
        theme::install(&context);
        context.add_plugin(crate::pacing::InputPacer::default());
        // A press and its release can be a whole slow frame apart.
        context.options_mut(|options| options.input_options.max_click_duration = 3.0);
        let state = creation.wgpu_render_state.as_ref().ok_or(Error::no_adapter())?;
        let engine = Arc::new(GpuEngine::new(GpuBackend::for_window(Gpu::adopt(
            state.adapter.clone(),
            state.device.clone(),
            state.queue.clone(),
        )))?);
        let background = engine.sibling().map_or_else(|_| engine.clone(), Arc::new);
        if engine.is_software() {
            // Every frame is costly there, and a fade takes several.
            context.all_styles_mut(|style| style.animation_time = 0.0);
        }
        let waker = context.clone();
        let wake: Wake = Arc::new(move || waker.request_repaint());

        let mut session = match &options.graph {
            Some(path) if path.is_file() => Session::open(path, &wake),
            Some(name) => Session::new(Graph::open(name)?, &wake),
            None => Session::new(Graph::new(), &wake),
        };
        let folder = options.home.as_deref().map(autosave::folder);
        let recoveries = folder.as_deref().map(Recovery::find_all).unwrap_or_default();
        let autosave = folder.and_then(|folder| session.accept(Autosave::start(&folder)));
        let mut recent = RecentFiles::load(options.home.as_deref());
        if let Some(path) = session.path() {
            recent.note(path);
        }
        let preferences = Preferences::load(options.home.as_deref());
        Ok(Self {
            autosave,
            trail: Vec::new(),
            costs: Default::default(),
            start: options.graph.is_none().then(|| StartScreen::new(&context)),
            saved_preferences: preferences.clone(),
            preferences,
            is_canvas_wide: false,
            displaced: Vec::new(),
            session,
            focus: Focus::default(),
            canvas: Canvas::default(),
            viewport: Viewport::new(&engine, state),
            dialogs: Dialogs::new(recoveries, options.native_dialogs),
            preview: Preview::start(engine.clone(), wake.clone()),
            thumbnails: Thumbnails::start([background.clone(), engine.clone()], context.clone()),
            export: None,
            pictures: Vec::new(),
            engine,
            background,
            recent,
            home: options.home,
            wake,
            is_paused: options.paused,
            is_closing: false,
            waiting_land: None,
            autosaved: None,
            title: String::new(),
            losses: Default::default(),
        })
    }

    /// Keeps the autosave in step with whatever is not saved.
    pub fn keep_unsaved_work(&mut self) {
        let is_unsaved = self.session.has_unsaved_changes() && !self.is_closing;
        if is_unsaved.then(|| self.session.document()) == self.autosaved.as_ref() {
            return;
        }
        self.autosaved = is_unsaved.then(|| self.session.document().clone());
        if let Some(autosave) = &self.autosave {
            autosave.update(if is_unsaved { self.session.unsaved() } else { None }, None);
        }
    }

    /// The work that this displaces goes on the disk first.
    pub(super) fn settle_dispute(&mut self) {
        if self.session.dispute.as_ref().is_some_and(Dispute::displaces_work)
            && let (Some(unsaved), Some(home)) = (self.session.unsaved(), &self.home)
            && let Some(aside) = self.session.accept(Autosave::start(&autosave::folder(home)))
        {
            aside.update(Some(unsaved), None);
            self.displaced.push(aside);
        }
        self.session.settle_dispute();
    }

    pub(super) fn edit_and_select(
        &mut self,
        change: impl FnOnce(&mut Graph) -> Result<Vec<String>>,
    ) {
        if let Some(names) = self.session.edit(change) {
            self.focus.select(names);
        }
    }

    pub fn forget_displaced_work(&mut self) {
        for aside in self.displaced.drain(..) {
            aside.update(None, None);
        }
    }
}

/// A crash in the middle of a drag loses nothing either, and a crash never removes an autosave.
impl Drop for Editor {
    fn drop(&mut self) {
        if !std::thread::panicking() || self.session.has_unsaved_changes() {
            self.keep_unsaved_work();
        }
    }
}
