//! On Windows, gives the program its icon and its manifest.

fn main() {
    println!("cargo::rerun-if-changed=packaging");
    if std::env::var_os("CARGO_CFG_WINDOWS").is_none() {
        return;
    }
    let mut resources = winresource::WindowsResource::new();
    resources.set_icon("packaging/icon.ico").set_manifest_file("packaging/orogen.manifest");
    // Without a resource compiler the program still works, so that is only a warning.
    if let Err(error) =
        resources.set("ProductName", "Orogen").set("FileDescription", "Orogen").compile()
    {
        println!("cargo::warning=the program will have no icon: {error}");
    }
}
