//! An attribute for tests of real data. Rust's test runner cannot skip a test once it has started.

use proc_macro::TokenStream;

/// Goes above `#[test]`. The test is ignored unless `UAMM_DATA` is set.
#[proc_macro_attribute]
pub fn needs_data(_: TokenStream, test: TokenStream) -> TokenStream {
    // Naming the variable makes cargo compile the test again when it changes.
    let mut before = String::from(r#"const _: Option<&str> = option_env!("UAMM_DATA");"#);
    if std::env::var_os("UAMM_DATA").is_none_or(|folder| folder.is_empty()) {
        before += r#"#[ignore = "needs UAMM_DATA"]"#;
    }
    let before: TokenStream = before.parse().expect("valid Rust");
    [before, test].into_iter().collect()
}
