// The bare rock of Erode and Detail: buttresses, clefts, and ledges of broken blocks.

#import shared/joints
#import shared/weathering

// Metres across a buttress, a rib, and the larger and the smaller blocks.
const BUTTRESS = 95.0;
const RIB = 42.0;
const BLOCKS = vec2f(18.0, 7.5);
// Metres: the thickness of the courses in a band of cliff, and of the slabs in those.
const COURSE = 11.0;
const SLAB = 4.0;

// The pile of beds at one place.
struct Beds {
    strike: vec2f,
    // Metres that they sink for each metre east and south, with their folds.
    dip: vec2f,
    // Metres from one band of cliff to the next.
    thickness: f32,
    // From 0 to 1: how far hard beds stand out from soft ones.
    contrast: f32,
}

fn outcrop_relief(p: vec2f, beds: Beds, at: Surfaces, rugged: f32, seed: u32) -> Outcrop {
    // Joints are straight for a way, and then kink.
    let q = p + 30.0 * facet_pair(p / 260.0, seed + 20u) + 4.5 * facet_pair(p / 37.0, seed + 21u)
        + 1.7 * facet_pair(p / 11.0, seed + 22u) + 0.8 * facet_pair(spun(p) / 4.5, seed + 26u);
    let along = turned_back(q, beds.strike) * vec2f(0.55, 1.0);
    // Some faces are sound slabs, and others are shattered.
    let shattered = ease(
        0.25 + 0.9 * facets(p / 120.0, seed + 24u) + 0.35 * facets(spun(p) / 43.0, seed + 25u),
    );
    let buttresses = 0.19 * BUTTRESS * pyramids(along / BUTTRESS, seed)
        + 0.21 * RIB * pyramids(spun(along) / RIB, seed + 1u);
    let cleft = max(clefts(along / 56.0, seed + 22u), clefts(spun(spun(along)) / 86.0, seed + 23u));
    // A block that stands out of a steeper face is that much taller.
    let steep = clamp(1.2 * length(at.bedrock.yz), 1.0, 1.7);
    // Smaller blocks show on what stands out.
    let large = pyramids(spun(spun(along)) / BLOCKS.x, seed + 2u);
    let small = pyramids(along / BLOCKS.y, seed + 3u);
    let blocks = (0.45 + 3.4 * shattered) * ease(0.6 + 2.5 * large)
        * (small + 0.22 * facets(q / 3.1, seed + 4u));
    let crags = buttresses - 4.5 * cleft * ease(0.5 + 3.0 * large)
        + steep * ((1.0 + 5.0 * shattered) * large + blocks);

    // A step falls the way that the land does, or it would be a wall.
    let grain = at.grain.yz;
    let facing = clamp(2.0 * dot(grain - beds.dip, grain) / (dot(grain, grain) + 0.15), -1.0, 1.0);
    let rise = at.bedrock.yz + beds.dip;
    var pile = at.bedrock.x + at.bedding + 0.75 * rugged * crags;
    let band = 0.5 * beds.thickness;
    let bands = 0.85 * facing * beds.contrast * band
        * broken_ledges(q / band, pile / band, rise, beds.strike, 0.13, seed + 6u);
    pile += 0.4 * rugged * bands.x;
    let bedded = ease(0.15 + beds.contrast * (0.3 + 1.6 * facets(p / 170.0, seed + 5u)));
    let courses = 0.7 * facing * bedded * COURSE
        * broken_ledges(q / COURSE, pile / COURSE, rise, beds.strike, 0.26, seed + 7u);
    pile += 0.4 * rugged * courses.x;
    let slabs = 0.55 * facing * shattered * SLAB
        * broken_ledges(q / SLAB, pile / SLAB, rise, beds.strike, 0.3, seed + 8u).x;
    return Outcrop(
        crags + bands.x + courses.x + slabs,
        0.5 * buttresses + 0.3 * bands.y + 1.2 * large + 0.2 * blocks,
    );
}

fn jointed_outcrop(p: vec2f, beds: Beds, at: Surfaces, seed: u32, detail: f32) -> Outcrop {
    let rugged = saturate(at.ruggedness) * detail;
    let relief = outcrop_relief(p, beds, at, rugged, seed);
    return Outcrop(
        rugged * unread_if(rugged == 0.0, relief.bare),
        rugged * unread_if(rugged == 0.0, relief.covered),
    );
}
