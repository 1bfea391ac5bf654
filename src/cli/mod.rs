//! The `orogen` command. Messages and progress go to stderr, and results to stdout.

mod args;
mod build;
#[cfg(all(windows, feature = "editor"))]
mod console;
mod diff;
mod error;
mod export;
mod locks;
mod merge;
mod pack;
mod render;
mod resize;
mod terminal;
mod upgrade;
mod variations;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use args::{Arguments, Command, NodesArgs, ShaderArgs};
use clap::{CommandFactory, Parser};
use error::CommandError;
use orogen_base::error::{Error, Result};
use orogen_base::files;
use orogen_formats::read::map::is_a_map;
use orogen_graph::compile::DryRun;
use orogen_graph::document::{BuiltIn, Face, GRAPHS, Graph, Origin, PRESETS, current_graphs};
use orogen_graph::plan::{Assets, Plan};
use orogen_graph::{catalogue, compile, plan, presets, reference};
use orogen_nodes::NodeKind;

/// Runs the command line, and returns 0, 1 for a failure, or 2 for wrong usage.
pub fn main() -> ExitCode {
    orogen_base::panics::quieten_expected();
    let arguments = Arguments::parse();
    let result = match arguments.command {
        None => edit(arguments.graph, arguments.paused),
        Some(Command::Export(export)) => export::run(&export),
        Some(Command::Build(build)) => build::run(&build),
        Some(Command::Render(render)) => render::run(&render),
        Some(Command::Variations(own)) => variations::run(&own),
        Some(Command::Pack(pack)) => pack::run(&pack),
        Some(Command::Check { graphs }) => return for_each(&graphs, check),
        Some(Command::Upgrade { graphs }) => return for_each(&graphs, upgrade::run),
        Some(Command::Lock(lock)) => locks::lock(&lock),
        Some(Command::Unlock(unlock)) => locks::unlock(&unlock),
        Some(Command::Extend(extend)) => locks::extend(&extend),
        Some(Command::Resize(resize)) => resize::run(&resize),
        Some(Command::Diff(diff)) => return diff::run(&diff),
        Some(Command::Merge(merge)) => return merge::run(&merge),
        Some(Command::Shader(shader)) => print_shader(&shader),
        Some(Command::Nodes(nodes)) => print_nodes(&nodes),
        Some(Command::Presets) => print_presets(),
        Some(Command::New { file, mut from }) => {
            // `--from` takes all that follows it, and so the graph's file too if that comes last.
            let Some(file) = file.or_else(|| (from.len() > 1).then(|| from.pop())?) else {
                Arguments::command()
                    .error(
                        clap::error::ErrorKind::MissingRequiredArgument,
                        "name the graph file to create, as in: orogen new land.ron",
                    )
                    .exit()
            };
            new(&file, &from)
        }
        Some(Command::Manual { folder }) => write_manual(&folder),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "orogen", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    };
    result.inspect_err(terminal::report).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// A reader that stops early, as `head` does, is no failure.
fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::io("write", Path::new("standard output"))(error))
        }
        _ => Ok(()),
    }
}

#[cfg(feature = "editor")]
fn edit(graph: Option<PathBuf>, paused: bool) -> Result<()> {
    #[cfg(windows)]
    console::leave_if_alone();
    let outcome = orogen_editor::run(orogen_editor::Options {
        graph,
        paused,
        home: presets::home_folder(),
        native_dialogs: true,
    });
    #[cfg(windows)]
    outcome.as_ref().err().into_iter().for_each(console::show_if_unheard);
    outcome
}

#[cfg(not(feature = "editor"))]
fn edit(_graph: Option<PathBuf>, _paused: bool) -> Result<()> {
    Err(CommandError::NoEditor.into())
}

/// One that fails does not stop the rest.
fn for_each(graphs: &[PathBuf], command: fn(&Path) -> Result<()>) -> ExitCode {
    let failures =
        graphs.iter().filter_map(|graph| command(graph).err()).inspect(terminal::report).count();
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn check(source: &Path) -> Result<()> {
    let graph = Graph::open(source)?;
    graph.check()?;
    Plan::new(&graph, &mut Assets::default()).warnings().iter().for_each(terminal::warn);
    graph.unstated_revisions().iter().for_each(terminal::warn);
    graph.stale_variations(&mut Assets::default()).iter().for_each(terminal::warn);
    graph.dangling_former_names().iter().for_each(terminal::warn);
    if graph.outputs.is_empty() {
        terminal::warn(format!("{}: the graph has no outputs", source.display()));
    }
    terminal::say(format!("{}: ok", source.display()));
    Ok(())
}

fn print_shader(arguments: &ShaderArgs) -> Result<()> {
    let plan = Plan::new(&arguments.graph.load()?, &mut Assets::default());
    let field = plan.field(&arguments.graph.source())?;
    if arguments.standalone {
        return print(&compile::standalone(&plan, &field, arguments.language.unwrap_or_default())?);
    }
    let mut dry_run = DryRun::new(&plan);
    let (kernel, work) = dry_run.kernel(&field)?;
    let at_most = if work.most > work.certain {
        format!(", and up to {} among strokes and paths", work.most)
    } else {
        String::new()
    };
    let mut text = format!(
        "// Generated by Orogen. One sample costs about {} noise octaves{at_most}.\n\n",
        work.certain
    );
    text += &kernel.readable_wgsl()?;
    // Each grid node's inputs have a kernel of their own. They follow as comments, so that the
    // whole is still one shader.
    for (step, input, field) in plan::preparation_inputs(&plan, &field) {
        let (kernel, _) = dry_run.kernel(field)?;
        text += &format!(
            "\n// Computed beforehand, for input {input} of {:?} ({}):\n//\n",
            step.label, step.kind.name
        );
        text.extend(
            kernel
                .functions()
                .lines()
                .map(|line| format!("// {line}").trim_end().to_owned() + "\n"),
        );
    }
    print(&text)
}

fn print_nodes(arguments: &NodesArgs) -> Result<()> {
    let chosen = arguments.kind.as_deref().map(catalogue::newest).transpose()?;
    let is_wanted = |kind: &&'static NodeKind| {
        chosen.is_none_or(|chosen| catalogue::newest_of(kind) == chosen)
            && (arguments.all || catalogue::is_newest(kind))
    };
    let kinds: Vec<_> = catalogue::all_revisions().filter(is_wanted).collect();
    print(&match chosen {
        _ if arguments.markdown => reference::markdown(),
        _ if arguments.json => reference::json(&kinds),
        None if !arguments.all => {
            reference::summary() + "\nFor a kind's inputs and outputs: orogen nodes KIND\n"
        }
        _ => kinds.into_iter().map(reference::details).collect::<Vec<_>>().join("\n"),
    })
}

fn print_presets() -> Result<()> {
    let mut text = String::new();
    for shelf in presets::shelves(Some(Path::new(".")), presets::home_folder().as_deref()) {
        text += &format!("{}\n", shelf.title);
        for preset in &shelf.presets {
            let inputs = preset.graph.names_of(Face::Knob);
            text += &format!(
                "  {:<13} {}\n  {:<13} Inputs: {}\n",
                preset.name,
                preset.graph.description(),
                "",
                inputs.join(", ")
            );
        }
        text += if shelf.presets.is_empty() { "  none\n\n" } else { "\n" };
    }
    text += "Built-in graphs, for GRAPH and --from\n";
    for graph in current_graphs() {
        text += &format!("  {:<13} {}\n", graph.name, graph.load()?.description());
    }
    print(&text)
}

fn write_manual(folder: &Path) -> Result<()> {
    let mut program = Arguments::command().disable_help_subcommand(true);
    program.build();
    for command in
        program.get_subcommands().filter(|command| !command.is_hide_set()).chain([&program])
    {
        let page = clap_mangen::Man::new(command.clone())
            .source(concat!("Orogen ", env!("CARGO_PKG_VERSION")));
        let mut text = Vec::new();
        let path = folder.join(page.get_filename());
        page.render(&mut text).map_err(Error::io("write", &path))?;
        files::create_folder_for(&path)?;
        files::write_atomically(&path, &text)?;
    }
    Ok(())
}

fn new(path: &Path, from: &[PathBuf]) -> Result<()> {
    let is_a_name = |name: &PathBuf| {
        name.extension().is_none()
            && (name.components().count() == 1 || name.starts_with("presets"))
    };
    let text = match from {
        [] => orogen_graph::document::STARTER.text.into(),
        [name] if is_a_name(name) => {
            BuiltIn::find(&name.to_string_lossy(), 1, [GRAPHS, PRESETS])?.newest().text.into()
        }
        files => {
            let origin = Origin::File(path.to_owned());
            let graph = match files {
                [map] if is_a_map(map) => Graph::of_map(map, origin)?,
                _ => Graph::of_elevations(files, origin, &mut Assets::default())?,
            };
            // Its paths may lead out through that folder.
            files::create_folder_for(path)?;
            Plan::new(&graph, &mut Assets::default()).warnings().iter().for_each(terminal::warn);
            terminal::say(graph.description());
            graph.to_ron()
        }
    };
    files::create_folder_for(path)?;
    if !files::PendingFile::holding(path, text.as_bytes())?.commit_unless_present()? {
        return Err(CommandError::Exists(path.to_owned()).into());
    }
    terminal::say(format!("Wrote {0}. Open it with: orogen {0}", path.display()));
    Ok(())
}
