//! Feeds any bytes to the `batch` protocol: each line that is not blank gets one well-formed reply.
#![no_main]

#[path = "../../src/cli/commands/batch/mod.rs"]
mod batch;
#[path = "../../src/cli/deps.rs"]
mod deps;
#[path = "../../src/cli/files"]
mod files {
    pub(crate) mod json_lines;
    #[expect(dead_code, reason = "only the readers of files report offsets")]
    pub(crate) mod json_text;
}
#[path = "../../src/cli/message.rs"]
mod message;

use polyexpr::Value;

libfuzzer_sys::fuzz_target!(|requests: &[u8]| {
    // A request may raise its own limits, and then take as long as it likes.
    let raises_limits = requests.windows(6).any(|word| word == b"limits")
        && requests.windows(6).any(|run| run.iter().all(u8::is_ascii_digit));
    if raises_limits {
        return;
    }
    let mut replies = Vec::new();
    batch::serve(requests, &mut replies).expect("a vector takes every reply");
    let replies = String::from_utf8(replies).expect("replies are UTF-8");
    let asked = requests.split(|byte| *byte == b'\n').filter(|line| !line.trim_ascii().is_empty()).count();
    assert_eq!(replies.lines().count(), asked);
    for reply in replies.lines() {
        let fields: std::collections::HashMap<String, &serde_json::value::RawValue> =
            serde_json::from_str(reply).expect("a reply is an object");
        let error =
            fields.get("error").map(|error| serde_json::from_str::<Value>(error.get()).expect("an error is JSON"));
        assert_ne!(
            fields.contains_key("value"),
            error.is_some_and(|error| error.get("kind").and(error.get("message")).is_some()),
            "{reply}"
        );
    }
});
