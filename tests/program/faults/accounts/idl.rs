//! The program's instructions, as its IDL describes them.

use serde::Deserialize;
use serde_json::Value;
use uamm_harness::project_root;

#[derive(Deserialize)]
struct Idl {
    instructions: Vec<IdlInstruction>,
}

#[derive(Deserialize)]
pub struct IdlInstruction {
    pub name: String,
    pub discriminator: Vec<u8>,
    pub accounts: Vec<IdlAccount>,
    pub args: Vec<IdlArgument>,
}

#[derive(Deserialize)]
pub struct IdlAccount {
    pub name: String,
    #[serde(default)]
    pub signer: bool,
    #[serde(default)]
    pub writable: bool,
    #[serde(default)]
    pub optional: bool,
    pub address: Option<String>,
}

#[derive(Deserialize)]
pub struct IdlArgument {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: Value,
}

pub fn instructions() -> Vec<IdlInstruction> {
    let idl = std::fs::read(project_root().join("idl/uamm.json")).unwrap();
    serde_json::from_slice::<Idl>(&idl).unwrap().instructions
}
