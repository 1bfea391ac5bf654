// Rock that breaks along its beds and its joints.

#import shared/rock

// The block that a position lies in. Across a joint, one block's numbers run into the next one's.
struct Block {
    // From the position to the block's middle.
    inward: vec2f,
    // From -1 to 1.
    standing: f32,
}

fn block_in_row(x: f32, edge: f32, key: u32) -> vec2f {
    let shifted = x + unit_random(key);
    let joint = joint_at(shifted, edge, key);
    let own = mix(unit_random(joint.sides.x), unit_random(joint.sides.y), joint.across);
    return vec2f(joint.across - fract(shifted), 2.0 * own - 1.0);
}

// Long joints run along x, about one to each unit, and short ones end on them. `edge` is the
// width of both.
fn block_at(q: vec2f, edge: vec2f, key: u32) -> Block {
    let joint = joint_at(q.y, edge.y, key);
    let row = mix(
        block_in_row(q.x, edge.x, joint.sides.x), block_in_row(q.x, edge.x, joint.sides.y),
        joint.across,
    );
    return Block(vec2f(row.x, joint.across - fract(q.y)), row.y);
}

// The way that the joints of one bed run.
fn joints_of_bed(strike: vec2f, key: u32) -> vec2f {
    return normalize(strike + 1.3 * (unit_random(key << 8u) - 0.5) * vec2f(strike.y, -strike.x));
}

// What turns a slope into one ledge to each unit of `pile`. Each has broken back to its own
// joints, and dies out here and there. `rise` is that of the pile for each unit of q. The second
// number has the round steps that show through soil.
fn broken_ledges(q: vec2f, pile: f32, rise: vec2f, strike: vec2f, edge: f32, key: u32) -> vec2f {
    let steepness = length(rise);
    let heeded = rise / max(steepness, 1.0);
    let face = edge * clamp(steepness, 0.5, 2.0);
    var sum = vec2f(0.0);
    for (var bed = 0u; bed < 3u; bed++) {
        let foot = floor(pile) + f32(bed) - 1.0;
        let own = scramble(key + bitcast<u32>(i32(foot)) * 0x9E3779B9u);
        let above = pile - foot - 0.1 - 0.8 * unit_random(own);
        let joints = joints_of_bed(strike, own);
        let along = turned_back(q, joints) * vec2f(0.42, 0.7);
        let block = block_at(along, vec2f(1.0, 1.6) * edge, own);
        let shift = 0.7 * dot(turned_back(heeded, joints), block.inward * vec2f(2.0, 1.3))
            + 0.28 * block.standing;
        let within = above + 0.65 * shift / sqrt(0.3 + shift * shift);
        let step = vec2f(saturate(within / face + 0.5), ease(within / 0.7 + 0.5));
        let strength = saturate(0.4 + 1.2 * facets(0.6 * along, own) + 0.3 * block.standing);
        sum += strength * (step - saturate(0.5 * above + 0.5));
    }
    return sum;
}
