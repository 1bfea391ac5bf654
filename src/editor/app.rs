//! The window's state, and one frame of it.

use std::path::PathBuf;
use std::sync::{Arc, Weak};

use eframe::egui::{self, ViewportCommand};

use super::actions::{Action, AfterClosing};
use super::autosave::{self, Autosave, Recovery};
use super::canvas::Canvas;
use super::costs::Costs;
use super::dialogs::Dialogs;
use super::focus::Focus;
use super::preferences::Preferences;
use super::recent::RecentFiles;
use super::session::{Notice, Session, Wake};
use super::start::StartScreen;
use super::trail::Outer;
use super::viewport::Viewport;
use super::workers::{Preview, RunningExport, Thumbnails};
use super::{Options, inspector, theme};
use crate::document::Graph;
use crate::engine::GpuEngine;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, GpuBackend};
use crate::plan::Plan;

pub struct Editor {
    // First, so that it is flushed before any worker is waited for.
    pub(super) autosave: Option<Autosave>,
    /// Unsaved work that a reload put aside. Only Undo holds it, so it is kept until the document is saved or closed.
    displaced: Vec<Autosave>,
    /// The graphs that wait while a preset is open in place, the outermost first.
    pub(super) trail: Vec<Outer>,
    pub(super) session: Session,
    pub(super) focus: Focus,
    pub(super) canvas: Canvas,
    pub(super) viewport: Viewport,
    pub(super) dialogs: Dialogs,
    pub(super) preview: Preview,
    pub(super) thumbnails: Thumbnails,
    pub(super) export: Option<RunningExport>,
    /// On the window's own device.
    pub(super) engine: Arc<GpuEngine>,
    /// On a second device, so that thumbnails and exports never queue up in front of a frame.
    pub(super) background: Arc<GpuEngine>,
    /// With the plan and the scene that they were found for.
    pub(super) costs: ((Weak<Plan>, u64), Costs),
    pub(super) start: Option<StartScreen>,
    pub(super) preferences: Preferences,
    pub(super) saved_preferences: Preferences,
    pub(super) is_canvas_wide: bool,
    pub(super) recent: RecentFiles,
    pub(super) home: Option<PathBuf>,
    pub(super) wake: Wake,
    pub(super) is_paused: bool,
    pub(super) is_closing: bool,
    /// The graph that the autosave last received.
    pub(super) autosaved: Option<Graph>,
    title: String,
}

impl Editor {
    pub fn new(creation: &eframe::CreationContext, options: Options) -> Result<Self> {
        let context = creation.egui_ctx.clone();
        theme::install(&context);
        context.add_plugin(super::pacing::InputPacer::default());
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
        let recoveries = folder.as_deref().map_or_else(Vec::new, Recovery::find_all);
        let autosave = folder.and_then(|folder| session.accept(Autosave::start(&folder)));
        let mut recent = RecentFiles::load(options.home.as_deref());
        if let Some(path) = session.path() {
            recent.note(path);
        }
        let preferences = Preferences::load(options.home.as_deref());
        let mut editor = Self {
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
            viewport: Viewport::new(&engine.backend.gpu(), state),
            dialogs: Dialogs::new(recoveries, options.native_dialogs),
            preview: Preview::start(engine.clone(), wake.clone()),
            thumbnails: Thumbnails::start(background.clone(), context.clone()),
            export: None,
            engine,
            background,
            recent,
            home: options.home,
            wake,
            is_paused: options.paused,
            is_closing: false,
            autosaved: None,
            title: String::new(),
        };
        editor.recall_preferences(&context);
        Ok(editor)
    }

    /// Keeps the autosave in step with whatever is not saved.
    pub(super) fn keep_unsaved_work(&mut self) {
        let is_unsaved = self.session.has_unsaved_changes() && !self.is_closing;
        if is_unsaved.then(|| self.session.graph()) == self.autosaved.as_ref() {
            return;
        }
        self.autosaved = is_unsaved.then(|| self.session.graph().clone());
        if let Some(autosave) = &self.autosave {
            autosave.update(if is_unsaved { self.session.unsaved() } else { None }, None);
        }
    }

    /// Replaces the graph with the file's. The work that this displaces goes on the disk first.
    pub(super) fn reload(&mut self) {
        if let (Some(unsaved), Some(home)) = (self.session.unsaved(), &self.home)
            && let Some(aside) = self.session.accept(Autosave::start(&autosave::folder(home)))
        {
            aside.update(Some(unsaved), None);
            self.displaced.push(aside);
        }
        self.session.reload();
    }

    pub(super) fn forget_displaced_work(&mut self) {
        for aside in self.displaced.drain(..) {
            aside.update(None, None);
        }
    }

    fn update_title(&mut self, context: &egui::Context) {
        let title =
            format!("{}{} – Orogen", self.session.title(), if self.session.has_unsaved_changes() { "*" } else { "" });
        if title != self.title {
            self.title.clone_from(&title);
            context.send_viewport_cmd(ViewportCommand::Title(title));
        }
    }
}

impl eframe::App for Editor {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        let context = ui.ctx().clone();
        if self.engine.backend.gpu().is_lost() {
            self.keep_unsaved_work();
            return context.send_viewport_cmd(ViewportCommand::Close);
        }
        if context.cumulative_pass_nr() == 0 {
            fit_screen(&context);
        }
        let is_held = context.input(|input| input.pointer.any_down());
        if !is_held {
            self.session.follow_files();
        }
        self.focus.forget_missing(self.session.graph());
        let was_typing = context.text_edit_focused();
        let has_keys = !self.dialogs.is_modal(&self.session) && !self.canvas.is_searching();
        let mut actions = if has_keys { Action::from_keys(&context, was_typing) } else { Vec::new() };
        if self.start.is_some() {
            actions.retain(Action::is_about_files);
            actions.extend(
                (has_keys && context.input(|input| input.key_pressed(egui::Key::Escape))).then_some(Action::Start),
            );
        }
        if context.input(|input| input.viewport().close_requested()) && !self.is_closing {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            actions.push(Action::Close(AfterClosing::Quit));
        }
        let generation = self.session.generation;

        // Before the panels, so that a dialog's thumbnails are made before the canvas's.
        self.show_dialogs(&context, was_typing, &mut actions);
        self.focus.forget_missing(self.session.graph());
        self.panels(ui, was_typing, &mut actions);
        if let Some(complaint) = inspector::take_complaint(&context) {
            self.session.notice = Some(Notice::Refused(complaint));
            context.request_repaint();
        }
        let dropped: Vec<_> =
            context.input(|input| input.raw.dropped_files.clone()).into_iter().filter_map(|file| file.path).collect();
        self.take_files(&dropped, &mut actions);
        let has_acted = !actions.is_empty();
        for action in actions {
            self.perform(&context, action);
        }

        if !is_held {
            self.session.end_step();
            self.keep_unsaved_work();
            self.remember_preferences(&context);
        }
        self.thumbnails.dispatch(
            !self.is_paused && !self.preview.is_busy() && !self.dialogs.is_recovering() && !self.viewport.is_painting(),
        );
        self.update_title(&context);
        if has_acted || self.session.generation != generation {
            context.request_repaint();
        }
    }
}

/// On a small screen the window's frame would push the status bar out of sight.
fn fit_screen(context: &egui::Context) {
    let spare =
        context.input(|input| input.viewport().monitor_size).map(|screen| screen - context.content_rect().size());
    if spare.is_some_and(|spare| spare.y < 90.0) {
        context.send_viewport_cmd(ViewportCommand::Maximized(true));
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
