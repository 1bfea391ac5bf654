//! Git's conflict markers: writing them, and reading a text that has them.

use imara_diff::{Algorithm, Diff, InternedInput};

const OPENING: &str = "<<<<<<<";
const BASE: &str = "|||||||";
const MIDDLE: &str = "=======";
const CLOSING: &str = ">>>>>>>";

/// One text that holds both. Each must end its last line.
pub fn with_markers(ours: &str, theirs: &str) -> String {
    let diff = Diff::compute(Algorithm::Histogram, &InternedInput::new(ours, theirs));
    let [ours, theirs] = [ours, theirs].map(|own| Vec::from_iter(own.split_inclusive('\n')));
    let (mut text, mut done) = (String::new(), 0);
    for hunk in diff.hunks() {
        let [own, other] =
            [hunk.before, hunk.after].map(|own| own.start as usize..own.end as usize);
        text += &ours[done..own.start].concat();
        done = own.end;
        let [own, other] = [ours[own].concat(), theirs[other].concat()];
        text += &format!("{OPENING} ours\n{own}{MIDDLE}\n{other}{CLOSING} theirs\n");
    }
    text + &ours[done..].concat()
}

/// Where the first conflict begins.
pub fn first_marker(text: &str) -> Option<usize> {
    let mut offsets = text.match_indices(OPENING).map(|(offset, _)| offset);
    offsets.find(|offset| *offset == 0 || text[..*offset].ends_with('\n'))
}

/// Ours and theirs, if it has any conflict.
pub fn sides_of(text: &str) -> Option<[String; 2]> {
    first_marker(text)?;
    let mut sides = [String::new(), String::new()];
    let mut is_on = [true; 2];
    for line in text.split_inclusive('\n') {
        let is_in_conflict = is_on != [true; 2];
        match line.get(..OPENING.len()) {
            Some(OPENING) => is_on = [true, false],
            Some(BASE) if is_in_conflict => is_on = [false; 2],
            Some(MIDDLE) if is_in_conflict => is_on = [false, true],
            Some(CLOSING) if is_in_conflict => is_on = [true; 2],
            _ => sides
                .iter_mut()
                .zip(is_on)
                .filter(|(_, is_on)| *is_on)
                .for_each(|(own, _)| *own += line),
        }
    }
    Some(sides)
}
