//! What is made to be shown to others: a picture of the view, a sheet, and builds of the
//! favourites.

use std::path::Path;

use orogen_render::{Picture, PictureFile, PreviewTarget};

use super::state::Editor;
use crate::edits::prelude::*;
use crate::session::Notice;
use crate::workers::{RunningPictures, Shot};

/// Pixels across a saved view, and across each picture of a sheet.
const VIEW_WIDTH: u32 = 1920;
const SHEET_WIDTH: u32 = 560;

impl Editor {
    pub(super) fn save_view(&mut self, path: &Path) {
        let Some(request) = self.viewport.request.clone() else {
            return self.session.notice =
                Some(Notice::Refused("There is no terrain in view.".into()));
        };
        let height = ((VIEW_WIDTH as f32 / request.aspect).round() as u32)
            .clamp(2, Picture::MOST_PIXELS_A_SIDE);
        let picture = Picture {
            size: [VIEW_WIDTH, height],
            look: self.viewport.look,
            sun: self.viewport.sun,
        };
        let shot = Shot { plan: request.plan, target: request.preview_target, caption: Vec::new() };
        self.take_pictures(picture, vec![shot], path);
    }

    /// Each as the viewport would show it.
    pub(super) fn save_sheet(&mut self, path: &Path) {
        let shown = self.dialogs.variations.iter().flat_map(|own| own.for_a_picture());
        let shot = |(plan, caption): (std::sync::Arc<_>, _)| {
            Ok(Shot { target: PreviewTarget::whole(&plan)?, plan, caption })
        };
        if let Some(shots) = self.session.accept(shown.map(shot).collect()) {
            self.take_pictures(
                Picture::for_a_sheet(SHEET_WIDTH, self.viewport.look, self.viewport.sun),
                shots,
                path,
            );
        }
    }

    fn take_pictures(&mut self, picture: Picture, shots: Vec<Shot>, path: &Path) {
        let file =
            self.session.document().refuse_replacing(path).and_then(|()| PictureFile::create(path));
        if let Some(file) = self.session.accept(file) {
            self.session.notice = Some(Notice::Done(format!("Drawing {}…", path.display())));
            self.pictures.push(RunningPictures::start(
                self.background.clone(),
                picture,
                shots,
                file,
                self.wake.clone(),
            ));
        }
    }

    pub(super) fn follow_pictures(&mut self) {
        self.pictures.retain(|running| {
            let Some(result) = running.finished() else { return true };
            if let Some(path) = self.session.accept(result) {
                self.session.notice = Some(Notice::Done(format!("Wrote {}", path.display())));
            }
            false
        });
    }

    /// With the settings of the build that the export dialog has chosen.
    pub(super) fn export_favourites(&mut self) {
        let model = self.dialogs.export.chosen(&self.session);
        if let Some(names) = self.session.edit(|graph| graph.build_favourites(&model)) {
            self.dialogs.export.chosen = names.first().cloned().unwrap_or(model);
            self.dialogs.export.is_open = true;
            self.build(&names);
        }
    }
}
