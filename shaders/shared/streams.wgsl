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

// How the streams are cut at one place.
struct Cutting {
    // Metres to each side that a crease reaches.
    crease_reach: f32,
    // Scales the distance to a bank.
    ragged: f32,
    // Which bank has slumped, and how far.
    lean: f32,
    // Scales the depth of gullies.
    detail: f32,
    // Metres: the clearance where no stream is near.
    far: f32,
}

fn no_streams(cutting: Cutting) -> Streams {
    return Streams(0.0, 0.0, 0.0, cutting.far, 0.0, 0.0);
}

fn with_piece(streams: Streams, piece: LinePiece, cutting: Cutting) -> Streams {
    let water = piece.rest.z;
    let flare = select(0.0, piece.rest.w, water > 0.0);
    // A terrace has a scarp outside each bend and slopes away inside it. A stream's banks differ
    // too.
    let scarp = select(0.92 * ease(piece.rest.w * piece.side), 0.0, water > 0.0);
    let half_width = piece.first.x + scarp * piece.rest.x;
    let slumped = min(water, 1.0 - flare) * saturate(cutting.lean * piece.side);
    let bank = piece.rest.x * (1.0 - scarp) * (1.0 + 2.0 * slumped);
    let close = saturate(1.0 - piece.distance / cutting.crease_reach);
    let up_bank = saturate((piece.distance * cutting.ragged - half_width) / bank);
    let cut = piece.first.y * (1.0 - up_bank) * (1.0 - (0.3 + 0.7 * max(flare, slumped)) * up_bank);
    let ignored = 1.0 - ease(4.0 * (water - 0.6)) * ease(3.0 * close);
    return Streams(
        max(streams.crease, piece.rest.y * close * close * close),
        max(streams.trench, select(0.0, cut * mix(1.0, cutting.detail, flare), water > 0.0)),
        max(streams.terrace, select(cut, 0.0, water > 0.0)),
        min(streams.clearance, max(piece.distance - half_width, 0.0) + cutting.far * ignored),
        max(streams.nearness, close * water),
        max(streams.channel, ease(1.0 - 2.5 * up_bank) * saturate(2.5 * water - 0.1)),
    );
}
