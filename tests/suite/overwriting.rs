//! What an export does to the files that are already there.

use crate::command_line::tilted_folder;
use crate::support::*;

#[test]
fn no_file_that_the_graph_names_is_replaced_whatever_the_state_of_its_node() {
    let folder = Folder::new();
    folder.run("export fbm -o dem.png --size 9");
    let before = [folder.read("dem.png"), folder.read("dem.png.json")];
    folder.graph("lib/part.ron", r#""out": Import(path: "../dem.png")"#);
    folder.graph("lib/outer.ron", r#""out": Preset(path: "part.ron", bypass: true)"#);
    for node in [
        r#"Import(path: "dem.png")"#,
        r#"Import(path: "dem.png", bypass: true)"#,
        r#"Import(path: "./lib/../dem.png", min: "lost")"#,
        r#"Preset(path: "lib/part.ron", bypass: true)"#,
        r#"Preset(path: "lib/outer.ron", inputs: {"unknown": 1})"#,
    ] {
        folder.graph(
            "g.ron",
            &format!(r#""lost": Import(path: "lost.png"), "dem": {node}, "out": Constant()"#),
        );
        for command in [
            "export g.ron -o dem.png",
            "render g.ron -o dem.png",
            "export g.ron -o dem.png.r16 --target unreal",
        ] {
            assert_mentions(folder.fail(command, 1), &["dem.png", "a file that the graph uses"]);
        }
    }
    assert_eq!([folder.read("dem.png"), folder.read("dem.png.json")], before);
}

#[test]
fn what_lies_beside_a_replaced_file_describes_the_new_one_or_goes() {
    let folder = tilted_folder();
    folder.run("export g.ron -o n.png --size 33");
    folder.run("export g.ron -o n.png --size 9 --normals");
    let sidecar = folder.json("n.png.json");
    assert!(
        sidecar["width"] == 9 && sidecar["shows"] == "normal" && sidecar.get("min").is_none(),
        "{sidecar}"
    );
    folder.run("render g.ron -o n.png --size 32");
    assert!(!folder.path("n.png.json").exists());

    folder.run("export g.ron -o u.r16 --size 127 --target unreal");
    folder.run("export g.ron -o u.r16 --size 9");
    assert_eq!(folder.json("u.json")["width"], 9);
    folder.run("export g.ron -o u --size 33 --target unity");
    assert_eq!(folder.json("u.json")["width"], 9);
    folder.write("own.json", "{\"width\": 1}");
    folder.run("export g.ron -o own.r16 --size 9");
    assert_eq!(folder.json("own.json")["width"], 1);
}
