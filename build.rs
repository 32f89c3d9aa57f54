fn main() {
    // The packs and samples are embedded by folder, so a new file must also start a rebuild.
    println!("cargo::rerun-if-changed=rules");
    println!("cargo::rerun-if-changed=captures/sample-dk-gas");
}
