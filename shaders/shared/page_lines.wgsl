// The lines of a page, as `line_rows` in crates/levels/src/page.rs lays them out.

#import shared/atlas
#import shared/lines

// The pieces of line that may reach a position, and that position as they count it.
struct PageLines {
    near: NearLines,
    end: u32,
    p: vec2f,
}

// `local` is in metres from the page's origin.
fn page_lines(page: Page, first_row: u32, bucket_cells: f32, local: vec2f) -> PageLines {
    let p = local + bucket_cells * page.cell;
    let lines = page.start + first_row;
    let near = lines_in_bucket(lines, atlas_rows[lines + bucket_row(atlas_rows[lines], p)]);
    // In place of a page that is missing, any number could stand for the length of the list.
    return PageLines(near, select(near.first, near.end, page.is_present), p);
}

// `entry` runs from `lines.near.first` up to `lines.end`.
fn page_piece(lines: PageLines, entry: u32) -> LinePiece {
    let near = lines.near;
    let row = near.table_start + u32(atlas_rows[near.list_row + entry / 4u][entry & 3u]);
    return piece_between(
        atlas_rows[row], atlas_rows[row + 1u], atlas_rows[row + 2u], atlas_rows[row + 3u], lines.p,
    );
}
