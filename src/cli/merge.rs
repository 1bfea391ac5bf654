//! `orogen merge`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use orogen_base::error::{Error, Result};
use orogen_base::files;
use orogen_graph::document::merge::{Edits, Side, with_markers};
use orogen_graph::document::{Graph, Origin};
use orogen_graph::plan::Assets;

use super::terminal;

#[derive(Args)]
pub struct MergeArgs {
    /// The graph that both began from
    base: PathBuf,
    /// One edit of it, which the result replaces
    ours: PathBuf,
    /// The other
    theirs: PathBuf,
    /// Read all three as if they were this file, for copies such as git's whose paths lead nowhere
    #[arg(long = "as", value_name = "FILE")]
    home: Option<PathBuf>,
}

pub fn run(arguments: &MergeArgs) -> ExitCode {
    ExitCode::from(merge(arguments).inspect_err(terminal::report).map_or(2, u8::from))
}

/// Returns whether anything is left to settle.
fn merge(MergeArgs { base, ours, theirs, home }: &MergeArgs) -> Result<bool> {
    let file = home.as_ref().unwrap_or(ours);
    let read = |path: &Path, side: &str| {
        let text = files::read_text(path)?;
        // The copies that git makes have names that mean nothing.
        let label = home.as_ref().map(|own| format!("{} ({side})", own.display()));
        let mut graph = match text.trim() {
            // That is git's base for a file that both sides have added.
            "" if path == base => Graph::new(),
            _ => Graph::from_file_text(&text, label.as_ref().map_or(path, Path::new))?,
        };
        graph.origin = Origin::File(file.clone());
        Ok::<_, Error>(graph)
    };
    let edits = Edits {
        base: Some(read(base, "base")?),
        ours: read(ours, "ours")?,
        theirs: read(theirs, "theirs")?,
    };
    let (mut assets, mut followed) = (Assets::default(), edits.clone());
    followed.follow_renamed(&mut assets);
    let [merged, other] = [Side::Ours, Side::Theirs].map(|side| followed.merge(&|_| side));
    let texts = [&merged, &other].map(|own| own.graph.to_ron());
    texts.iter().try_for_each(|text| Graph::from_file_text(text, file).map(drop))?;

    let before = std::fs::read(ours).map_err(Error::io("read", ours))?;
    let is_clean = merged.conflicts.is_empty();
    let bytes = if is_clean && merged.graph == edits.ours {
        before
    } else if is_clean && merged.graph == edits.theirs {
        std::fs::read(theirs).map_err(Error::io("read", theirs))?
    } else {
        let has_crlf = before.windows(2).any(|pair| pair == b"\r\n");
        let text = with_markers(&texts[0], &texts[1]);
        if has_crlf { text.replace('\n', "\r\n") } else { text }.into_bytes()
    };
    files::write_atomically(ours, &bytes)?;

    let file = file.display();
    merged.notes.iter().for_each(|note| terminal::say(format!("{file}: {note}")));
    let further = other.conflicts.iter().filter(|own| !merged.conflicts.contains(own));
    for conflict in merged.conflicts.iter().chain(further) {
        terminal::say(format!(
            "conflict: {file}: {}\n    ours:   {}\n    theirs: {}",
            conflict.what, conflict.ours, conflict.theirs
        ));
    }
    if !is_clean {
        terminal::say(format!("All else is merged. To choose, open it with: orogen {file}"));
        return Ok(true);
    }
    let faults = edits.new_faults(&merged.graph, &mut assets);
    for fault in &faults {
        terminal::say(format!("conflict: the two edits together leave a fault: {fault}"));
    }
    Ok(!faults.is_empty())
}
