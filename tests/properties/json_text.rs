//! Checks `JsonText` against serde_json. The property tests and the fuzzer share this.

use std::sync::LazyLock;

use polyexpr::{Dialect, Engine, ErrorKind, JsonText, Program, Value, Variables};

/// They read all of `x`, some of it, and nothing in it.
static PROGRAMS: LazyLock<[Program; 3]> = LazyLock::new(|| {
    ["x", "[x.?a.?b, x.?b.?a.hasValue(), size(x)]", "type(x)"]
        .map(|source| Engine::new().compile(Dialect::Cel, source).unwrap())
});

/// Panics unless `bytes` are refused whatever is read of them, or mean what they mean to serde_json.
/// Tells whether they are JSON.
pub fn agrees_with_serde_json(bytes: &[u8]) -> bool {
    let (text, parsed) = (JsonText::new(bytes), serde_json::from_slice::<Value>(bytes));
    let shown = String::from_utf8_lossy(bytes);
    for program in &*PROGRAMS {
        let ours = program.eval(&Variables::new().with("x", &text));
        let essence = |outcome: Result<Value, polyexpr::Error>| {
            outcome.map(|value| format!("{value:?}")).map_err(|error| error.kind())
        };
        match &parsed {
            // It has a lower limit on depth, and with `arbitrary_precision` none on size.
            Err(error) if error.to_string().starts_with("recursion limit") => {}
            Ok(_) if ours.as_ref().is_err_and(|error| error.message().ends_with("too large for a double")) => {
                assert!(serde_json::from_str::<Value>("1e999").is_ok(), "{shown}");
            }
            Ok(value) => assert_eq!(essence(ours), essence(program.eval(&Value::map([("x", value)]))), "{shown}"),
            Err(_) => {
                let error = ours.expect_err(&shown);
                assert!(
                    error.kind() == ErrorKind::Value && error.message().starts_with("invalid JSON at line"),
                    "{shown}"
                );
            }
        }
    }
    parsed.is_ok()
}
