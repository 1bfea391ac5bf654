// Reading the cells of a page, each of which is one row of four numbers.

#import shared/atlas
#import shared/spline

struct PageLattice {
    // The atlas's row for its first cell.
    first: u32,
    width: u32,
    // Metres: that cell's centre, from the page's own origin.
    first_centre: vec2f,
    cell: f32,
}

// `row` is the row of the page that describes it: the first centre, the width, and the first row.
fn page_lattice(page: Page, row: u32, cell: f32) -> PageLattice {
    let head = page_row(page, row);
    return PageLattice(page.start + u32(head.w), u32(head.z), head.xy, cell);
}

struct LatticePlace {
    // The atlas's row for the nearest centre to the north-west, and how far past that it is.
    row: u32,
    t: vec2f,
}

// `local` is in metres from the page's origin.
fn lattice_place(lattice: PageLattice, local: vec2f) -> LatticePlace {
    let cells = (local - lattice.first_centre) / lattice.cell;
    let whole = vec2u(max(cells, vec2f(0.0)));
    return LatticePlace(lattice.first + whole.y * lattice.width + whole.x, cells - floor(cells));
}

// Bilinear.
fn lattice_linear(lattice: PageLattice, local: vec2f) -> vec4f {
    let place = lattice_place(lattice, local);
    let below = place.row + lattice.width;
    let north = mix(atlas_rows[place.row], atlas_rows[place.row + 1u], place.t.x);
    return mix(north, mix(atlas_rows[below], atlas_rows[below + 1u], place.t.x), place.t.y);
}

// For each of the four numbers, the 4×4 cells around a position as `spline_of` takes them.
struct LatticePatches {
    x: mat4x4f,
    y: mat4x4f,
    z: mat4x4f,
    w: mat4x4f,
    t: vec2f,
}

// A column for each number, with its value in four cells that follow one another.
fn lattice_run(first: u32) -> mat4x4f {
    let a = atlas_rows[first];
    let b = atlas_rows[first + 1u];
    let c = atlas_rows[first + 2u];
    let d = atlas_rows[first + 3u];
    return mat4x4f(
        vec4f(a.x, b.x, c.x, d.x), vec4f(a.y, b.y, c.y, d.y),
        vec4f(a.z, b.z, c.z, d.z), vec4f(a.w, b.w, c.w, d.w),
    );
}

fn lattice_patches(lattice: PageLattice, local: vec2f) -> LatticePatches {
    let place = lattice_place(lattice, local);
    let a = lattice_run(place.row - 1u - lattice.width);
    let b = lattice_run(place.row - 1u);
    let c = lattice_run(place.row - 1u + lattice.width);
    let d = lattice_run(place.row - 1u + 2u * lattice.width);
    return LatticePatches(
        mat4x4f(a[0], b[0], c[0], d[0]), mat4x4f(a[1], b[1], c[1], d[1]),
        mat4x4f(a[2], b[2], c[2], d[2]), mat4x4f(a[3], b[3], c[3], d[3]), place.t,
    );
}

// The spline of the first number.
fn lattice_spline(lattice: PageLattice, local: vec2f) -> vec3f {
    let around = lattice_patches(lattice, local);
    return spline_of(around.x, around.t, vec2f(lattice.cell));
}
