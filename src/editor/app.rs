//! The window's state, and one frame of it.

use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{self, CentralPanel, Frame, Panel, ViewportCommand};

use super::Options;
use super::actions::{Action, AfterClosing};
use super::autosave::{self, Autosave, Recovery};
use super::canvas::Canvas;
use super::dialogs::Dialogs;
use super::focus::Focus;
use super::recent::RecentFiles;
use super::session::{Session, Wake};
use super::viewport::Viewport;
use super::workers::{Preview, RunningExport, Thumbnails};
use super::{inspector, theme};
use crate::document::{GRAPHS, Graph};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::gpu::{Gpu, GpuBackend};

pub struct Editor {
    // First, so that it is flushed before any worker is waited for.
    pub(super) autosave: Option<Autosave>,
    /// Unsaved work that a reload put aside. Only Undo holds it, so it is kept until the document is saved or closed.
    displaced: Vec<Autosave>,
    pub(super) session: Session,
    pub(super) focus: Focus,
    pub(super) canvas: Canvas,
    pub(super) viewport: Viewport,
    pub(super) dialogs: Dialogs,
    pub(super) preview: Preview,
    pub(super) thumbnails: Thumbnails,
    pub(super) export: Option<RunningExport>,
    /// On the window's own device.
    pub(super) engine: Arc<Engine>,
    /// On a second device, so that thumbnails and exports never queue up in front of a frame.
    pub(super) background: Arc<Engine>,
    pub(super) recent: RecentFiles,
    pub(super) home: Option<PathBuf>,
    pub(super) wake: Wake,
    pub(super) is_paused: bool,
    pub(super) is_closing: bool,
    /// The graph that the autosave last received.
    autosaved: Option<Graph>,
    title: String,
}

impl Editor {
    pub fn new(creation: &eframe::CreationContext, options: Options) -> Result<Self> {
        let context = creation.egui_ctx.clone();
        theme::install(&context);
        let state = creation.wgpu_render_state.as_ref().ok_or(Error::NoAdapter)?;
        let engine = Arc::new(Engine::on(GpuBackend::for_window(Gpu::adopt(
            state.adapter.clone(),
            state.device.clone(),
            state.queue.clone(),
        ))));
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
            None => Session::new(GRAPHS[0].load()?, &wake),
        };
        let folder = options.home.as_deref().map(autosave::folder);
        let recoveries = folder.as_deref().map_or_else(Vec::new, Recovery::find_all);
        let autosave = folder.and_then(|folder| session.accept(Autosave::start(&folder)));
        let mut recent = RecentFiles::load(options.home.as_deref());
        if let Some(path) = session.path() {
            recent.note(path);
        }
        Ok(Self {
            autosave,
            displaced: Vec::new(),
            session,
            focus: Focus::default(),
            canvas: Canvas::default(),
            viewport: Viewport::new(&engine.backend.gpu(), state),
            dialogs: Dialogs::new(recoveries, options.native_dialogs),
            preview: Preview::start(engine.clone(), wake.clone()),
            thumbnails: Thumbnails::start(background.clone(), context),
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
        })
    }

    fn panels(&mut self, ui: &mut egui::Ui, actions: &mut Vec<Action>) {
        let status = self.preview.status();
        Panel::top("menu").show(ui, |ui| self.menu_bar(ui, actions));
        Panel::bottom("status").show(ui, |ui| self.status_bar(ui, &status, actions));
        Panel::right("inspector").default_size(324.0).size_range(290.0..=560.0).show(ui, |ui| {
            // In a child, so that a long name cannot widen the panel and shift the viewport.
            let mut inside = ui.new_child(egui::UiBuilder::new());
            ui.take_available_space();
            inspector::show(&mut inside, &mut self.session, &mut self.focus, &status, actions);
        });
        self.canvas.shown_heights = status.scene.as_ref().map(|scene| scene.whole.surface.range);
        let height = ui.available_height();
        Panel::bottom("canvas")
            .frame(Frame::NONE)
            .resizable(true)
            .default_size(0.37 * height)
            .size_range(90.0..=(height - 140.0).max(90.0))
            .show(ui, |ui| {
                self.canvas.show(
                    ui,
                    &mut self.session,
                    &mut self.focus,
                    &mut self.thumbnails,
                    status.problem.as_ref(),
                    actions,
                );
            });
        CentralPanel::no_frame().show(ui, |ui| {
            let request =
                self.viewport.show(ui, &mut self.session, &mut self.focus, (&status, self.preview.is_busy()), actions);
            if let Some(request) = request
                && !self.is_paused
                && !self.dialogs.is_recovering()
            {
                self.preview.show(request);
            }
        });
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
        let mut actions = if self.dialogs.is_modal(&self.session) || self.canvas.is_adding() {
            Vec::new()
        } else {
            Action::from_keys(&context)
        };
        if context.input(|input| input.viewport().close_requested()) && !self.is_closing {
            context.send_viewport_cmd(ViewportCommand::CancelClose);
            actions.push(Action::Close(AfterClosing::Quit));
        }
        let generation = self.session.generation;
        self.viewport.was_typing = context.text_edit_focused();

        // Before the panels, so that a dialog's thumbnails are made before the canvas's.
        self.show_dialogs(&context, &mut actions);
        self.focus.forget_missing(self.session.graph());
        self.panels(ui, &mut actions);
        for path in context.input(|input| input.raw.dropped_files.clone()).into_iter().filter_map(|file| file.path) {
            self.take_file(&path, &mut actions);
        }
        let has_acted = !actions.is_empty();
        for action in actions {
            self.perform(&context, action);
        }

        if !is_held {
            self.session.end_step();
            self.keep_unsaved_work();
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
