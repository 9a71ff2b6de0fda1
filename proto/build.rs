//! Compiles the contract without `protoc`.

use prost::Message;
use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo:rerun-if-changed=tidelock");
    let descriptor = protox::compile(["tidelock/v1/rti.proto", "tidelock/v1/admin.proto"], ["."])?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("descriptor.bin"), descriptor.encode_to_vec())?;
    tonic_prost_build::configure()
        .enum_attribute(".", "#[non_exhaustive]")
        .bytes(".")
        .btree_map(".")
        .codec_path("crate::support::transport::codec::Codec")
        .client_mod_attribute(".", "#[doc(hidden)]")
        .server_mod_attribute(".", "#[doc(hidden)]")
        .build_transport(false)
        .compile_fds(descriptor)?;
    Ok(())
}
