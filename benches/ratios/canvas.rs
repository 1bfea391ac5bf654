//! The editor's frame time while the canvas is panned, at 1280×720.

use eframe::egui::{Event, Modifiers, PointerButton, pos2};
use egui_kittest::Harness;
use orogen::bench;

use crate::{Engines, Outcome, graph, race, ratio};

pub fn panning(_: &Engines) -> Outcome {
    const FRAMES: u8 = 20;
    let folder = tempfile::tempdir()?;
    let open = |count: usize| -> Result<_, Box<dyn std::error::Error>> {
        let node = |index: usize| {
            if index.is_multiple_of(10) {
                format!(r#""n{index}": Perlin(),"#)
            } else {
                format!(r#""n{index}": Level(input: "n{}", mask: 0.1),"#, index - 1)
            }
        };
        let path = folder.path().join(format!("{count}.ron"));
        graph(&format!(
            r#"{} "out": Level(input: "n8", mask: 0)"#,
            (0..count - 1).map(node).collect::<String>()
        ))?
        .save(&path)?;
        let mut harness = Harness::builder()
            .with_size([1280.0, 720.0])
            .with_step_dt(0.01)
            .wgpu()
            .build_eframe(|context| bench::editor(context, path));
        // Until the preview and every thumbnail are done, and nothing has asked for a frame for a
        // while.
        let mut quiet = 0;
        while quiet < 40 {
            quiet = if harness.ctx.has_requested_repaint() { 0 } else { quiet + 1 };
            harness.step();
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
        harness.event(Event::PointerMoved(pos2(20.0, 600.0)));
        harness.event(Event::PointerButton {
            pos: pos2(20.0, 600.0),
            button: PointerButton::Middle,
            pressed: true,
            modifiers: Modifiers::NONE,
        });
        harness.step();
        Ok(harness)
    };
    let pan = |harness: &mut Harness<_>, draws: bool| -> Outcome {
        for frame in 0..FRAMES {
            harness.event(Event::PointerMoved(pos2(20.0 + f32::from(frame), 600.0)));
            harness.step();
            draws.then(|| harness.render()).transpose()?;
        }
        Ok(())
    };
    let mut large = open(200)?;
    let mut small = open(10)?;
    for (draws, what) in [(false, "laying out a frame"), (true, "a frame with its drawing")] {
        let times = race(4, || pan(&mut large, draws), || pan(&mut small, draws))?;
        ratio(
            &format!("Panning the framed graph, {what}: 200 nodes / 10"),
            times.map(|time| time / f64::from(FRAMES)),
            None,
        );
    }
    Ok(())
}
