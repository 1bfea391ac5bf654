//! Whatever happens to a graph's files, a watch ends with what a fresh export gives.

use std::fs;
use std::os::unix::fs::symlink;
use std::time::Duration;

use proptest::prelude::*;
use strum::VariantArray;

use crate::support::*;
use crate::watch::flat;

/// The graph is reached through the link `current`, and its preset through the link `lib`.
const FILES: [&str; 4] = ["one/g.ron", "two/g.ron", "red/p.ron", "blue/p.ron"];
const LINKS: [(&str, [&str; 2]); 2] = [("current", ["one", "two"]), ("lib", ["red", "blue"])];

#[derive(Clone, Copy, Debug, VariantArray)]
enum Event {
    SaveInPlace,
    SaveByRename,
    SaveBroken,
    Delete,
    /// The file becomes a link to one that is kept elsewhere.
    MakeLink,
    SaveThroughHardLink,
    RenameAway,
    RenameBack,
    /// The file's folder trades places with its twin.
    SwapFolders,
    ReplaceFolder,
    Retarget,
    RemoveLink,
}

use Event::*;

struct Project {
    folder: Folder,
    /// Every save has a height of its own, so that no stale export can pass.
    saves: u32,
}

impl Project {
    fn new_text(&mut self, file: usize) -> String {
        self.saves += 1;
        let sum = format!(
            r#""part": Preset(path: {:?}), "out": Math(a: "part", b: {})"#,
            self.folder.path("lib/p.ron"),
            1000 * self.saves
        );
        if file < 2 { text(1000, &sum) } else { flat(self.saves) }
    }

    /// An event that cannot happen just now, such as deleting what is gone, does nothing.
    fn apply(&mut self, event: Event, file: usize) -> std::io::Result<()> {
        let new = self.new_text(file);
        let at = |name: &str| self.folder.path(name);
        let (path, spare) = (at(FILES[file]), at(&format!("elsewhere/{}", self.saves)));
        let (link, homes) = LINKS[file / 2];
        let (home, twin) = (at(homes[file % 2]), at(homes[1 - file % 2]));
        match event {
            SaveInPlace => fs::write(path, new),
            SaveByRename => fs::write(&spare, new).and(fs::rename(spare, path)),
            SaveBroken => fs::write(path, format!("Terrain(fault_{}: 1)", self.saves)),
            Delete => fs::remove_file(path),
            MakeLink => {
                _ = fs::remove_file(&path);
                fs::write(&spare, new).and(symlink(spare, path))
            }
            SaveThroughHardLink => {
                fs::hard_link(path.canonicalize()?, &spare).and(fs::write(spare, new))
            }
            RenameAway => fs::rename(&path, path.with_extension("old")),
            RenameBack => fs::rename(path.with_extension("old"), path),
            SwapFolders => {
                fs::rename(&home, &spare).and(fs::rename(&twin, home)).and(fs::rename(spare, twin))
            }
            ReplaceFolder => {
                fs::remove_dir_all(&home).and(fs::create_dir(home)).and(fs::write(path, new))
            }
            Retarget => symlink(homes[file % 2], &spare).and(fs::rename(spare, at(link))),
            RemoveLink => fs::remove_file(at(link)),
        }
    }

    /// Returns whether the graph can be exported.
    fn assert_watch_agrees(&self) -> bool {
        let Self { folder, .. } = self;
        let fresh = format!("export {} -o fresh.r32 --size 2", self.graph());
        let fresh = folder.command(&fresh).output().unwrap();
        let error = String::from_utf8(fresh.stderr).unwrap();
        eventually(&format!("the watch to agree with: {error}"), || {
            let log = String::from_utf8(folder.read("log")).unwrap();
            let latest = |word| log.rfind(word);
            match fresh.status.success() {
                true => {
                    latest("Wrote") > latest("error")
                        && folder.read("a.r32") == folder.read("fresh.r32")
                }
                false => log.rfind(error.trim()) > latest("Wrote"),
            }
        });
        fresh.status.success()
    }

    fn graph(&self) -> String {
        self.folder.path("current/g.ron").display().to_string()
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(12) })]

    #[test]
    fn a_watch_ends_with_what_a_fresh_export_gives(
        events in prop::collection::vec(
            (prop::sample::select(Event::VARIANTS), 0..4usize, prop::sample::select(&[0, 0, 30, 90][..])),
            4..14,
        ),
    ) {
        let mut project = Project { folder: Folder::new(), saves: 0 };
        project.folder.write("elsewhere/keep", "");
        for (file, name) in FILES.into_iter().enumerate() {
            let text = project.new_text(file);
            project.folder.write(name, text);
        }
        [0, 2].into_iter().for_each(|file| project.apply(Retarget, file).unwrap());
        let log = fs::File::create(project.folder.path("log")).unwrap();
        let watch = format!("export {} -o a.r32 --size 2 --watch", project.graph());
        let _program = Running(project.folder.command(&watch).stderr(log).spawn().unwrap());
        prop_assert!(project.assert_watch_agrees());

        for (event, file, milliseconds) in events {
            _ = project.apply(event, file);
            std::thread::sleep(Duration::from_millis(milliseconds));
        }
        // Whatever is broken is mended a piece at a time, and the watch must follow each.
        let mut cures = [(Retarget, 0), (SaveByRename, 0), (Retarget, 2), (SaveByRename, 2)].into_iter();
        while !project.assert_watch_agrees() {
            let (event, file) = cures.next().unwrap();
            project.apply(event, file).unwrap();
        }
    }
}
