fn main() {
    // A new file in the site must be embedded too.
    println!("cargo::rerun-if-changed=web");
}
