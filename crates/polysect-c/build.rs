//! Gives the shared library the name that it is installed under.

fn main() {
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => println!("cargo::rustc-link-arg-cdylib=-Wl,-install_name,@rpath/libpolysect.dylib"),
        Ok("linux" | "freebsd") => println!("cargo::rustc-link-arg-cdylib=-Wl,-soname,libpolysect.so"),
        _ => {}
    }
}
