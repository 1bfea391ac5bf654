// The ground that Erode and Detail leave.

#import shared/eroded_page

fn eroded(
    p: vec2f, node: u32, rows: u32,
    input: f32, strength: f32, rock: f32, sea_level: f32, hardness: f32, beds: f32, seed: u32,
    detail: f32, mask: f32,
) -> array<f32, 12> {
    let all = eroded_ground(
        p, node, rows, input, strength, rock, sea_level, hardness, beds, seed, detail, mask,
    );
    // The channels stand for the lines, too.
    return array(
        all[0], all[1], all[2], all[3], all[4], all[5], all[6], all[7], all[8], all[9], all[10],
        all[8],
    );
}

fn detailed(
    p: vec2f, node: u32, rows: u32,
    input: f32, strength: f32, rock: f32, sea_level: f32, hardness: f32, beds: f32, seed: u32,
    detail: f32, mask: f32,
) -> array<f32, 10> {
    let all = eroded_ground(
        p, node, rows, input, strength, rock, sea_level, hardness, beds, seed, detail, mask,
    );
    return array(all[0], all[1], all[2], all[3], all[4], all[5], all[6], all[7], all[8], all[9]);
}
