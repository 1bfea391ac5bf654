// The streams and terraces that are cut into weathered ground, from their lines.

#import shared/common
#import shared/lines

// What the streams near a position do to it, in metres unless it says otherwise.
struct Streams {
    crease: f32,
    trench: f32,
    terrace: f32,
    // How far it is from the bed of a stream that rock must not dam.
    clearance: f32,
    // From 0 to 1.
    nearness: f32,
    channel: f32,
}

fn streams_at(
    p: vec2f, lines: u32, crease_reach: f32, ragged: f32, lean: f32, detail: f32, far: f32,
) -> Streams {
    var streams = Streams(0.0, 0.0, 0.0, far, 0.0, 0.0);
    let near = lines_near(lines, p);
    for (var entry = near.first; entry < near.end; entry++) {
        let piece = line_piece(near, entry, p);
        let water = piece.rest.z;
        let flare = select(0.0, piece.rest.w, water > 0.0);
        // A terrace has a scarp outside each bend and slopes away inside it. A stream's banks
        // differ too.
        let scarp = select(0.92 * ease(piece.rest.w * piece.side), 0.0, water > 0.0);
        let half_width = piece.first.x + scarp * piece.rest.x;
        let slumped = min(water, 1.0 - flare) * saturate(lean * piece.side);
        let bank = piece.rest.x * (1.0 - scarp) * (1.0 + 2.0 * slumped);
        let close = saturate(1.0 - piece.distance / crease_reach);
        let up_bank = saturate((piece.distance * ragged - half_width) / bank);
        let cut =
            piece.first.y * (1.0 - up_bank) * (1.0 - (0.3 + 0.7 * max(flare, slumped)) * up_bank);
        streams.crease = max(streams.crease, piece.rest.y * close * close * close);
        streams.trench =
            max(streams.trench, select(0.0, cut * mix(1.0, detail, flare), water > 0.0));
        streams.terrace = max(streams.terrace, select(cut, 0.0, water > 0.0));
        let ignored = 1.0 - ease(4.0 * (water - 0.6)) * ease(3.0 * close);
        streams.clearance =
            min(streams.clearance, max(piece.distance - half_width, 0.0) + far * ignored);
        streams.nearness = max(streams.nearness, close * water);
        streams.channel =
            max(streams.channel, ease(1.0 - 2.5 * up_bank) * saturate(2.5 * water - 0.1));
    }
    return streams;
}
